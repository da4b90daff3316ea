using HpcSaddle.Solvers.Tests.Applications;
using HpcSaddle.Sparse;
using static HpcSaddle.Solvers.Tests.General.DenseMetricTests;

namespace HpcSaddle.Solvers.Tests.General;

/// <summary>The choice of a method for a general problem.</summary>
public class DefaultPlanTests
{
    [Fact]
    public void EgmmTakesOverFromSpAdmmOnVariablesInDifferentUnits()
    {
        SaddleProblem<double> Problem(double unit) => new(
            new(Prox.NonNegative<double>(3)) { Constraints = [Constraint.Equal(Small.Row(1, 1 / unit, 1), [3.0])] },
            new(Prox.Box(3, 0.0, 1)),
            new ScalarQuadraticCoupling<double>([1, 1 / unit / unit, 2], [0.5, 0.5 / unit, 0.5], [0, 0, 0]));
        AssertPromises(Problem(1), "sp-admm");
        AssertPromises(Problem(1e3), "egmm");
        using SaddleSolver<double> solver = Problem(1e3).Run(new());
        Assert.Equal(1200, solver.X[1], 0.1);
    }

    [Theory]
    [InlineData(true, "mirror-prox")]
    [InlineData(false, "egmm")]
    public void ALogarithmOnASimplexGetsMirrorSteps(bool isEntropy, string method)
    {
        // The soft minimum of the costs 0, 1 and 2.
        var smooth = new EntrySum(3, p => isEntropy ? (0.05 * p * Math.Log(p), 0.05 * (1 + Math.Log(p))) : (0.05 * p * p, 0.1 * p));
        var problem = new SaddleProblem<double>(
            new(Prox.Simplex<double>(3)) { Smooth = smooth }, new(Prox.Simplex<double>(1)), new BilinearCoupling<double>(Small.Row(0, 1, 2)));
        using SaddleSolver<double> solver = problem.Run(new() { MaxIterations = 2000 });
        Assert.Equal((SolveStatus.Optimal, method), (solver.Result.Status, solver.Method.Name));
        Assert.Equal(isEntropy ? Math.Exp(-20) : 0, solver.X[1], 1e-6);
    }

    [Theory]
    [InlineData(0.999, 1, 1, "dippa")]
    [InlineData(0.999, 1e-3, 1, "aipfb")]
    [InlineData(1, 1, 1, "pdhg")]
    [InlineData(0.999, 1, 1e3, "pdhg")]
    public void StronglyConvexPlayersInLikeUnitsAreAccelerated(double correlation, double coupling, double unit, string method)
    {
        // The linear terms put the solution at x = (1, unit) and y = (1, 1).
        double[] hessian = [1, correlation / unit, correlation / unit, 1 / unit / unit];
        double pull = 1 + correlation;
        Player<double> Side(double[] matrix, double[] linear) =>
            new(Prox.Free<double>(2)) { Smooth = new QuadraticFunction<double>(new DenseMatrix<double>(2, 2, matrix), linear) };
        using SaddleSolver<double> solver = new SaddleProblem<double>(
            Side(hessian, [-pull - coupling, (-pull - coupling) / unit]),
            Side([1, correlation, correlation, 1], [coupling - pull, coupling - pull]),
            new BilinearCoupling<double>(LinearOperator.Diagonal([coupling, coupling / unit]))).Run(new() { Tolerance = 1e-10 });
        Assert.Equal((SolveStatus.Optimal, method), (solver.Result.Status, solver.Method.Name));
        Assert.Equal(1, solver.X[1] / unit, 1e-6);
    }
}
