using HpcSaddle.Kernels;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

/// <summary>A run that a token, the clock or an exception stops at any callback, inside any method's inner loops.</summary>
public class InterruptionTests
{
    private const int Size = 6, Checks = 4;

    // The callbacks with which one certificate measures the terms of the gradients.
    private const int UnitFreeProbes = 20;

    private static readonly string[] s_variants = ["dippa by apfb", "exact seg-admm", "exact ssg-admm", "mspacm with matrices"];

    public static TheoryData<string> Methods =>
        [.. Method.All.Where(method => new Subject().Problems.Any(method.Fits)).Select(method => method.Name), .. s_variants];

    [Theory]
    [MemberData(nameof(Methods))]
    public void SlicesOfNoTimeAreShortAndChangeNothing(string method) => ForEachFit(method, (subject, solver, unbroken) =>
    {
        // The first call sets up, and a call with a check may certify and restart. Any other looks at two points.
        solver.Advance(TimeSpan.Zero);
        while (subject.Trace.Count < unbroken.Count)
        {
            (long calls, int checks) = (subject.Calls, subject.Trace.Count);
            solver.Advance(TimeSpan.Zero);
            Assert.True(subject.Trace.Count > checks || subject.Calls - calls <= 24 + (2 * UnitFreeProbes), $"{subject.Calls - calls} callbacks");
            if (solver.Result.Status == SolveStatus.Optimal)
            {
                break;
            }
        }

        Assert.Equal(unbroken, subject.Trace);
    });

    [Theory]
    [MemberData(nameof(Methods))]
    public void ATokenStopsTheRunSoonAndChangesNothing(string method) => ForEachFit(method, (subject, solver, unbroken) =>
    {
        solver.Advance(1);
        for (int k = 0; subject.Trace.Count < unbroken.Count && solver.Result.Status != SolveStatus.Optimal; k++)
        {
            using var source = new CancellationTokenSource();
            long last = subject.At(1 + (k % 37), source.Cancel);
            int checks = subject.Trace.Count;
            solver.Solve(source.Token);
            Assert.True(subject.Trace.Count > checks || subject.Calls - last <= 24, $"{subject.Calls - last} callbacks");
        }

        Assert.Equal(unbroken, subject.Trace);
    });

    [Theory]
    [MemberData(nameof(Methods))]
    public void ResetAfterAThrowOrAPauseIsANewSolver(string method) => ForEachFit(method, (subject, solver, unbroken) =>
    {
        // Besides a spread over the run, the callbacks just after each check, which are those of a restart.
        long[] places = [.. Enumerable.Range(0, 12).Select(k => 1L + (k * k * k)), .. subject.AfterChecks];
        foreach ((long place, bool throws) in places.SelectMany(_ => (bool[])[true, false], (place, throws) => (place, throws)))
        {
            using var source = new CancellationTokenSource();
            subject.Begin(solver);
            subject.At(place, throws ? () => throw new TimeoutException() : source.Cancel);
            Assert.True(Record.Exception(() => solver.Solve(source.Token)) is null or TimeoutException);
            subject.Begin(solver);
            solver.Solve();
            Assert.Equal(unbroken, subject.Trace);
        }
    });

    [Fact]
    public void GroupsOfBlocksPauseOnSeveralThreads()
    {
        const int size = 3000;
        var player = new Player<double>(Prox.Box(size, 0.0, 1.0)) { Constraints = [Constraint.InSet(Prox.Simplex<double>(size))] };
        var problem = new SaddleProblem<double>(player, player, new Terms(size, () => { }));
        var options = new SolverOptions { Tolerance = 1e-3, MaxIterations = 10_000 };
        using SaddleSolver<double> unbroken = problem.CreateSolver(options), sliced = problem.CreateSolver(options with { Threads = 2 });
        int slices = 1;
        while (sliced.Advance(TimeSpan.Zero).Status == SolveStatus.TimeLimit)
        {
            slices++;
        }

        Assert.Equal(unbroken.Solve() with { Elapsed = default }, sliced.Result with { Elapsed = default });
        Assert.Equal(unbroken.X, sliced.X);
        Assert.True(slices > 2 * sliced.Result.Iterations);
    }

    private static void ForEachFit(string name, Action<Subject, SaddleSolver<double>, List<SolveResult>> check)
    {
        var subject = new Subject();
        MspAcmMetric metric = MspAcmMetric.Of(subject.Watch(Matrix(Size, (i, j) => 30.0 * Math.Min(i + 1, j + 1))));
        Method method = name switch
        {
            "dippa by apfb" => new DippaMethod { LinearSolver = DippaLinearSolver.Apfb },
            "exact seg-admm" => new SegAdmmMethod { ExactBlocks = true, Penalty = 100 },
            "exact ssg-admm" => new SsgAdmmMethod { ExactBlocks = true, Penalty = 100 },
            "mspacm with matrices" => new MspAcmMethod { XMajorization = metric, YProximal = metric },
            _ => Method.FromName(name),
        };
        var options = new SolverOptions { Method = method, Tolerance = 1e-13, Progress = subject.Record };
        Assert.Contains(subject.Problems, method.Fits);
        Assert.All(subject.Problems.Where(method.Fits), problem =>
        {
            using SaddleSolver<double> first = problem.CreateSolver(options), second = problem.CreateSolver(options);
            subject.Begin(first);
            first.Solve();
            List<SolveResult> unbroken = [.. subject.Trace];
            subject.AfterChecks = [.. subject.CallsAtChecks.SelectMany(calls => (long[])[calls + 1, calls + 4])];
            subject.Begin(second);
            check(subject, second, unbroken);
        });
    }

