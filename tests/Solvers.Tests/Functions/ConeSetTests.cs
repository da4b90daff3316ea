namespace HpcSaddle.Solvers.Tests.Functions;

/// <summary>What the catalogue's small matrices do not reach.</summary>
public sealed class ConeSetTests
{
    [SeededProperty(MaxTest = 40)]
    public void AFarMatrixOfRankOneProjectsIntoEachSetInFloat(Inputs any)
    {
        Axis order = any.Axis("order", 2, 30);
        int n = order.Length;
        double[] vector = any.Vector("vector", Numbers.Between(-1, 1), order);
        double size = Math.Pow(10, any.Whole("decade", 0, 30)) * any.Choice("sign", 1, -1);
        float[] point = [.. from a in vector from b in vector select (float)(size * a * b)], result = new float[n * n];
        ProxFunction<float> cone = Prox.SemidefiniteCone<float>(n), ball = Prox.Conjugate(Prox.NuclearNorm(n, n, 1f));
        foreach (ProxFunction<float> set in (ProxFunction<float>[])[cone, Prox.Conjugate(cone), ball])
        {
            float[] scratch = new float[set.ScratchLength];
            set.ApplyProx(point, 1, result, scratch);
            Assert.Equal(0, set.Value(result, scratch));
        }
    }

    [Fact]
    public void AShapeThatDoesNotFitIsNamed()
    {
        Assert.Throws<ArgumentException>("blockLength", () => Prox.SecondOrderCones<double>(7, 3));
        Assert.Throws<ArgumentOutOfRangeException>("blockLength", () => Prox.RotatedSecondOrderCones<double>(4, 1));
        Assert.Throws<ArgumentOutOfRangeException>("count", () => Prox.ExponentialCone<double>(int.MaxValue));
        Assert.Throws<ArgumentOutOfRangeException>("order", () => Prox.SemidefiniteCone<double>(0));
        Assert.Throws<ArgumentOutOfRangeException>("order", () => Prox.SemidefiniteCone<double>(30_000));
        Assert.Throws<ArgumentOutOfRangeException>("columns", () => Prox.NuclearNorm(2, 0, 1.0));
        Assert.Throws<ArgumentOutOfRangeException>("weight", () => Prox.NuclearNorm(2, 2, -1.0));
    }
}
