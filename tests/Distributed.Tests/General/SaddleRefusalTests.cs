using HpcSaddle.Solvers;
using HpcSaddle.Sparse;

namespace HpcSaddle.Distributed.Tests;

/// <summary>Whatever goes wrong on one process, all must throw the same message.</summary>
public class SaddleRefusalTests
{
    private static readonly DenseMatrix<double> s_row = new(1, 2, [1, 1]), s_square = new(2, 2, [1, 0, 0, 1]);

    // The argument is 0 on the first process and 1 on the second. The minimizer is split.
    private static readonly Dictionary<string, Func<int, SaddleProblem<double>>> s_shares = new()
    {
        ["the right-hand side of a constraint of the minimizer"] = k => With(Constraint.Equal(s_row, [1.0 + k])),
        ["the number of the minimizer's constraints"] = k => k == 0 ? With() : With(Constraint.Equal(s_row, [1.0])),
        ["the rows of the minimizer's constraint 0"] = k => With(Constraint.Equal(k == 0 ? s_row : s_square, new double[1 + k])),
        ["the kind of the minimizer's constraint 0"] = k =>
            With(k == 0 ? Constraint.Equal(s_row, [1.0]) : Constraint.LessOrEqual(s_row, [1.0])),
        ["the set of a constraint of the minimizer"] = k => With(Constraint.InSet(s_square, [0.0, 0], Prox.L2Ball(2, 1.0 + k))),
        ["Constraint 0 of the minimizer cannot be split"] = _ => With(Constraint.InSet(Prox.Simplex<double>(2))),
        ["Constraint 1 of the minimizer cannot be split"] = _ =>
            With(Constraint.Equal(s_row, [1.0]), Constraint.Quadratic(s_square, [0.0, 0], -1)),
        ["the number of variables of the maximizer"] = k => Against(new(Prox.Simplex<double>(2 + k))),
        ["the blocks of the maximizer"] = k => Against(new(Prox.Box(2, 0.0, 1000 + k))),
        ["the Smooth cost of the maximizer, which is not split"] = k =>
            Against(new(Box) { Smooth = k == 0 ? new QuadraticFunction<double>(s_square) : null }),
        ["the Smooth cost of the maximizer, which each"] = k =>
            Against(new(Box) { Smooth = new QuadraticFunction<double>(s_square, [k, 0]) }),
        ["the matrix of a constraint of the maximizer"] = k =>
            Against(new(Box) { Constraints = [Constraint.Equal(new DenseMatrix<double>(1, 2, [1, k]), [1.0])] }),
        ["whether the coupling is a BilinearCoupling"] = k => k == 0 ? With() : new(new(Box), new(Box), new Fragile()),
        ["with kinks in y, cannot be split"] = k => new(new(Box), new(Box), new Fragile { HasKinks = k == 1 }),
    };

    public static TheoryData<string> Causes => [.. s_shares.Keys];

    private static ProxFunction<double> Box => Prox.Box(2, 0.0, 1.0);

    [Theory]
    [MemberData(nameof(Causes))]
    public void SharesThatAreNotOfOneProblemAreRefused(string cause) =>
        Assert.Contains(cause, Refusal(processes => s_shares[cause](processes.Rank).CreateSolver(processes, Split.X, null, default)));

    [Fact]
    public void AllMustSplitTheSamePlayers() => Assert.Contains(
        "process 0 has the minimizer, and process 1 has the maximizer",
        Refusal(processes => With().CreateSolver(processes, processes.Rank == 0 ? Split.X : Split.Y, null, default)));

    [Fact]
    public void AMethodThatCannotBeSplitSaysWhichCan() => Assert.All(Method.All.Where(method => method.Name is not ("pdhg" or "egmm")), method =>
        Assert.Matches(
            $"^{method} needs (both players to be|.* cannot be) split. Methods that fit: pdhg, egmm",
            Refusal(processes => With().CreateSolver(processes, Split.X, new() { Method = method }, default))));

    [Fact]
    public void AMethodMustFitEveryShare() => Assert.Contains("sp-admm needs a SeparableCoupling", Refusal(processes =>
    {
        var coupling = new BilinearCoupling<double>(new DenseMatrix<double>(2, 2, [1, processes.Rank, 0, 1]));
        var share = new SaddleProblem<double>(new(Box), new(Box), coupling);
        share.CreateSolver(processes, Split.X | Split.Y, new() { Method = new SpAdmmMethod() }, default);
    }));

    [Fact]
    public void AMethodsSettingsMustAgree() => Assert.Contains("the penalties of sp-admm", Refusal(processes =>
        With().CreateSolver(processes, Split.X | Split.Y, new() { Method = new SpAdmmMethod { XPenalty = 1 + processes.Rank } }, default)));

