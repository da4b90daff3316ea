using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

public class SensitivityTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void EveryEntryGetsTheSizeOfItsTerms(bool hidden)
    {
        // Probes give the 2-norm of a row's terms, which is their sum where, as here, each matrix has one entry a row and column.
        LinearOperator<double> Matrix(double a, double b) => new DenseMatrix<double>(2, 2, [0, a, b, 0]) is var m && hidden ? new HiddenMatrix<double>(m) : m;
        var problem = new SaddleProblem<double>(
            new(Prox.Free<double>(2)) { Smooth = new QuadraticFunction<double>(Matrix(1, 1)), Constraints = [Constraint.Equal(Matrix(-2, 3), [0, 0])] },
            new(Prox.Free<double>(2))
            {
                Smooth = new Applications.EntrySum(2, y => (y * y * y * y / 4, y * y * y)),
                Constraints = [Constraint.Equal(LinearOperator.Scale(Matrix(2, 1), -2), [0, 0])],
            },
            new BilinearCoupling<double>(Matrix(5, -7)));
        var sensitivity = new Sensitivity<double>(problem, new(new()), probes: 2000);
        double[] sizes = [1, 10, 2, 20, 3, 30, 4, 40], sum = new double[8];
        sensitivity.AddCross(sizes, sum);
        sensitivity.AddHessians(sizes, sum);
        sensitivity.AddCallbacks([0, 0, 10, 20, 0, 0, 0, 0], sizes, sum);
        Assert.Equal([10 + 140 + 90, 1 + 10 + 6, 50 + 80 + 600, 7 + 16 + 24_000, 20, 3, 80, 4], sum, (a, b) => Math.Abs(a - b) <= 0.05 * a);
    }
}
