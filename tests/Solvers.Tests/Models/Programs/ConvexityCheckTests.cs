using HpcSaddle.Sparse;
using static HpcSaddle.Solvers.Tests.Programs;

namespace HpcSaddle.Solvers.Tests;

public class ConvexityCheckTests
{
    [SeededProperty]
    public void ASingularCovarianceRoundedToSixDecimalsIsSolved(Inputs any)
    {
        Axis assets = any.Axis("assets", 2, 30);
        double[][] returns = any.Rows("returns", Numbers.Between(-0.1, 0.1).Generic, any.Axis("days", 2, 5), assets);
        double Covariance(int i, int j) => returns.Sum(day => day[i] * day[j]);
        using ProgramSolver<double> exact = Portfolio(assets.Length, Covariance), rounded = Portfolio(assets.Length, (i, j) => Math.Round(Covariance(i, j), 6));
        Assert.Equal((SolveStatus.Optimal, SolveStatus.Optimal), (exact.Solve().Status, rounded.Solve().Status));
        Assert.Equal(exact.Result.Objective, rounded.Result.Objective, 2e-6);
        Assert.False(exact.IsHessianRounded);
    }

    [Fact]
    public void TheSymmetricPartOfANearlySymmetricMatrixIsSolved()
    {
        // As an inverse comes out: its triangles differ in the last digits, and one holds dust where the other holds nothing.
        double[,] inverse = { { 2, 1 + 1e-11, 1e-17 }, { 1 - 1e-11, 2, 0 }, { 0, 0, 1 } };
        using ProgramSolver<double> nearly = Portfolio(3, (i, j) => inverse[i, j]), exact = Portfolio(3, (i, j) => Math.Round(inverse[i, j]));
        Assert.Equal(exact.Solve().Objective, nearly.Solve().Objective, 1e-14);
        Allocation.AssertNone(() => nearly.UpdateHessian([4, 2, 0, 2, 4, 2]));
        exact.UpdateHessian([4, 2, 2, 4, 2]);
        Assert.Equal(exact.Solve().Objective, nearly.Solve().Objective, 1e-14);
    }

    /// <summary>The least eigenvalue of this matrix is 1 - 1.1 cos(pi / 201), and no minor of size 2 shows it.</summary>
    [Theory]
    [InlineData(1L << 30)]
    [InlineData(0)]
    public void ARefusalSaysHowFarOffTheMatrixIsAndWhatToDo(long factorBytes)
    {
        string message = Assert.Throws<ArgumentException>(
            () => Portfolio(200, (i, j) => i == j ? 1 : Math.Abs(i - j) == 1 ? 0.55 : 0, new() { MaxFactorBytes = factorBytes })).Message;
        Assert.Matches(@"not positive semidefinite.*about 0\.1[0-5]? times its diagonal.*enlarge the diagonal", message);
        Portfolio(200, (i, j) => i == j ? 1 : Math.Abs(i - j) == 1 ? 0.5 : 0, new() { MaxFactorBytes = factorBytes }).Dispose();
    }

    /// <summary>The least eigenvalue is minus the defect, and the entries have too many digits to have been rounded.</summary>
    [Fact]
    public void ADefectInTheSixthDigitIsAcceptedAndNotedButOneInTheFourthIsNot()
    {
        using ProgramSolver<double> solver = Defective(1e-6);
        Assert.True(solver.IsHessianRounded);
        Assert.Throws<ArgumentException>(() => Defective(1e-4));

        static ProgramSolver<double> Defective(double defect) => Portfolio(3, (i, j) => Math.PI * (i == j ? 1 - defect : -0.5));
    }

    [Fact]
    public void SmallUnitsAreNotMistakenForRounding() =>
        Assert.Contains("too large", Assert.Throws<ArgumentException>(() => Portfolio(2, (i, j) => i == j ? 1e-6 : 2e-6)).Message);

    private static ProgramSolver<double> Portfolio(int size, Func<int, int, double> entry, SolverOptions options = null)
    {
        var matrix = new DenseMatrix<double>(size, size, [.. Enumerable.Range(0, size * size).Select(k => entry(k / size, k % size))]);
        var budget = new CsrMatrix<double>(1, size, [0, size], [.. Enumerable.Range(0, size)], [.. Enumerable.Repeat(1.0, size)]);
        var linear = new LinearProgram<double>([.. Enumerable.Range(0, size).Select(j => -0.001 * j)], budget, [1], [1]);
        return new QuadraticProgram<double>(linear, CsrMatrix.FromDense(matrix.AsSpan2D())).CreateSolver(options ?? Tight with { Tolerance = 1e-7 });
    }
}