    private static DenseMatrix<double> Matrix(int rows, Func<int, int, double> entry) =>
        new(rows, Size, [.. Enumerable.Range(0, rows * Size).Select(k => entry(k / Size, k % Size))]);

    /// <summary>Problems whose inner solves are long, and whose callbacks are counted.</summary>
    private sealed class Subject
    {
        private long _actionAt;
        private Action _action;

        public Subject()
        {
            var coupling = new BilinearCoupling<double>(Watch(Matrix(Size, (i, j) => Math.Sin(1 + (i * i) + (3 * i * j) + j))));
            double[] linear = [1, -2, 0.5, 0.3, -1, 2];
            QuadraticFunction<double> Cost(double spread) =>
                new(Watch(Matrix(Size, (i, j) => i == j ? 0.01 * Math.Pow(spread, i) : 0)), linear);
            ProxFunction<double> half = Prox.Box(Size / 2, -9.0, 9.0), simplex = Prox.Simplex<double>(Size);
            Constraint<double> ties = Constraint.Equal(Watch(Matrix(3, (i, j) => 1.0 / (1 + i + j))), [1, 0.5, 0.4]);
            Problems =
            [
                new(new(half, half) { Smooth = Cost(5) }, new(half, half) { Smooth = Cost(2) }, coupling),
                new(new(half, half) { Smooth = Cost(3) }, new(Prox.SquaredL2(Size, 0.01)), coupling),
                new(new(simplex), new(simplex), coupling),
                new(new(half, half) { Constraints = [ties] }, new(simplex), new Terms(Size, Count)),
            ];
        }

        public SaddleProblem<double>[] Problems { get; }

        public long Calls { get; private set; }

        /// <summary>The certificates and counts at the first checks, which any change of a bit would alter.</summary>
        public List<SolveResult> Trace { get; } = [];

        public List<long> CallsAtChecks { get; } = [];

        public long[] AfterChecks { get; set; }

        public LinearOperator<double> Watch(LinearOperator<double> matrix) => new Watched(matrix, Count);

        public void Begin(SaddleSolver<double> solver)
        {
            solver.Reset();
            Calls = _actionAt = 0;
            Trace.Clear();
            CallsAtChecks.Clear();
        }

        /// <summary>Acts inside the callback that is so many from now, and gives its number.</summary>
        public long At(long calls, Action action)
        {
            _action = action;
            return _actionAt = Calls + calls;
        }

        public bool Record(SolveResult result)
        {
            Trace.Add(result with { Elapsed = default });
            CallsAtChecks.Add(Calls);
            return Trace.Count < Checks;
        }

        private void Count()
        {
            if (++Calls == _actionAt)
            {
                _action();
            }
        }
    }

    private sealed class Watched(LinearOperator<double> matrix, Action count) : LinearOperator<double>(matrix.Rows, matrix.Columns)
    {
        protected override void MultiplyCore(ReadOnlySpan<double> x, Span<double> y, WorkerTeam team)
        {
            count();
            matrix.Multiply(x, y);
        }

        protected override void MultiplyTransposedCore(ReadOnlySpan<double> x, Span<double> y, WorkerTeam team)
        {
            count();
            matrix.MultiplyTransposed(x, y);
        }
    }

    /// <summary>The sum of x^2 / 2 + c x y - y^2 / 2, with c from 1 to 7.</summary>
    private sealed class Terms(int size, Action count) : SeparableCoupling<double>(size)
    {
        protected override void BlockGradientX(Range blocks, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient) =>
            Slopes(blocks, 1, x, y, gradient);

        protected override void BlockGradientY(Range blocks, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient) =>
            Slopes(blocks, -1, y, x, gradient);

        protected override double BlockValue(Range blocks, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
        {
            double sum = 0;
            for (int i = 0; i < x.Length; i++)
            {
                sum += (((x[i] * x[i]) - (y[i] * y[i])) / 2) + (Cross(blocks, i) * x[i] * y[i]);
            }

            return sum;
        }

        private static double Cross(Range blocks, int i) => 1 + ((blocks.Start.Value + i) % 7);

        private void Slopes(Range blocks, int sign, ReadOnlySpan<double> own, ReadOnlySpan<double> other, Span<double> gradient)
        {
            count();
            for (int i = 0; i < own.Length; i++)
            {
                gradient[i] = (sign * own[i]) + (Cross(blocks, i) * other[i]);
            }
        }
    }
}
