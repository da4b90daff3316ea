using HpcSaddle.Kernels;

namespace HpcSaddle.Solvers.Tests;

/// <summary>What every solver promises an application that embeds it.</summary>
public class SolverTests
{
    public static TheoryData<string> Models => ["game", "wide lp", "tall lp", "qp", "wide lp by pdhg", "tall lp by pdhg", "qp by pdhg"];

    [Theory]
    [MemberData(nameof(Models))]
    public void APausedRunEndsWithTheBitsOfAnUnbrokenOneAndAllocatesNothing(string model)
    {
        using Solver<double> whole = Create(model, new()), stepped = Create(model, new()), sliced = Create(model, new() { Progress = _ => false });
        Assert.Equal(SolveStatus.Optimal, whole.Solve().Status);
        Assert.Equal(0, Allocation.Of(() =>
        {
            while (stepped.Advance(7).Status == SolveStatus.IterationLimit)
            {
            }

            while (sliced.Advance(TimeSpan.FromMicroseconds(30)).Status is SolveStatus.TimeLimit or SolveStatus.Cancelled)
            {
            }
        }));
        AssertSameRun(whole, stepped);
        AssertSameRun(whole, sliced);

        stepped.Reset();
        Assert.Equal((SolveStatus.NotSolved, double.NaN), (stepped.Result.Status, stepped.Result.Error));
        stepped.Solve();
        AssertSameRun(whole, stepped);
    }

    [Theory]
    [InlineData("large game")]
    [InlineData("large game by pdhg")]
    [InlineData("large lp")]
    public void ThreadsChangeNoBitAndNoThreadAllocates(string model)
    {
        using Solver<double> one = Create(model, new()), several = Create(model, new() { Threads = 8 });
        one.Advance(400);
        several.Advance(400);
        several.Reset();
        long before = AllocatedByAll(several.Context.Team);
        several.Advance(400);
        Assert.Equal(before, AllocatedByAll(several.Context.Team));
        AssertSameRun(one, several);
    }

    [Fact]
    public void EachLimitHasItsStatusAndTheBestPointSoFar()
    {
        using Solver<double> solver = Create("wide lp by pdhg", new() { MaxIterations = 10 });
        SolveResult start = solver.Solve(new CancellationToken(canceled: true));
        Assert.Equal((SolveStatus.Cancelled, 0), (start.Status, start.Iterations));
        Assert.Equal((SolveStatus.IterationLimit, 10), (solver.Solve().Status, solver.Result.Iterations));
        Assert.Equal((SolveStatus.IterationLimit, 20), (solver.Solve().Status, solver.Result.Iterations));
        Assert.Equal((SolveStatus.TimeLimit, 21), (solver.Advance(TimeSpan.Zero).Status, solver.Result.Iterations));
        Assert.True(solver.Result.Error < start.Error);
    }

    [Fact]
    public void ProgressReportsEachCertificateAndATokenStopsTheRun()
    {
        using var source = new CancellationTokenSource();
        List<SolveResult> reports = [];
        using Solver<double> solver = Create("wide lp", new()
        {
            Progress = report =>
            {
                reports.Add(report);
                if (reports.Count == 3)
                {
                    source.Cancel();
                }

                return true;
            },
        });
        Assert.Equal(SolveStatus.Cancelled, solver.Solve(source.Token).Status);
        Assert.Equal(reports[^1].Iterations, solver.Result.Iterations);
        Assert.True(solver.Result.Error <= reports.Min(report => report.Error));
        Assert.Throws<OperationCanceledException>(() => Programs.Planted<double>(1, 5, 5).Program.CreateSolver(null, source.Token));
    }

    [Fact]
    public void AnExceptionFromACallbackReachesTheCallerAndLeavesTheSolverUsable()
    {
        int calls = 0;
        using Solver<double> solver = Create("wide lp", new() { Progress = _ => ++calls != 2 ? true : throw new TimeoutException() });
        Assert.Throws<TimeoutException>(() => solver.Solve());
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
    }

