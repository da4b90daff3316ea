using System.Numerics;
using HpcSaddle.Solvers.Tests.General;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

/// <summary>Neither the verdict on a general problem nor the work of reaching it may depend on its units.</summary>
public class GeneralUnitsTests
{
    private static readonly string[] s_methods = ["egmm", "mspacm", "seg-admm"];

    [SeededProperty(MaxTest = 30)]
    public void TheAnswerAndTheWorkSurviveAnyUnits(Inputs any) => Restate<double>(any, 1e-6, [1e-8, 1e6], [1e-3, 1e3]);

    [SeededProperty(MaxTest = 15)]
    public void SoTheyDoInFloat(Inputs any) => Restate<float>(any, 1e-4, [1e-6, 1e3], [1e-2, 1e2]);

    [Fact]
    public void SupergradientStepsFollowTheUnitsToo()
    {
        var saddle = new RestatedSaddle(new(1)) { Objective = 1e-8, Units = (1e3, 1e3, 1e-3) };
        Solve<double>(saddle, new() { Method = new SsgAdmmMethod(), Tolerance = 1e-4 });
    }

    [Fact]
    public void TheReleasedTestAlonePassesASmallObjectiveAnywhere()
    {
        var player = new Player<double>(Prox.Simplex<double>(3)) { Smooth = new QuadraticFunction<double>(LinearOperator.Diagonal([1e-8, 2e-8, 4e-8])) };
        using SaddleSolver<double> norms = new SaddleProblem<double>(player).Run(new() { Test = OptimalityTest.Norms });
        Assert.Equal((SolveStatus.Optimal, 0), (norms.Result.Status, norms.Result.Iterations));
        new SaddleProblem<double>(player).Run(new() { Tolerance = 1e-9 }).AssertAt(4 / 7.0, 2 / 7.0, 1 / 7.0);
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1)]
    [InlineData(1e12)]
    public void TheErrorIsTheResidualOverItsTerms(double unit)
    {
        // At x = 1.01 the gradient x - 1 is 0.01. Its terms are that and x, which the floor raises by up to a thousandth.
        var cost = new QuadraticFunction<double>(LinearOperator.Diagonal([unit]), [-unit]);
        using SaddleSolver<double> solver = new SaddleProblem<double>(new(Small.Line) { Smooth = cost }).CreateSolver(new() { Test = OptimalityTest.UnitFree });
        solver.SetStart([1.01], []);
        Assert.InRange(solver.Advance(0).Error, 0.01 / (0.01 + 0.01 + 1.01101), 0.01 / (0.01 + 0.01 + 1.0105));
    }

    [Fact]
    public void OneHugeVariableDoesNotExcuseTheOthers()
    {
        var cost = new QuadraticFunction<double>(LinearOperator.Diagonal([1.0, 1, 1]), [-1e9, -1e-7, -2e-7]);
        using SaddleSolver<double> solver = new SaddleProblem<double>(new(Prox.Free<double>(3)) { Smooth = cost }).Run(new(), [1e9, 2e-7, 1e-7]);
        Assert.Equal(SolveStatus.Optimal, solver.Result.Status);
        Assert.Equal(1e-7, solver.X[1], 1e-12);
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e12)]
    public void RatesShareALinkInAnyUnit(double capacity)
    {
        var flows = new Player<double>(Prox.LogBarrier([1.0, 3])) { Constraints = [Constraint.LessOrEqual(Small.Row(1, 1), [capacity])] };
        using SaddleSolver<double> solver = new SaddleProblem<double>(flows).Run(new() { MaxIterations = 5000 });
        Assert.Equal(SolveStatus.Optimal, solver.Result.Status);
        Assert.Equal(0.25, solver.X[0] / capacity, 1e-5);
    }

    [Fact]
    public void AShiftedCostDoesNotSwallowTheGradientAtTheOrigin()
    {
        var player = new Player<double>(Prox.Shift(Prox.MaxNormBall(1, 2.0), [1.0])) { Smooth = new QuadraticFunction<double>(Small.Row(1e-9), [-1e-9]) };
        new SaddleProblem<double>(player).Run(new() { Tolerance = 1e-9 }).AssertAt(1);
    }

    [Theory]
    [InlineData("egmm")]
    [InlineData("extragradient")]
    [InlineData("seg-admm")]
    [InlineData("rpd")]
    public void APartOfTheSolutionMayBeZero(string method)
    {
        // Without an objective the multipliers tend to 0, and in x (y - 1) so does x.
        var feasible = new Player<double>(Prox.Free<double>(2)) { Constraints = [Constraint.Equal(new DenseMatrix<double>(2, 2, [1, 2, 3, 1]), [0.5, 0.5])] };
        new SaddleProblem<double>(feasible).Run(Small.With(Method.FromName(method))).AssertAt(0.1, 0.2);
        new SaddleProblem<double>(new(Prox.Linear([-1.0])), new(Small.Line), new BilinearCoupling<double>(Small.Row(1)))
            .Run(Small.With(Method.FromName(method)), [0.3]).AssertAt(0, 1);
    }

    [Fact]
    public void AnEntryThatRunsAwayIsNotOptimal()
    {
        using SaddleSolver<float> solver = new SaddleProblem<float>(new(Prox.Linear([-1e-3f]))).CreateSolver(new() { Test = OptimalityTest.UnitFree });
        solver.SetStart([1e25f], []);
        Assert.InRange(solver.Advance(0).Error, 0.5, 1);
    }

    [Fact]
    public void AnySlackMultiplierOfAShiftedSetIsExact()
    {
        ProxFunction<double> set = Prox.Shift(Prox.L2Ball(3, 0.5), [0.1, -0.23, 0.07]);
        using SaddleSolver<double> solver = new SaddleProblem<double>(new(Prox.L2Ball(3, 2.0)) { Constraints = [Constraint.InSet(set)] }).CreateSolver();
        Assert.Equal(SolveStatus.Optimal, solver.Advance(0).Status);
    }

    [Fact]
    public void MultipliersThatCancelDoNotExcuseAGradient()
    {
        // The row is there twice. Beside multipliers of 1e17, the gradient that keeps (1, 0) from being optimal is rounding.
        var player = new Player<double>(Prox.Free<double>(2))
        {
            Smooth = new Applications.EntrySum(2, x => (x * x, 2 * x)),
            Constraints = [Constraint.Equal(new DenseMatrix<double>(2, 2, [1, 1, 1, 1]), [1, 1])],
        };
        using SaddleSolver<double> solver = new SaddleProblem<double>(player).CreateSolver();
        solver.SetStart([1, 0], [], [1e17, -1e17]);
        Assert.Equal(SolveStatus.IterationLimit, solver.Advance(0).Status);
    }

    private static void Restate<T>(Inputs any, double tolerance, double[] objectives, double[] units)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var saddle = new RestatedSaddle(any);
        var options = new SolverOptions { Method = Method.FromName(any.Choice("method", s_methods)), Tolerance = tolerance };
        long plain = Solve<T>(saddle, options);
        saddle.Objective = any.Choice("objective", [1, .. objectives]);
        saddle.Units = (any.Choice("unit of x", [1, .. units]), any.Choice("unit of y", [1, .. units]), any.Choice("unit of rows", [1, .. units]));
        Assert.InRange(Solve<T>(saddle, options), 0, 4 * plain);
    }

    private static long Solve<T>(RestatedSaddle saddle, SolverOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using SaddleSolver<T> solver = saddle.Build<T>().CreateSolver(options with { MaxIterations = 50_000 });
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Assert.InRange(saddle.Distance(solver), 0, 100 * options.Tolerance);
        return solver.Result.GradientCalls;
    }
}
