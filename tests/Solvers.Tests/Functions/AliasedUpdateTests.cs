using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Functions;

/// <summary>Every update whose receiver shows the storage that it writes, given a view of that storage.</summary>
public sealed class AliasedUpdateTests
{
    [Fact]
    public void ABoxTakesItsOwnBoundsOnEitherSide()
    {
        BoxSet<double> box = Prox.Box<double>([1, 2], [3, 4]);
        box.UpdateBounds([-1, 0], box.Lower);
        Assert.Equal([-1, 0, 1, 2], (double[])[.. box.Lower, .. box.Upper]);
        box.UpdateBounds(box.Upper, [5, 6]);
        Assert.Equal([1, 2, 5, 6], (double[])[.. box.Lower, .. box.Upper]);
        Assert.Throws<ArgumentException>(() => box.UpdateBounds(box.Upper, box.Lower));
        Assert.Equal([1, 2, 5, 6], (double[])[.. box.Lower, .. box.Upper]);
        Allocation.AssertNone(() => box.UpdateBounds(box.Upper, box.Upper));
        Assert.Equal([5, 6, 5, 6], (double[])[.. box.Lower, .. box.Upper]);
    }

    [Fact]
    public void ASingleVectorSurvivesBeingGivenItself()
    {
        double[] values = [1, -1];
        var dense = new DenseMatrix<double>(2, 1, values);
        CsrMatrix<double> sparse = CsrMatrix.FromDense(new double[,] { { 1, 0 }, { 0, -1 } });
        ShiftedFunction<double> shifted = Prox.Shift(Prox.Free<double>(2), values);
        TiltedFunction<double> tilted = Prox.AddLinear(Prox.Free<double>(2), values);
        MarginLoss<double> loss = Prox.Hinge(values, 1.0);
        var quadratic = new QuadraticFunction<double>(sparse, values);
        Constraint<double> constraint = Constraint.Equal(dense, values);
        dense.UpdateValues(dense.Values);
        sparse.UpdateValues(sparse.Values);
        shifted.UpdateOffset(shifted.Offset);
        tilted.UpdateLinear(tilted.Linear);
        loss.UpdateLabels(loss.Labels);
        quadratic.UpdateLinear(quadratic.Linear);
        constraint.UpdateRightHandSide(constraint.RightHandSide);
        double[][] kept =
        [
            [.. dense.Values], [.. sparse.Values], [.. shifted.Offset], [.. tilted.Linear], [.. loss.Labels], [.. quadratic.Linear],
            [.. constraint.RightHandSide],
        ];
        Assert.All(kept, vector => Assert.Equal(values, vector));
    }
}