    [Fact]
    public void UseFromTwoThreadsOrAfterDisposeThrows()
    {
        ProgramSolver<double> solver = null;
        List<Exception> thrown = [];
        solver = (ProgramSolver<double>)Create("wide lp", new()
        {
            Progress = _ =>
            {
                var other = new Thread(() => thrown.AddRange(
                    [Record.Exception(() => solver.Solve()), Record.Exception(solver.Reset), Record.Exception(() => solver.X.Length), Record.Exception(solver.Dispose)]));
                other.Start();
                other.Join();
                return false;
            },
        });
        solver.Solve();
        Assert.Equal(4, thrown.Count(exception => exception?.GetType() == typeof(InvalidOperationException)));
        solver.Dispose();
        solver.Dispose();
        Assert.Throws<ObjectDisposedException>(() => solver.Solve());
        Assert.Throws<ObjectDisposedException>(() => solver.X.Length);
        Assert.Throws<ObjectDisposedException>(() => solver.UpdateCosts([]));
    }

    [Fact]
    public void SeparateSolversShareOneMatrixAcrossThreads()
    {
        LinearProgram<double> program = Programs.Planted<double>(1, 200, 500).Program;
        ProgramSolver<double>[] solvers = [.. Enumerable.Range(0, 4).Select(_ => program.CreateSolver())];
        solvers[0].Solve();
        solvers[3].UpdateMatrix(Programs.Times(program.Matrix.Values, 2));
        Parallel.For(1, 4, k => solvers[k].Advance(100_000));
        AssertSameRun(solvers[0], solvers[1]);
        AssertSameRun(solvers[0], solvers[2]);
    }

    [Fact]
    public void BadOptionsAreRefusedByName()
    {
        Assert.Equal("Tolerance", Assert.Throws<ArgumentOutOfRangeException>(() => new SolverOptions { Tolerance = double.NaN }).ParamName);
        Assert.Equal("Threads", Assert.Throws<ArgumentOutOfRangeException>(() => new SolverOptions { Threads = 0 }).ParamName);
        Assert.Contains("pdhg", Assert.Throws<ArgumentException>(() => Method.FromName("simplex")).Message);
        Assert.Matches("^dippa needs .* Methods that fit: pdhg", Assert.Throws<ArgumentException>(() => Create("game", new() { Method = Method.FromName("DIPPA") })).Message);
    }

    private static long AllocatedByAll(WorkerTeam team)
    {
        Span<long> counters = stackalloc long[2];
        team.Run(new RollCall(counters, team.Threads), team.Threads);
        return counters[1];
    }

    private static Solver<double> Create(string model, SolverOptions options) => model switch
    {
        _ when model.Split(" by ") is [string problem, string method] => Create(problem, options with { Method = Method.FromName(method) }),
        "game" => new MatrixGame<double>(MatrixGameTests.RandomPayoffs(1, 50, 70)).CreateSolver(options),
        "large game" => new MatrixGame<double>(MatrixGameTests.RandomPayoffs(1, 600, 700)).CreateSolver(options),
        "wide lp" => Programs.Planted<double>(1, 40, 1500).Program.CreateSolver(options),
        "tall lp" => Programs.Planted<double>(1, 900, 50, perColumn: 60).Program.CreateSolver(options),
        "large lp" => Programs.Planted<double>(1, 20_000, 40_000).Program.CreateSolver(options),
        _ => Programs.Planted<double>(1, 20, 40, rank: 15) is var (linear, hessian, _) ? new QuadraticProgram<double>(linear, hessian).CreateSolver(options) : null,
    };

    private static double[] Answer(Solver<double> solver) => solver switch
    {
        MatrixGameSolver<double> game => [.. game.RowStrategy, .. game.ColumnStrategy],
        _ => [.. ((ProgramSolver<double>)solver).X, .. ((ProgramSolver<double>)solver).RowDuals],
    };

    private static void AssertSameRun(Solver<double> expected, Solver<double> actual)
    {
        Assert.Equal(expected.Result with { Elapsed = default }, actual.Result with { Elapsed = default });
        Assert.Equal(Answer(expected), Answer(actual));
    }

    /// <summary>No shard ends before all have begun, so each thread of the team takes one and adds its own count.</summary>
    private readonly ref struct RollCall(Span<long> counters, int threads) : IShardJob
    {
        private readonly Span<long> _counters = counters;

        public void Run(int shard)
        {
            Interlocked.Add(ref _counters[1], GC.GetAllocatedBytesForCurrentThread());
            Interlocked.Increment(ref _counters[0]);
            while (Volatile.Read(ref _counters[0]) < threads)
            {
                Thread.Yield();
            }
        }
    }
}