    [Fact]
    public void AnUpdateOnOneProcessAloneIsNoticed() => Assert.Contains("the right-hand side", Refusal(processes =>
    {
        Constraint<double> total = Constraint.Equal(s_row, [1.0]);
        using SaddleSolver<double> solver = With(total).CreateSolver(processes, Split.X, null, default);
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        total.UpdateRightHandSide([1.0 + processes.Rank]);
        solver.Refresh();
        solver.Solve();
    }));

    [Theory]
    [InlineData(1, 0, "Process 1: x ")]
    [InlineData(0, 1, "disagree on y")]
    public void ABadStartIsRefusedByAll(int extraEntries, double shift, string cause) => Assert.Contains(cause, Refusal(processes =>
    {
        using SaddleSolver<double> solver = With().CreateSolver(processes, Split.X, null, default);
        solver.SetStart(new double[2 + (extraEntries * processes.Rank)], [0, shift * processes.Rank]);
    }));

    /// <summary>The callback fails at its first call, then at its second, and so on through set-up, steps, restarts and checks.</summary>
    [Theory]
    [InlineData("egmm")]
    [InlineData("sp-admm")]
    public void ACallbackThatThrowsOrCancelsStopsAll(string method) => ThreadProcesses.Run(2, processes =>
    {
        var coupling = new Fragile();
        var share = new SaddleProblem<double>(new(Box) { Constraints = [Constraint.Equal(s_row, [1.0])] }, new(Box), coupling);
        using SaddleSolver<double> solver = share.CreateSolver(processes, Split.X | Split.Y, new() { Method = Method.FromName(method) }, default);
        double objective = solver.Solve().Objective;
        long[] calls = [coupling.Calls];
        processes.Broadcast<long>(calls, 1);
        for (long failing = 1; failing <= calls[0]; failing += 1 + (failing / 16))
        {
            solver.Reset();
            coupling.Plan(processes.Rank == 1 ? failing : 0, () => throw new IOException("The sensor is offline."));
            Assert.Equal("Process 1: The sensor is offline.", Assert.Throws<InvalidOperationException>(() => solver.Solve()).Message);

            // Neither that nor a pause at the same place leaves a trace.
            using var source = new CancellationTokenSource();
            solver.Reset();
            coupling.Plan(processes.Rank == 1 ? failing : 0, source.Cancel);
            SolveStatus status = solver.Solve(source.Token).Status;
            processes.RequireSame("the status", status);
            Assert.True(status == SolveStatus.Cancelled || failing > calls[0] / 2);
            Assert.Equal(objective, solver.Solve().Objective);
        }
    });

    [Fact]
    public void NaNFromOneProcessEndsAll() => ThreadProcesses.Run(2, processes =>
    {
        var share = new SaddleProblem<double>(new(Box), new(Box), new Fragile { Center = processes.Rank == 1 ? double.NaN : 0 });
        using SaddleSolver<double> solver = share.CreateSolver(processes, Split.X, null, default);
        Assert.Equal(SolveStatus.NumericalError, solver.Solve().Status);
        Assert.StartsWith(processes.Rank == 1 ? "GradientX of the coupling gave NaN" : "A callback on process 1 gave", solver.Cause);
    });

    private static SaddleProblem<double> With(params Constraint<double>[] constraints) =>
        new(new(Box) { Constraints = constraints }, new(Box), new BilinearCoupling<double>(s_square));

    private static SaddleProblem<double> Against(Player<double> opponent) =>
        new(new(Box), opponent, new BilinearCoupling<double>(new DenseMatrix<double>(opponent.Dimension, 2, new double[2 * opponent.Dimension])));

    private static string Refusal(Action<Processes> attempt) =>
        Assert.Single(ThreadProcesses.Run(2, processes => Assert.ThrowsAny<ArgumentException>(() => attempt(processes)).Message).Distinct());

    /// <summary>The sum of (x - center)^2 / 2 + xy - y^2 / 2.</summary>
    private sealed class Fragile() : SeparableCoupling<double>(2)
    {
        private long _plannedCall;
        private Action _mishap;

        public double Center { get; init; } = 0.7;

        public bool HasKinks { get; init; }

        public long Calls { get; private set; }

        public override bool IsSmoothInY => !HasKinks;

        public void Plan(long callsFromNow, Action mishap)
        {
            _plannedCall = Calls + callsFromNow;
            _mishap = mishap;
        }

        protected override void BlockGradientX(Range blocks, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient)
        {
            if (++Calls == _plannedCall)
            {
                _mishap();
            }

            (gradient[0], gradient[1]) = (x[0] - Center + y[0], x[1] - Center + y[1]);
        }

        protected override void BlockGradientY(Range blocks, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient) =>
            (gradient[0], gradient[1]) = (x[0] - y[0], x[1] - y[1]);

        protected override double BlockValue(Range blocks, ReadOnlySpan<double> x, ReadOnlySpan<double> y) => Term(x[0], y[0]) + Term(x[1], y[1]);

        private double Term(double x, double y) => ((x - Center) * (x - Center) / 2) + (x * y) - (y * y / 2);
    }
}
