namespace HpcSaddle.Solvers;

/// <summary>
/// Solves SP-ADMM's subproblem. The blocks are cut into groups that no local set straddles and that depend on the problem
/// alone. Each group is a shard, and goes to the coupling's own solver or else to an <see cref="IterativeBlocks{T}"/>.
/// </summary>
internal sealed class BlockSolver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Small blocks are batched until a call pays for itself and their vectors still fit the first-level cache.
    private const int GroupEntries = 1024, LargeBlockEntries = 32;

    private readonly SaddleProblem<T> _problem;
    private readonly SolveContext _context;
    private readonly SeparableCoupling<T> _coupling;
    private readonly DiagonalCoupling<T>? _diagonal;
    private readonly LocalSets<T> _x, _y;
    private readonly IterativeBlocks<T> _iterative;
    private readonly BlockGroup<T>[] _groups;

    public BlockSolver(SaddleProblem<T> problem, SolveContext context)
    {
        (_problem, _context) = (problem, context);
        _diagonal = problem.Bilinear is { } matrix ? new(matrix) : null;
        _coupling = _diagonal?.Terms ?? (SeparableCoupling<T>)problem.Coupling;
        (_x, _y) = (new(problem.Minimizer), new(problem.Maximizer));
        _iterative = new(_coupling, _x, _y, context);
        _groups = Cut();
    }

    public void Prepare()
    {
        _diagonal?.Prepare();
        _x.Prepare();
        _y.Prepare();
        foreach (BlockGroup<T> group in _groups)
        {
            group.Step = 1;
            group.Stage = BlockStage.Due;
        }
    }

    /// <summary>Moves (x, y) to the subproblem's solution, or pauses. Returns false if some group ran out of inner iterations.</summary>
    public bool Solve(Span<T> variables, GlobalSet<T> forX, GlobalSet<T> forY)
    {
        WorkerTeam.Run(_context.Team, new Job { Solver = this, X = variables[_problem.X], Y = variables[_problem.Y], ForX = forX, ForY = forY }, _groups.Length);
        if (_context.IsPaused)
        {
            return false;
        }

        (int gradients, bool solved) = (0, true);
        foreach (BlockGroup<T> group in _groups)
        {
            gradients = Math.Max(gradients, group.Gradients);
            solved &= group.Stage == BlockStage.Solved;
            group.Stage = BlockStage.Due;
        }

        _context.GradientCalls += 2 * gradients;
        return solved;
    }

    private BlockGroup<T>[] Cut()
    {
        List<BlockGroup<T>> groups = [];
        LocalSets<T>.Run x = default, y = default;
        for (int first = 0, end = 1; end <= _coupling.BlockCount; end++)
        {
            int before = x.Length + y.Length;
            bool whole = _x.TryExtend(ref x, _coupling.XEntries(..end).End.Value) & _y.TryExtend(ref y, _coupling.YEntries(..end).End.Value);
            int entries = x.Length + y.Length;
            if (whole && (entries >= GroupEntries || entries - before >= LargeBlockEntries || end == _coupling.BlockCount))
            {
                groups.Add(new(first..end, x, y));
                (first, x, y) = (end, x.Next, y.Next);
            }
        }

        return [.. groups];
    }

    private ref struct Job : IShardJob
    {
        public BlockSolver<T> Solver;
        public Span<T> X, Y;
        public GlobalSet<T> ForX, ForY;

        public readonly void Run(int shard)
        {
            BlockGroup<T> group = Solver._groups[shard];
            BlockSide<T> x = Solver._x.Side(group.X, X, ForX), y = Solver._y.Side(group.Y, Y, ForY);
            if (group.Stage == BlockStage.Due)
            {
                group.Gradients = group.Rounds = 0;
                group.Stage = Solver._coupling.TrySolve(group.Blocks, x, y) ? BlockStage.Solved : Solver._iterative.Solve(group, x, y);
            }
            else if (group.Stage == BlockStage.Paused)
            {
                group.Stage = Solver._iterative.Solve(group, x, y);
            }
        }
    }
}

/// <summary>A range of blocks that is solved on its own, with the outcome of its last solve.</summary>
internal sealed record BlockGroup<T>(Range Blocks, LocalSets<T>.Run X, LocalSets<T>.Run Y)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The iterative solver's step, in units of one over the penalty.</summary>
    public double Step { get; set; }

    public int Gradients { get; set; }

    public int Rounds { get; set; }

    public BlockStage Stage { get; set; }
}

/// <summary>How far a group has come in one iteration.</summary>
internal enum BlockStage
{
    Due,
    Paused,
    Solved,
    Unsolved,
}
