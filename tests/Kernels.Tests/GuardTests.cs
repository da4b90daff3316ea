namespace HpcSaddle.Kernels.Tests;

public sealed class GuardTests
{
    /// <summary>Kernels that write to the last span that they ask for.</summary>
    private static readonly Action<Func<ArraySegment<double>>>[] s_writers =
    [
        v => Projection.Box<double>(v(), v(), v(), v()),
        v => Projection.Simplex<double>(v(), 1, v(), v()),
        v => Projection.L1Balls<double>(v(), 1, 1, v(), v()),
        v => Projection.NonNegative<double>(v(), v()),
        v => Projection.MaxNormBall<double>(v(), 1, v()),
        v => Projection.Simplices<double>(v(), 1, 1, v(), v()),
        v => Projection.L1Ball<double>(v(), 1, v(), v()),
        v => Projection.L2Balls<double>(v(), 1, 1, v()),
        v => Projection.Hyperplane<double>(v(), v(), 1, v()),
        v => Projection.L2Ball<double>(v(), 1, v()),
        v => Projection.SecondOrderCone<double>(v(), v()),
        v => Projection.Halfspace<double>(v(), v(), 1, v()),
        v => Projection.CappedSimplex<double>(v(), 1, 1, v()),
        v => Projection.BoxWithEquality<double>(v(), v(), v(), v(), 20, v()),
        v => Proximal.L1<double>(v(), 1, v(), v()),
        v => Proximal.L1InBox<double>(v(), 1, v(), v(), v()),
        v => Proximal.MaxNorm<double>(v(), 1, v(), v()),
        v => Proximal.DiagonalQuadratic<double>(v(), 1, v(), v(), v(), v(), v()),
        v => Proximal.SquaredL2<double>(v(), 1, v()),
        v => Proximal.ElasticNet<double>(v(), 1, 1, v()),
        v => Proximal.L2Norm<double>(v(), 1, v()),
        v => Proximal.GroupL2<double>(v(), 1, 1, v()),
        v => Proximal.Linear<double>(v(), 1, v(), v(), v(), v()),
        v => Proximal.Huber<double>(v(), 1, 1, v()),
        v => Proximal.LogBarrier<double>(v(), 1, v()),
        v => Proximal.HingeConjugate<double>(v(), 1, 1, v(), v()),
        v => Proximal.Logistic<double>(v(), 1, v(), v()),
        v => Proximal.Hinge<double>(v(), 1, v(), v()),
        v => Proximal.LogisticConjugate<double>(v(), 1, 1, v(), v()),
        v => Bregman.EntropySimplex<double>(v(), v(), 1, 1, v()),
        v => Bregman.EntropySimplices<double>(v(), v(), 1, 1, 1, v()),
        v => Bregman.EntropyOrthant<double>(v(), v(), 1, v()),
        v => Bregman.Burg<double>(v(), v(), 1, v()),
        v => Bregman.FermiDirac<double>(v(), v(), 1, v(), v(), v()),
        v => Bregman.Diagonal<double>(v(), v(), 1, v(), v(), v(), v()),
        v => FusedStep.Primal<double>(v(), v(), v(), v(), v(), v(), 1, v(), v()),
        v => FusedStep.Dual<double>(v(), v(), v(), v(), v(), 1, v()),
    ];

    /// <summary>Kernels that return a number.</summary>
    private static readonly Action<Func<ArraySegment<double>>>[] s_readers =
    [
        v => Bregman.EntropyDivergence<double>(v(), v()),
        v => Bregman.BurgDivergence<double>(v(), v()),
        v => Bregman.FermiDiracDivergence<double>(v(), v(), v(), v()),
        v => Bregman.DiagonalDivergence<double>(v(), v(), v()),
        v => Reduction.Dot<double>(v(), v()),
        v => Reduction.Distance<double>(v(), v()),
    ];

    [Fact]
    public void AShortSpanInAnyPositionIsRefused()
    {
        // Each kernel gets spans of ones, of which the k-th that it asks for is one entry short, or empty.
        Assert.All(s_writers.Concat(s_readers), kernel =>
        {
            int Run(int position, int length)
            {
                int asked = 0;
                kernel(() => Ones(asked++ == position ? length : 20));
                return asked;
            }

            Assert.All(Enumerable.Range(0, Run(-1, 0)), position =>
            {
                Assert.Throws<ArgumentException>(() => Run(position, 19));
                Assert.Throws<ArgumentException>(() => Run(position, 0));
            });
        });
    }

    [Theory]
    [InlineData(-19)]
    [InlineData(-1)]
    [InlineData(1)]
    [InlineData(19)]
    public void AnOutputMayTouchAnyOtherSpanButNotPartlyOverlapIt(int offset) => Assert.All(s_writers, kernel =>
    {
        int count = 0;
        kernel(() =>
        {
            count++;
            return Ones(20);
        });
        void Run(int position, int shift)
        {
            double[] shared = Ones(60);
            int asked = -1;
            kernel(() => ++asked == position ? new(shared, 20 + shift, 20) : asked == count - 1 ? new ArraySegment<double>(shared, 20, 20) : Ones(20));
        }

        Assert.All(Enumerable.Range(0, count - 1), position =>
        {
            Run(position, 20 * Math.Sign(offset));
            Assert.Throws<ArgumentException>(() => Run(position, offset));
        });
    });

    [Fact]
    public void BadArgumentsAreNamed()
    {
        double[] x = [1, 2, 3, 4], y = new double[4], scratch = new double[4];
        Assert.Throws<ArgumentException>("point", () => Projection.NonNegative<double>(x.AsSpan(1), x.AsSpan(0, 3)));
        Assert.Throws<ArgumentException>("scratch", () => Projection.Simplex<double>(x, 1, y, y));
        Assert.Throws<ArgumentException>("blockLength", () => Projection.Simplices<double>(x, 3, 1, y, scratch));
        Assert.Throws<ArgumentException>("blockLength", () => Proximal.GroupL2<double>(x, 0, 1, y));
        Assert.Throws<ArgumentException>("radius", () => Projection.CappedSimplex<double>(x, 1, 0.2, y));
        Assert.Throws<ArgumentException>("level", () => Projection.BoxWithEquality<double>(x, scratch, x, x, -1, y));
        Assert.Throws<ArgumentException>("normal", () => Projection.Hyperplane<double>(x, scratch, 1, y));
        Assert.Throws<ArgumentException>("normal", () => Projection.Hyperplane<double>(x, [1e308, 1e308, 1e308, 1e308], 1, y));
        Assert.Throws<ArgumentException>("normal", () => Projection.Halfspace<double>(x, [1e-320, 0, 0, 0], 0, y));
        Assert.Throws<ArgumentOutOfRangeException>("radius", () => Projection.L1Ball<double>(x, double.NaN, y, scratch));
        Assert.Throws<ArgumentOutOfRangeException>("weight", () => Proximal.L1<double>(x, -1, y));
        Assert.Throws<ArgumentOutOfRangeException>("step", () => Bregman.Burg<double>(x, x, 0, y));
    }

    private static double[] Ones(int length) => [.. Enumerable.Repeat(1.0, length)];
}
