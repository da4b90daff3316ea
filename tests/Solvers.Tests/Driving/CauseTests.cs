using System.Numerics;
using HpcSaddle.Kernels;
using HpcSaddle.Solvers.Tests.General;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

public class CauseTests
{
    [Theory]
    [InlineData("GradientX of the coupling gave NaN at entry 1")]
    [InlineData("GradientY of the coupling gave NaN at entry 1")]
    [InlineData("Value of the coupling gave NaN,")]
    [InlineData("Gradient of the maximizer's Smooth gave NaN at entry 1")]
    [InlineData("Value of the maximizer's Smooth gave NaN,")]
    [InlineData("The prox of the minimizer's block 1 gave NaN at entry 1")]
    [InlineData("Multiply of the coupling's operator gave NaN at entry 1")]
    [InlineData("MultiplyTransposed of the operator of the minimizer's constraint 0 gave NaN at entry 1")]
    public void NamesTheCallbackUnderEveryMethod(string cause)
    {
        NamesTheCallback<double>(cause);
        NamesTheCallback<float>(cause);
    }

    [Fact]
    public void NamesTheProcessWhoseCallbackFailed() => ThreadProcesses.Run(2, processes =>
    {
        var coupling = new ScalarCoupling((_, _) => 0, (x, _) => processes.Rank == 1 ? double.NaN : x - 1, (_, y) => -y);
        using SaddleSolver<double> solver = new SaddleProblem<double>(new(Small.Line), new(Small.Line), coupling)
            .CreateSolver(processes, Split.X | Split.Y, null, default);
        Assert.Equal(SolveStatus.NumericalError, solver.Solve().Status);
        Assert.StartsWith(processes.Rank == 1 ? "GradientX of the coupling gave NaN" : "A callback on process 1", solver.Cause);
    });

    [Fact]
    public void ATrialThatWasShortenedIsNoCause()
    {
        // The first steps from 3 overshoot into the region without a gradient. No double has the square 2 exactly.
        int faults = 0;
        var coupling = new ScalarCoupling((_, _) => 0, (x, _) => x < 1 ? double.NaN * ++faults : 1e3 * ((x * x) - 2), (_, y) => -y);
        using SaddleSolver<double> solver = new SaddleProblem<double>(new(Small.Line), new(Small.Line), coupling)
            .Run(new() { Method = new ExtragradientMethod(), Tolerance = 2e-16, Test = OptimalityTest.Norms }, x: [3]);
        Assert.NotEqual(0, faults);
        Assert.StartsWith(FormattableString.Invariant($"Rounding keeps the error at {solver.Result.Error:g2}, above"), solver.Cause);
        solver.Refresh();
        Assert.Null(solver.Cause);
    }

    [Theory]
    [InlineData(2, "GradientX of the coupling gave -infinity at entry 0", "The iterate had run away")]
    [InlineData(0, "The iterate ran away", "a problem without a solution")]
    public void RunningAwayIsNamed(double concavity, string start, string hint)
    {
        var coupling = new ScalarCoupling((_, _) => 0, (x, _) => x > 1e100 ? double.NegativeInfinity : -1 - (concavity * x), (_, y) => -y);
        using SaddleSolver<double> solver = new SaddleProblem<double>(new(Small.Line), new(Small.Line), coupling)
            .Run(new() { Method = concavity > 0 ? new ExtragradientMethod() : new SegAdmmMethod() }, x: [2]);
        Assert.StartsWith(start, solver.Cause);
        Assert.Contains(hint, solver.Cause, StringComparison.Ordinal);
    }

    private static void NamesTheCallback<T>(string cause)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var spoiler = new Spoiler<T>(cause);
        T[] side = [T.One, 3.0.To<T>()];
        var minimizer = new Player<T>(Prox.SquaredL2(0, T.One), Prox.AddLinear(new Ridge<T>(spoiler), side))
        {
            Constraints = cause.Contains("constraint", StringComparison.Ordinal) ? [Constraint.Equal(new Swap<T>(spoiler), side)] : [],
        };
        var maximizer = new Player<T>(Prox.SquaredL2(2, T.One))
        {
            Smooth = cause.Contains("Smooth", StringComparison.Ordinal) ? new Square<T>(spoiler) : null,
        };
        bool isGeneral = cause.Contains("coupling gave", StringComparison.Ordinal);
        var problem = new SaddleProblem<T>(minimizer, maximizer, isGeneral ? new Product<T>(spoiler) : new BilinearCoupling<T>(new Swap<T>(spoiler)));
        Assert.All(Method.All.Where(method => method.Fits(problem)), method =>
        {
            using SaddleSolver<T> solver = problem.CreateSolver(new() { Method = method, Tolerance = 1e-7, MaxIterations = 10_000 });
            Allocation.AssertNone(() =>
            {
                solver.Reset();
                spoiler.IsOn = false;
                solver.Advance(0);
                spoiler.IsOn = true;
                solver.Solve();
            });
            Assert.StartsWith(cause, solver.Cause);
        });
    }

    /// <summary>Spoils the member that the cause begins with.</summary>
    private sealed class Spoiler<T>(string cause)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public bool IsOn { get; set; }

        public int Operators { get; set; }

        public bool Hits(string start) => IsOn && cause.StartsWith(start, StringComparison.Ordinal);

        public void Give(string start, T first, T second, Span<T> result) => (result[0], result[1]) = (first, Hits(start) ? T.NaN : second);
    }

    private sealed class Swap<T>(Spoiler<T> spoiler) : LinearOperator<T>(2, 2)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // The constraint's operator is the first that a problem makes.
        private readonly bool _isConstraint = spoiler.Operators++ == 0;

        protected override void MultiplyCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam team) => spoiler.Give("Multiply of", x[1], x[0], y);

        protected override void MultiplyTransposedCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam team) =>
            spoiler.Give(_isConstraint ? "MultiplyTransposed" : "none", x[1], x[0], y);
    }

    private sealed class Ridge<T>(Spoiler<T> spoiler) : ProxFunction<T>(2)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public override double StrongConvexity => 1;

        protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam team) =>
            spoiler.Give("The prox", point[0] / (T.One + stepSize), point[1] / (T.One + stepSize), destination);

        protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Reduction.Dot(point, point) / 2;
    }

    private sealed class Square<T>(Spoiler<T> spoiler) : SmoothFunction<T>(2)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public override void Gradient(ReadOnlySpan<T> point, Span<T> gradient) => spoiler.Give("Gradient of", point[0], point[1], gradient);

        public override double Value(ReadOnlySpan<T> point, Span<T> scratch) => spoiler.Hits("Value") ? double.NaN : Reduction.Dot(point, point) / 2;
    }

    private sealed class Product<T>(Spoiler<T> spoiler) : Coupling<T>(2, 2)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public override void GradientX(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient) => spoiler.Give("GradientX", y[0], y[1], gradient);

        public override void GradientY(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient) => spoiler.Give("GradientY", x[0], x[1], gradient);

        public override double Value(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> scratch) => spoiler.Hits("Value") ? double.NaN : Reduction.Dot(x, y);
    }
}
