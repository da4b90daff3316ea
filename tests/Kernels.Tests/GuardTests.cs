namespace HpcSaddle.Kernels.Tests;

public sealed class GuardTests
{
    [Fact]
    public void AShortSpanInAnyPositionIsRefused()
    {
        // Each kernel gets spans of ones, of which the k-th that it asks for is one entry short, or empty.
        Action<Func<double[]>>[] kernels =
        [
            v => Projection.Box<double>(v(), v(), v(), v()),
            v => Projection.Simplex<double>(v(), 1, v(), v()),
            v => Projection.L1Balls<double>(v(), 1, 1, v(), v()),
            v => Projection.L2Ball<double>(v(), 1, v()),
            v => Projection.SecondOrderCone<double>(v(), v()),
            v => Projection.Halfspace<double>(v(), v(), 1, v()),
            v => Projection.CappedSimplex<double>(v(), 1, 1, v()),
            v => Projection.BoxWithEquality<double>(v(), v(), v(), v(), 20, v()),
            v => Proximal.L1<double>(v(), 1, v(), v()),
            v => Proximal.L1InBox<double>(v(), 1, v(), v(), v()),
            v => Proximal.MaxNorm<double>(v(), 1, v(), v()),
            v => Proximal.DiagonalQuadratic<double>(v(), 1, v(), v(), v(), v(), v()),
            v => Proximal.Hinge<double>(v(), 1, v(), v()),
            v => Proximal.LogisticConjugate<double>(v(), 1, 1, v(), v()),
            v => Bregman.EntropySimplex<double>(v(), v(), 1, 1, v()),
            v => Bregman.EntropyOrthant<double>(v(), v(), 1, v()),
            v => Bregman.Burg<double>(v(), v(), 1, v()),
            v => Bregman.FermiDirac<double>(v(), v(), 1, v(), v(), v()),
            v => Bregman.Diagonal<double>(v(), v(), 1, v(), v(), v(), v()),
            v => Bregman.EntropyDivergence<double>(v(), v()),
            v => Bregman.BurgDivergence<double>(v(), v()),
            v => Bregman.FermiDiracDivergence<double>(v(), v(), v(), v()),
            v => Bregman.DiagonalDivergence<double>(v(), v(), v()),
            v => FusedStep.Primal<double>(v(), v(), v(), v(), v(), v(), 1, v(), v()),
            v => FusedStep.Dual<double>(v(), v(), v(), v(), v(), 1, v()),
            v => Reduction.Dot<double>(v(), v()),
            v => Reduction.Distance<double>(v(), v()),
        ];
        Assert.All(kernels, kernel =>
        {
            int Run(int position, int length)
            {
                int asked = 0;
                kernel(() => [.. Enumerable.Repeat(1.0, asked++ == position ? length : 20)]);
                return asked;
            }

            Assert.All(Enumerable.Range(0, Run(-1, 0)), position =>
            {
                Assert.Throws<ArgumentException>(() => Run(position, 19));
                Assert.Throws<ArgumentException>(() => Run(position, 0));
            });
        });
    }

    [Fact]
    public void BadArgumentsAreNamed()
    {
        double[] x = [1, 2, 3, 4], y = new double[4], scratch = new double[4];
        Assert.Throws<ArgumentException>("point", () => Projection.NonNegative<double>(x.AsSpan(1), x.AsSpan(0, 3)));
        Assert.Throws<ArgumentException>("scratch", () => Projection.Simplex<double>(x, 1, y, y));
        Assert.Throws<ArgumentException>("blockLength", () => Projection.Simplices<double>(x, 3, 1, y, scratch));
        Assert.Throws<ArgumentException>("groupLength", () => Proximal.GroupL2<double>(x, 0, 1, y));
        Assert.Throws<ArgumentException>("radius", () => Projection.CappedSimplex<double>(x, 1, 0.2, y));
        Assert.Throws<ArgumentException>("level", () => Projection.BoxWithEquality<double>(x, scratch, x, x, -1, y));
        Assert.Throws<ArgumentException>("normal", () => Projection.Hyperplane<double>(x, scratch, 1, y));
        Assert.Throws<ArgumentOutOfRangeException>("radius", () => Projection.L1Ball<double>(x, double.NaN, y, scratch));
        Assert.Throws<ArgumentOutOfRangeException>("weight", () => Proximal.L1<double>(x, -1, y));
        Assert.Throws<ArgumentOutOfRangeException>("step", () => Bregman.Burg<double>(x, x, 0, y));
    }
}
