using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Functions;

public sealed class UpdateTests
{
    private static readonly double[] s_ones = [1, 1, 1], s_lower = [-1, 0, -2], s_upper = [0.5, 3, 1], s_labels = [-1, 1, -1];

    [Fact]
    public void AnUpdatedFunctionActsLikeAFreshOne()
    {
        var row = new DenseMatrix<double>(1, 3, s_upper);
        Check(Prox.NonNegative<double>(3), f => f.UpdateBounds(s_lower, s_upper), Prox.Box<double>(s_lower, s_upper));
        Check(Prox.Box<double>(s_lower, s_upper), f => f.UpdateBounds(1, 2), Prox.Box(3, 1, 2.0));
        Check(Prox.Simplex<double>(3), f => f.UpdateRadius(4), Prox.Simplex(3, 4.0));
        Check(Prox.L1(3, 1.0), f => f.UpdateWeight(0.25), Prox.L1(3, 0.25));
        Check(Prox.L1(3, 1.0), f => f.UpdateEntryWeights(s_upper), Prox.L1<double>(s_upper));
        Check(Prox.Hinge(s_ones, 1.0), f => f.UpdateLabels(s_labels), Prox.Hinge(s_labels, 1.0));
        Check(Prox.Linear<double>(s_lower), f => f.UpdateDiagonal(s_upper), Prox.DiagonalQuadratic<double>(s_upper, s_lower));
        Check(Prox.Halfspace(s_ones, 1.0), f => f.Update(s_upper, -9), Prox.Halfspace(s_upper, -9.0));
        Check(Prox.CappedSimplex(3, 1, 1.0), f => f.Update(s_lower, s_upper, s_labels, 1), Prox.BoxWithEquality(s_lower, s_upper, s_labels, 1.0));
        Check(Prox.Affine(row, [1]), f => f.UpdateRightHandSide(s_lower.AsSpan(2)), Prox.Affine(row, [-2]));
        Check(Prox.Shift(Prox.L1(3, 1.0), s_ones), f => f.UpdateOffset(s_lower), Prox.Shift(Prox.L1(3, 1.0), s_lower));
        Check(Prox.AddLinear(Prox.L1(3, 1.0), s_ones), f => f.UpdateLinear(s_lower), Prox.AddLinear(Prox.L1(3, 1.0), s_lower));
    }

    [Fact]
    public void BadDataIsNamedAndChangesNothing()
    {
        BoxSet<double> box = Prox.Box<double>(s_lower, s_upper);
        Assert.Throws<ArgumentException>("lower", () => box.UpdateBounds([0, 0, double.NaN], s_ones));
        Assert.Throws<ArgumentException>("lower", () => box.UpdateBounds(double.PositiveInfinity, double.PositiveInfinity));
        Assert.Equal(s_lower, box.Lower.ToArray());
        Assert.Throws<ArgumentException>("labels", () => Prox.Logistic(s_upper, 1.0));
        Assert.Throws<ArgumentException>("weights", () => Prox.L1<double>(s_lower));
        Assert.Throws<ArgumentException>("radius", () => Prox.CappedSimplex(3, 4, 1.0));
        Assert.Throws<ArgumentException>("normal", () => Prox.Hyperplane([0, 0], 1.0));
        Assert.Throws<ArgumentOutOfRangeException>("weight", () => Prox.Scale(box, 0));
    }

    [Fact]
    public void ASetForgivesRoundingAndNoMore()
    {
        double[] scratch = new double[2];
        Assert.Equal(0, Prox.Simplex<double>(2).Value([1 + 1e-9, -1e-12], scratch));
        Assert.Equal(double.PositiveInfinity, Prox.Simplex<double>(2).Value([1 + 1e-7, 0], scratch));
        Assert.Equal(0, Prox.L1(2, 1e-9).ConjugateValue([1e-9 + 1e-18, 0]));
        Assert.Equal(double.PositiveInfinity, Prox.L1(2, 1e-9).ConjugateValue([1.1e-9, 0]));
    }

    private static void Check<TFunction>(TFunction function, Action<TFunction> update, ProxFunction<double> fresh)
        where TFunction : ProxFunction<double>
    {
        static double[] Apply(ProxFunction<double> f)
        {
            double[] x = [0.3, -1.5, 2];
            f.ApplyProx(x, 0.5, x, new double[f.ScratchLength]);
            return x;
        }

        Assert.NotEqual(Apply(fresh), Apply(function));
        Allocation.AssertNone(() => update(function));
        Assert.Equal(Apply(fresh), Apply(function));
    }
}
