using static System.FormattableString;

namespace HpcSaddle.Solvers;

/// <summary>The ways to a <see cref="SolveStatus.NumericalError"/>.</summary>
internal enum Failure
{
    None,
    NotFinite,
    GaveUp,
    Rounding,
    LevelledOff,
    RanAway,
}

/// <summary>Watches a problem's callbacks, and puts into words why a run failed. Only the words allocate.</summary>
internal sealed class Postmortem<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly List<(string Name, FaultNote Note)> _suspects = [];
    private (string Name, Fault Fault) _culprit;
    private readonly Spread _everywhere;
    private Failure _failure;

    // The first process whose callback is to blame; infinity for none.
    private double _culpritsProcess;

    // The faults up to the first number did no harm. Those up to the second may not have reached the iterate yet.
    private long _harmless, _pending;

    public Postmortem(SaddleProblem<T> problem, SolveContext context)
    {
        _everywhere = context.Everywhere;
        if (IsUsers(problem.Coupling))
        {
            Add("the coupling", ref problem.Coupling.Faults);
        }

        Add("the coupling's operator", problem.Bilinear);
        Add("the minimizer", problem.Minimizer);
        Add("the maximizer", problem.Maximizer);
    }

    private static bool IsFloat => typeof(T) == typeof(float);

    public void BeginRun() => _harmless = _pending = FaultNote.Count;

    /// <summary>Takes in how a certified point left the run.</summary>
    public bool Ends(Failure failure)
    {
        _failure = failure;
        _culprit = default;
        for (int k = 0; failure == Failure.NotFinite && k < _suspects.Count; k++)
        {
            Fault fault = _suspects[k].Note.Latest;
            _culprit = fault.Number > Math.Max(_harmless, _culprit.Fault.Number) ? (_suspects[k].Name, fault) : _culprit;
        }

        if (failure == Failure.NotFinite)
        {
            _culpritsProcess = _everywhere.Min(_culprit.Name is null ? double.PositiveInfinity : _everywhere.Rank);
        }

        (_harmless, _pending) = (_pending, FaultNote.Count);
        return failure != Failure.None;
    }

    public string Explain(double error, double tolerance)
    {
        string errors = Invariant($"the error at {error:g2}, above the tolerance {tolerance:g2}");
        string precision = IsFloat ? " Solving in double may help." : "";
        return _failure switch
        {
            Failure.NotFinite when _culprit.Name is not null => Blame(_culprit.Name, _culprit.Fault),
            Failure.NotFinite when double.IsFinite(_culpritsProcess) =>
                Invariant($"A callback on process {_culpritsProcess} gave a number that is not finite. That process's Cause names it."),
            Failure.NotFinite => "The iterates stopped being finite. The problem may not be convex-concave, or its numbers may overflow." + precision,
            Failure.GaveUp => $"The method can make no more progress, with {errors}. Another method or a looser tolerance may help.",
            Failure.Rounding => $"Rounding keeps {errors}. Ask for a looser tolerance, or rescale the data." + precision,
            Failure.RanAway => $"The iterate ran away and left {errors}. That suggests a problem without a solution, and proves nothing.",
            _ => $"The run levelled off with {errors}. The problem may be badly scaled, not convex-concave, or without a solution." + precision,
        };
    }

    private static string Blame(string name, in Fault fault)
    {
        string value = double.IsNaN(fault.Value) ? "NaN" : fault.Value > 0 ? "infinity" : "-infinity";
        string place = fault.Entry < 0 ? "" : Invariant($" at entry {fault.Entry}");
        string hint = fault.ArgumentSize > Math.Pow(Precision.Largest<T>(), 0.25)
            ? " The iterate had run away, which suggests a problem that is not convex-concave or has no solution."
            : "";
        return Invariant($"{fault.Member} of {name} gave {value}{place}, for finite arguments of size up to {fault.ArgumentSize:g2}.{hint}");
    }

    private static bool IsUsers(object part) =>
        part.GetType().Assembly is var assembly && assembly != typeof(Failure).Assembly && assembly != typeof(LinearOperator).Assembly;

    private void Add(string name, ref FaultNote? note)
    {
        Interlocked.CompareExchange(ref note, new(), null);
        _suspects.Add((name, note));
    }

    private void Add(string name, Player<T> player)
    {
        if (player.Smooth is { } smooth && IsUsers(smooth))
        {
            Add($"{name}'s Smooth", ref smooth.Faults);
        }

        Add($"the Hessian of {name}'s Smooth", (player.Smooth as QuadraticFunction<T>)?.Hessian);
        for (int k = 0; k < player.Blocks.Count; k++)
        {
            Add(name, "block", k, player.Blocks[k]);
        }

        for (int k = 0; k < player.ConstraintSpan.Length; k++)
        {
            Add(Invariant($"the operator of {name}'s constraint {k}"), player.ConstraintSpan[k].Matrix);
            Add($"the set of {name}", "constraint", k, player.ConstraintSpan[k].Set);
        }
    }

    private void Add(string name, LinearOperator<T>? matrix)
    {
        if (matrix is BlockOperator<T> blocks)
        {
            foreach (BlockOperator<T>.Part part in blocks.Parts)
            {
                Add(Invariant($"the part from row {part.Row} and column {part.Column} of {name}"), part.Matrix);
            }
        }
        else if (matrix is not null && IsUsers(matrix))
        {
            Add(name, ref matrix.Faults);
        }
    }

    /// <summary>A player may have very many blocks, so a name is made only for one of the user's.</summary>
    private void Add(string owner, string kind, int index, ProxFunction<T>? function)
    {
        if (function is SeparableSum<T> sum)
        {
            for (int k = 0; k < sum.Parts.Length; k++)
            {
                Add(Invariant($"{owner}'s {kind} {index}"), "part", k, sum.Parts[k].Function);
            }
        }
        else if (function is not null && IsUsers(function))
        {
            Add(Invariant($"{owner}'s {kind} {index}"), ref function.Faults);
        }
        else if (function is not null)
        {
            Add(owner, kind, index, function.Wrapped);
        }
    }
}
