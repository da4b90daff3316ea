using System.Numerics;
using HpcSaddle.Kernels;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Splitting;

public class DiagonalCouplingTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void FollowsTheDiagonal(bool dense)
    {
        Follows<double>(dense, 1e-9);
        Follows<float>(dense, 1e-5);
    }

    [Fact]
    public void AValueOffTheDiagonalIsRefused()
    {
        var matrix = new DenseMatrix<double>(3, 3, [1, 0, 0, 0, 2, 0, -0.0, 0, 0]);
        using SaddleSolver<double> solver = Game(matrix).CreateSolver(new() { Method = new SpAdmmMethod() });
        matrix.UpdateValues([1, 0, 0, 0, 2, 0, 0, 1, 0]);
        solver.Refresh();
        Assert.Contains("stay diagonal", Assert.Throws<InvalidOperationException>(() => solver.Solve()).Message, StringComparison.Ordinal);
        Assert.False(new SpAdmmMethod().Fits(Game(matrix)));
    }

    /// <summary>In a diagonal game each player weighs a strategy by 1 over its payoff.</summary>
    private static void Follows<T>(bool dense, double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T[] Values(double[] d) => [.. (dense ? [d[0], 0, 0, 0, d[1], 0, 0, 0, d[2]] : d).Select(value => value.To<T>())];
        StoredMatrix<T> matrix = dense ? new DenseMatrix<T>(3, 3, Values([1, 1, 1])) : LinearOperator.Diagonal<T>(Values([1, 1, 1]));
        using SaddleSolver<T> solver = Game(matrix).CreateSolver(new() { Method = new SpAdmmMethod(), Tolerance = tolerance, MaxIterations = 10_000 });
        foreach (double[] diagonal in (double[][])[[1, 2, 4], [5, 3, 2]])
        {
            T[] values = Values(diagonal);
            Allocation.AssertNone(() =>
            {
                matrix.UpdateValues(values);
                solver.Refresh();
                solver.Solve();
            });
            double value = 1 / diagonal.Sum(payoff => 1 / payoff);
            Assert.Equal(SolveStatus.Optimal, solver.Result.Status);
            Assert.All((T[])[.. solver.X, .. solver.Y], (weight, i) => Assert.Equal(value / diagonal[i % 3], weight.ToDouble(), 20 * tolerance));
        }
    }

    private static SaddleProblem<T> Game<T>(LinearOperator<T> matrix)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var player = new Player<T>(Prox.NonNegative<T>(3)) { Constraints = [Constraint.InSet(Prox.Simplex<T>(3))] };
        return new(player, player, new BilinearCoupling<T>(matrix));
    }
}
