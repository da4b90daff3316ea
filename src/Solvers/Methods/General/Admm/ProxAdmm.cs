namespace HpcSaddle.Solvers;

/// <summary>
/// The minimizer's step in SEG-ADMM and SSG-ADMM. With the smooth gradient d frozen, and the slack e = a - Ax kept current:
/// <code>
/// for each group i of blocks, with s = H + gamma |A_i|^2:
///     x_i = prox_{1/s}(x_i - (d_i + A_i'(p - gamma e)) / s)
/// p = p - gamma e
/// </code>
/// The exact form minimises the augmented Lagrangian plus (H/2)|change|^2: as a <see cref="LinearGroup{T}"/>, or else by
/// repeating the step with momentum.
/// For inequalities and sets, p - gamma e is followed by the prox of the support function, and all blocks form one group.
/// </summary>
internal sealed class ProxAdmm<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly DescentPlan s_exact = new(Root: 0, Tolerance: 1e-3, MaxRounds: 100, Rounding: 4);

    private readonly SaddleProblem<T> _problem;
    private readonly SolveContext _context;
    private readonly PlayerOperator<T> _player;
    private readonly Balance<T> _balance;
    private readonly AdmmMethod _settings;
    private readonly AdmmSweep _sweep;
    private readonly Group[] _groups;
    private readonly ColumnBlocks<T> _columns;
    private readonly Buffer<T> _anchor, _direction, _change, _estimate;
    private readonly AcceleratedDescent<T> _descent;
    private Buffer<T> _slack, _nextSlack;
    private double _penalty, _perturbation;

    // The group that is stepping, or -1.
    private int _group = -1;

    // How many groups have their norm.
    private int _measured;

    public ProxAdmm(SaddleProblem<T> problem, SolveContext context, PlayerOperator<T> player, Balance<T> balance, AdmmMethod settings)
    {
        (_problem, _context, _player, _balance, _settings) = (problem, context, player, balance, settings);
        _sweep = problem.Minimizer.Blocks.Count > 2 ? settings.Sweep : AdmmSweep.Merged;
        _groups = Partition(problem.Minimizer, _sweep);
        foreach (ref Group group in settings.ExactBlocks ? _groups.AsSpan() : [])
        {
            group.Linear = LinearGroup<T>.TryCreate(problem, group.Blocks, group.Entries, context);
        }

        _columns = new(problem.Minimizer, context, split: _groups.Length > 1);
        int length = problem.Minimizer.Dimension, rows = problem.Minimizer.MultiplierCount;
        (_anchor, _direction, _change) = (new(length), new(length), new(length));
        _descent = new(settings.ExactBlocks ? length : 0, context);
        (_slack, _nextSlack, _estimate) = (new(rows), new(rows), new(rows));
    }

    /// <summary>Whether a pause has left a <see cref="Try"/> half done.</summary>
    public bool IsUnderWay => _group >= 0;

    public static bool HasOnlyEqualities(Player<T> player) => player.Constraints.All(constraint => constraint.Kind == ConstraintKind.Equal);

    public void Prepare(Changes changes)
    {
        foreach (Group group in _groups)
        {
            group.Linear?.Prepare();
        }

        if ((changes & Changes.Operators) != 0)
        {
            _columns.Refresh();
        }

        _measured = 0;
    }

    /// <summary>Finds the groups' norms in the present units. False if the token interrupted it; the same call then goes on.</summary>
    public bool TryMeasure()
    {
        for (; _measured < _groups.Length; _measured++)
        {
            ref Group group = ref _groups[_measured];
            group.SquaredNorm = Math.Pow(_groups.Length == 1 ? _balance.XSide.Norm : _balance.XSide.NormOfColumns(group.Entries), 2);
            group.Linear?.Forget();
            if (_context.Cancellation.IsCancellationRequested)
            {
                return false;
            }
        }

        _measured = _balance.Learns ? 0 : _measured;
        return true;
    }

    /// <summary>Sets the penalty for an epoch that starts at x and is expected to last so many iterations.</summary>
    public void BeginEpoch(ReadOnlySpan<T> x, double horizon)
    {
        _group = -1;
        _descent.Drop();
        x.CopyTo(_anchor);
        RecomputeSlack(x);
        _penalty = _settings.Penalty ?? _balance.XWeight;
        double sweeps = _groups.Length * (_groups.Length - 1.0), largest = 0;
        foreach (Group group in _groups.AsSpan(1))
        {
            largest = Math.Max(largest, group.SquaredNorm);
        }

        // A modulus of sweeps * largest * penalty would leave the penalty uncapped, so that is the scale of the perturbation.
        _perturbation = _sweep == AdmmSweep.Perturbed ? sweeps * largest * _penalty / Math.Sqrt(horizon) : 0;
        for (int k = 1; k < _groups.Length && _sweep is AdmmSweep.StronglyConvex or AdmmSweep.Perturbed; k++)
        {
            (ProxFunction<T> function, Range entries, _) = _problem.Minimizer.Sum.Parts[k];
            double modulus = (function.StrongConvexity * Reduction.Range<T>(_balance.X.Squares[entries]).Min) + _perturbation;
            _penalty = _groups[k].SquaredNorm > 0 ? Math.Min(_penalty, modulus / (sweeps * _groups[k].SquaredNorm)) : _penalty;
        }
    }

    /// <summary>Clears the rounding that the updates of the slack have gathered.</summary>
    public void RecomputeSlack(ReadOnlySpan<T> x) => _player.Slack(x, _slack);

    /// <summary>Writes the new x and multipliers into next, unless it pauses. <see cref="Accept"/> makes them stand.</summary>
    public bool Try(ReadOnlySpan<T> z, ReadOnlySpan<T> gradient, ReadOnlySpan<T> y, double stiffness, Span<T> next)
    {
        ReadOnlySpan<T> x = z[_problem.X], multipliers = z[_problem.XMultipliers];
        if (!IsUnderWay)
        {
            _slack.Span.CopyTo(_nextSlack);
            _group = 0;
        }

        for (; _group < _groups.Length; _group++)
        {
            var task = new Subproblem(_groups[_group], x, y, gradient, multipliers, stiffness, _group > 0 ? _perturbation : 0);
            Range entries = task.Group.Entries;
            if (!_settings.ExactBlocks || !(task.Group.SquaredNorm > 0))
            {
                Descend(task, x[entries], next[entries]);
                MoveSlack(entries, x[entries], next[entries]);
            }
            else if (!(task.Group.Linear is { Applies: true } ? TrySolve(task, next[entries]) : TryMinimize(task, next[entries])))
            {
                return false;
            }
        }

        _group = -1;
        _balance.XSide.Rows.Step(multipliers, _nextSlack, _penalty, next[_problem.XMultipliers]);
        return true;
    }

    public void Accept() => (_slack, _nextSlack) = (_nextSlack, _slack);

    private static Group[] Partition(Player<T> player, AdmmSweep sweep)
    {
        SeparableSum<T>.Part[] parts = [.. player.Sum.Parts];
        if (parts.Length < 2 || player.MultiplierCount == 0 || !HasOnlyEqualities(player))
        {
            return [new(..parts.Length, ..player.Dimension)];
        }

        if (sweep != AdmmSweep.Merged)
        {
            return [.. parts.Select((part, k) => new Group(k..(k + 1), part.Entries))];
        }

        int cut = Enumerable.Range(1, parts.Length - 1).MinBy(k => Math.Abs((2L * parts[k].Entries.Start.Value) - player.Dimension));
        Index middle = parts[cut].Entries.Start;
        return [new(..cut, ..middle), new(cut..parts.Length, middle..player.Dimension)];
    }

    /// <summary>One prox-gradient step on a group's subproblem, from the point that the slack belongs to.</summary>
    private void Descend(in Subproblem task, ReadOnlySpan<T> from, Span<T> result)
    {
        Range entries = task.Group.Entries;
        Span<T> direction = _direction[entries];
        task.Gradient[entries].CopyTo(direction);
        AddPull(task.Perturbation, entries, from, _anchor);
        AddPull(_descent.IsUnderWay ? task.Stiffness : 0, entries, from, task.X);
        _balance.XSide.Rows.Step(task.Multipliers, _nextSlack, _penalty, _estimate);
        _columns.AddTransposed(entries, _estimate, direction);

        double curvature = Curvature(task);
        ReadOnlySpan<T> steps = _balance.X.Steps(1 / (curvature > 0 ? curvature : _balance.XWeight), entries);
        Elementwise.Step(from, -T.One, steps, direction, result, _context.Team);
        Prox(task, steps, result);
    }

    /// <summary>A group's subproblem by its factor. False means a pause.</summary>
    private bool TrySolve(in Subproblem task, Span<T> point)
    {
        Range entries = task.Group.Entries;
        if (!task.Group.Linear!.TryFactor(task.Stiffness + task.Perturbation, _penalty, Curvature(task), _balance.XSide))
        {
            return false;
        }

        Descend(task, task.X[entries], point);
        Elementwise.Combine(T.One, point, -T.One, task.X[entries], point, _context.Team);
        task.Group.Linear.Correct(Curvature(task), _balance.X, point);
        _context.OperatorProducts += 2;
        Elementwise.Combine(T.One, point, T.One, task.X[entries], point, _context.Team);
        MoveSlack(entries, task.X[entries], point);
        return true;
    }

    /// <summary>Accelerated steps on a group's subproblem. False means a pause.</summary>
    private bool TryMinimize(in Subproblem task, Span<T> point)
    {
        Range entries = task.Group.Entries;
        do
        {
            if (_descent.IsUnderWay)
            {
                MoveSlack(entries, point, _descent.Ahead);
            }
            else
            {
                _descent.Begin(task.X[entries], s_exact);
            }

            Descend(task, _descent.Ahead, point);
            MoveSlack(entries, _descent.Ahead, point);
        }
        while (!_descent.EndsAt(point, task.X[entries]) && !_context.MustPause());
        return !_descent.IsUnderWay;
    }

    private double Curvature(in Subproblem task) => task.Stiffness + task.Perturbation + (_penalty * task.Group.SquaredNorm);

    /// <summary>The prox of each block in a group, in place.</summary>
    private void Prox(in Subproblem task, ReadOnlySpan<T> steps, Span<T> point)
    {
        (int first, int count) = task.Group.Blocks.GetOffsetAndLength(_problem.Minimizer.Blocks.Count);
        for (int block = first, start = 0; block < first + count; block++)
        {
            Range entries = start..(start += _problem.Minimizer.Sum.Parts[block].Function.Dimension);
            BlockTermCoupling<T>.Prox(_problem, block, task.Y, steps[entries], point[entries], _balance.X.Scratch, _context.Team);
        }
    }

    /// <summary>direction += weight (point - center) / D^2, for a point of these entries.</summary>
    private void AddPull(double weight, Range entries, ReadOnlySpan<T> point, ReadOnlySpan<T> center)
    {
        if (weight > 0)
        {
            Elementwise.Combine(T.One, point, -T.One, center[entries], _change[entries], _context.Team);
            Elementwise.Step<T>(_direction[entries], weight.To<T>(), _balance.X.InverseSquares[entries], _change[entries], _direction[entries], _context.Team);
        }
    }

    private void MoveSlack(Range entries, ReadOnlySpan<T> from, ReadOnlySpan<T> to)
    {
        Elementwise.Combine(T.One, to, -T.One, from, _change[entries], _context.Team);
        _columns.Subtract(entries, _change[entries], _nextSlack);
    }

    /// <summary>Consecutive blocks that step together.</summary>
    private record struct Group(Range Blocks, Range Entries)
    {
        public double SquaredNorm { get; set; }

        public LinearGroup<T>? Linear { get; set; }
    }

    private readonly ref struct Subproblem(
        Group group, ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> gradient, ReadOnlySpan<T> multipliers, double stiffness, double perturbation)
    {
        public readonly Group Group = group;
        public readonly ReadOnlySpan<T> X = x, Y = y, Gradient = gradient, Multipliers = multipliers;
        public readonly double Stiffness = stiffness, Perturbation = perturbation;
    }
}
