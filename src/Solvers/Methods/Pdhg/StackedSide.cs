namespace HpcSaddle.Solvers;

/// <summary>One side of a <see cref="StackedForm{T}"/>: a player's variables, and then the multipliers of its opponent.</summary>
internal sealed class StackedSide<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Enough to shorten a step by forty orders of magnitude. Then the certifier gets to see what the gradient does.
    private const int MostTrials = 64;

    private readonly Player<T> _opponent;
    private readonly SolveContext _context;
    private readonly int _variables;
    private readonly Buffer<T> _rightHandSides, _scratch;

    // The step of all entries, if they have the same. That spares each iteration two passes over the steps.
    private T? _sharedStep;

    public StackedSide(Player<T> player, Player<T> opponent, PdhgSide<T> vectors, Spread spread, SolveContext context)
    {
        _opponent = opponent;
        _context = context;
        _variables = player.Dimension;
        Vectors = vectors;
        Spread = spread;
        Function = opponent.MultiplierCount == 0 ? player.Function : new SeparableSum<T>([player.Function, opponent.Prices]);
        Smooth = player.Smooth is null ? null : SmoothCost<T>.Of(player, context);
        HasSmooth = spread.Any(Smooth is not null);
        IsSimplex = !spread.IsSplit && opponent.MultiplierCount == 0 && ProxForm<T>.IsSimplex(player);
        _rightHandSides = new(opponent.MultiplierCount);
        _scratch = new(Guard.Fits((long)Function.Dimension + Function.ScratchLength, nameof(player), "entries of scratch"));
    }

    public PdhgSide<T> Vectors { get; }

    public ProxFunction<T> Function { get; }

    public Spread Spread { get; }

    /// <summary>A split player's is this process's alone, so it shortens its steps without asking the others.</summary>
    public SmoothCost<T>? Smooth { get; }

    /// <summary>On any process.</summary>
    public bool HasSmooth { get; }

    public bool IsSimplex { get; }

    /// <summary>Whether anything but a set and the matrix pushes on the side.</summary>
    public bool HasCosts => HasSmooth || _rightHandSides.Length > 0 || Spread.Any(Function.IsSet != true && !IsEmptyShare);

    public bool IsStronglyConvex => Spread.All(Function.StrongConvexity > 0 || IsEmptyShare);

    /// <summary>Where <see cref="Propose"/> expects the matrix's product. A step that may be tried again must keep it.</summary>
    public Span<T> Product => Smooth is null ? Vectors.Proposal : Vectors.Move;

    public bool CurvatureLimits => HasSmooth
        && Spread.Sum(Smooth?.SquaredWithoutBound(Vectors.Move[.._variables]) ?? Squared(.._variables)) + Squared(_variables..)
            < 0.01 * Spread.Sum(MetricNorm.Squared(Spread.Counted<T>(Vectors.Move), Spread.Counted<T>(Vectors.Steps), _context.Team));

    private bool IsEmptyShare => Spread.IsSplit && Function.Dimension == 0;

    /// <summary>Takes in the data for a new run.</summary>
    public void Begin()
    {
        Smooth?.Forget();
        Span<T> rest = _rightHandSides;
        foreach (Constraint<T> constraint in _opponent.ConstraintSpan)
        {
            constraint.RightHandSide.CopyTo(rest);
            rest = rest[constraint.Matrix.Rows..];
        }
    }

    /// <summary>Sets the steps to step scales^2, less what the smooth cost takes.</summary>
    public void SetSteps(ReadOnlySpan<double> scales, double step)
    {
        SetPlainSteps(scales, step);
        Smooth?.BeginEpoch(Vectors.Steps[.._variables]);
    }

    [MethodImpl(Compile.Hot)]
    public void SetPlainSteps(ReadOnlySpan<double> scales, double step)
    {
        Span<T> steps = Vectors.Steps;
        (double least, double most) = Reduction.Range(scales);

        // All processes must take the same path, on which the bits of the replicated multipliers depend.
        _sharedStep = Spread.All(least == most || IsEmptyShare) && !HasSmooth && !IsEmptyShare ? Bounded(step * most * most) : null;
        if (_sharedStep is { } shared)
        {
            steps.Fill(shared);
            return;
        }

        for (int i = 0; i < steps.Length; i++)
        {
            steps[i] = Bounded(step * scales[i] * scales[i]);
        }
    }

    /// <summary>proposal = prox(point - steps (sign product + the costs' gradient)).</summary>
    [MethodImpl(Compile.Hot)]
    public void Propose(T sign)
    {
        Span<T> point = Vectors.Point, proposal = Vectors.Proposal;
        AddCosts(point, sign, Product);
        for (int trial = 1; ; trial++)
        {
            ProxStep(point, sign, Product, proposal);
            if (Smooth is null || trial == MostTrials
                || !Smooth.TryShorten(point[.._variables], proposal[.._variables], Vectors.Steps[.._variables]))
            {
                return;
            }
        }
    }

    /// <summary>sum += sign times the gradient of the linear and smooth costs.</summary>
    [MethodImpl(Compile.Hot)]
    public void AddCosts(ReadOnlySpan<T> point, T sign, Span<T> sum)
    {
        Elementwise.Combine(T.One, sum[_variables..], sign, _rightHandSides, sum[_variables..], _context.Team);
        if (Smooth is not null)
        {
            Span<T> own = sum[.._variables];
            Elementwise.Combine(T.One, own, sign, Smooth.Gradient(point[.._variables]), own, _context.Team);
        }
    }

    /// <summary>result = prox(point - sign steps direction). The result may be either input.</summary>
    [MethodImpl(Compile.Hot)]
    public void ProxStep(ReadOnlySpan<T> point, T sign, ReadOnlySpan<T> direction, Span<T> result)
    {
        if (_sharedStep is { } step)
        {
            Elementwise.Combine(T.One, point, -sign * step, direction, result, _context.Team);
            Function.Apply(result, step, result, _scratch, _context.Team);
            return;
        }

        Elementwise.Step(point, -sign, Vectors.Steps, direction, result, _context.Team);
        Function.ApplyEach(conjugate: false, result, Vectors.Steps, result, _scratch, _context.Team);
    }

    public void Project(Span<T> point) => Function.Project(point, _scratch, _context.Team);

    /// <summary>Keeps a step and its inverse within the type's range.</summary>
    [MethodImpl(Compile.Inline)]
    private static T Bounded(double step)
    {
        double most = Precision.Largest<T>() * Precision.Epsilon<T>();
        return Math.Clamp(step, 1 / most, most).To<T>();
    }

    private double Squared(Range entries) => MetricNorm.Squared<T>(Vectors.Move[entries], Vectors.Steps[entries], _context.Team);
}
