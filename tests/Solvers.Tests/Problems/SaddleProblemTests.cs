using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

public class SaddleProblemTests
{
    [Fact]
    public void AMinimizerNeedsNoOpponent()
    {
        // The least |x|^2 / 2 with x0 + x1 >= b is b^2 / 4, whose slope at b = 4 is 2.
        using SaddleSolver<double> solver = new SaddleProblem<double>(AtLeast(4)).CreateSolver(new() { MaxIterations = 10_000 });
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Assert.Equal(4, solver.Result.Objective, 1e-4);
        Assert.Equal(-2, solver.XMultipliers[0], 1e-4);
        Assert.True(solver.Y.IsEmpty);
        Assert.Throws<ArgumentNullException>("minimizer", () => new SaddleProblem<double>(null!));
    }

    [Fact]
    public void AMultiplierIsWhatItsOwnPlayerGains()
    {
        var problem = new SaddleProblem<double>(AtLeast(4), AtLeast(6), new BilinearCoupling<double>(new DenseMatrix<double>(new double[2, 2])));
        using SaddleSolver<double> solver = problem.CreateSolver(new() { MaxIterations = 10_000 });
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Assert.Equal(-2, solver.XMultipliers[0], 1e-4);
        Assert.Equal(-3, solver.YMultipliers[0], 1e-4);
    }

    private static Player<double> AtLeast(double sum) =>
        new(Prox.SquaredL2(2, 1.0)) { Constraints = [Constraint.GreaterOrEqual(new DenseMatrix<double>(1, 2, [1, 1]), [sum])] };
}
