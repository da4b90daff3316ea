using System.Numerics;

namespace HpcSaddle.Kernels.Tests;

public sealed class DoubleCatalogueTests : CatalogueTests<double>;

public sealed class FloatCatalogueTests : CatalogueTests<float>;

/// <summary>The promises that every kernel in <see cref="Catalogue{T}"/> makes.</summary>
public abstract class CatalogueTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Long enough for several shards, and with a scalar tail.</summary>
    private const int Large = 33_003;

    private static bool IsSingle => typeof(T) == typeof(float);

    [SeededProperty(MaxTest = 40)]
    public void EveryKernelMatchesItsReference(Inputs any)
    {
        var sample = new Sample(any, any.Axis("length", 0, 99), IsSingle);
        ForAll(sample, (name, kernel) => Compare(name, kernel, sample, kernel.Reference(sample), Run(kernel, sample)));
    }

    [Fact]
    public void EveryLengthUpTo256MatchesTheReferenceInPlaceAndOut()
    {
        for (int length = 0; length <= 256; length++)
        {
            // The shapes drift, so that each meets every remainder of every vector width.
            Sample sample = Draw(length, length, (Shape)((length + (length / 16)) % 8));
            ForAll(sample, (name, kernel) =>
            {
                double[] result = Run(kernel, sample);
                Compare(name, kernel, sample, kernel.Reference(sample), result);
                AssertSameBits(name, result, Run(kernel, sample, inPlace: true, gap: -1));
            });
        }
    }

    [Fact]
    public void LargeVectorsMatchTheReferenceWithTheSameBitsOnAnyTeam()
    {
        Sample sample = Draw(5, Large, Shape.Spread);
        using WorkerTeam two = new(2, 2), three = new(3, 3), eight = new(8, 8);
        ForAll(sample, (name, kernel) =>
        {
            double[] result = Run(kernel, sample);
            Compare(name, kernel, sample, kernel.Reference(sample), result);
            foreach (WorkerTeam team in (WorkerTeam[])[two, three, eight])
            {
                AssertSameBits(name, result, Run(kernel, sample, team: team));
            }
        });
    }

    [Fact]
    public void TheBitsDoNotDependOnTheOffset()
    {
        Sample sample = Draw(3, 150, Shape.Flat);
        ForAll(sample, (name, kernel) =>
        {
            double[] result = Run(kernel, sample);
            for (int gap = 1; gap < 16; gap++)
            {
                AssertSameBits(name, result, Run(kernel, sample, gap: gap));
            }
        });
    }

    [SeededProperty]
    public void ProjectingTwiceChangesNothing(Inputs any)
    {
        var sample = new Sample(any, any.Axis("length", 0, 255), IsSingle);
        double[] point = sample.Point;
        ForAll(sample, (name, kernel) =>
        {
            // An unbounded set cannot be met more closely than the rounding of the point that was projected.
            if (kernel.IsProjection && (sample.Shape < Shape.Shifted || name is not ("Hyperplane" or "Halfspace")))
            {
                sample.Point = point;
                sample.Point = Run(kernel, sample);
                Compare(name, kernel, sample, sample.Point, Run(kernel, sample));
            }
        });
    }

    [SeededProperty]
    public void NaNSpreadsAsDocumentedAndInfinityEndsEveryLoop(Inputs any)
    {
        var sample = new Sample(any, any.Axis("length", 1, 256), Shape.Spread, IsSingle);
        int at = any.Whole("place", 0, sample.Length - 1);
        ForAll(sample, (name, kernel) =>
        {
            foreach (double infinity in (double[])[double.PositiveInfinity, double.NegativeInfinity])
            {
                sample.Point[at] = infinity;
                Run(kernel, sample);
            }

            sample.Point[at] = double.NaN;
            IEnumerable<bool> expected = sample.Point.Select((_, i) =>
                kernel.IsBatched ? i / kernel.Block(sample) == at / kernel.Block(sample) : kernel.Scale != ErrorScale.Entry || i == at);
            Assert.True(expected.SequenceEqual(Run(kernel, sample).Select(double.IsNaN)), name);
        });
    }

    [Theory]
    [InlineData(204)]
    [InlineData(Large)]
    public void NoKernelAllocates(int length)
    {
        Sample sample = Draw(7, length, Shape.Spread);
        using WorkerTeam team = new(2, 2);
        ForAll(sample, (name, kernel) =>
        {
            var call = new Call<T>(sample, team: team);
            kernel.Run(call);
            long before = GC.GetAllocatedBytesForCurrentThread();
            kernel.Run(call);
            long after = GC.GetAllocatedBytesForCurrentThread();
            Assert.True(before == after, name);
        });
    }

    private static Sample Draw(int seed, int length, Shape shape) => new(seed, length, shape, IsSingle);

    private static void ForAll(Sample sample, Action<string, Kernel<T>> check) =>
        Assert.All(
            Catalogue<T>.Kernels.Where(pair => sample.Length >= pair.Value.MinLength && pair.Value.Fits(sample)).Select(pair => pair.Key),
            name => check(name, Catalogue<T>.Kernels[name]));

    private static double[] Run(Kernel<T> kernel, Sample sample, bool inPlace = false, int gap = 0, WorkerTeam team = null)
    {
        var call = new Call<T>(sample, inPlace, gap, team);
        kernel.Run(call);
        return call.Output();
    }

    private static void Compare(string name, Kernel<T> kernel, Sample sample, double[] expected, double[] actual)
    {
        double largest = Naive.Largest(sample.Point), weights = 1 + sample.Weight + sample.Step;

        // Two formulas subtract nearly equal terms by their nature, so their error follows the terms and not the result.
        double Cancellation(int i) => name switch
        {
            "Interpolate" => Math.Abs(sample.Point[i]),
            "Burg" => expected[i] * Math.Min(1e5, expected[i] / sample.Positive[i]),
            _ => 0,
        };

        Naive.AssertClose(expected, actual, i => 32 * sample.Epsilon * kernel.Scale switch
        {
            ErrorScale.Entry => weights + Math.Abs(expected[i]) + Cancellation(i),
            ErrorScale.Radius => sample.Weight,
            _ => weights + largest,
        }, $"{name}, {sample}");
    }

    private static void AssertSameBits(string name, double[] expected, double[] actual) =>
        Assert.True(expected.Select(BitConverter.DoubleToInt64Bits).SequenceEqual(actual.Select(BitConverter.DoubleToInt64Bits)), name);
}
