using System.Numerics;
using CommunityToolkit.HighPerformance;

namespace HpcSaddle.Kernels.Tests;

public sealed class DenseProductTests
{
    [SeededProperty(MaxTest = 300)]
    public void ProductsMatchTheDoubleLoop(int seed, byte rows, byte columns, byte pitch, bool transposed, bool overwrites)
    {
        Check<double>(seed, rows % 20, columns % 70, pitch % 3, transposed, overwrites ? 0 : 0.5, null);
        Check<float>(seed, rows % 20, columns % 70, pitch % 3, transposed, overwrites ? 0 : 1, null);
    }

    [Theory]
    [InlineData(301, 403, false)]
    [InlineData(301, 403, true)]
    [InlineData(5, 25_001, false)]
    [InlineData(25_001, 5, true)]
    public void ATeamChangesNoBit(int rows, int columns, bool transposed)
    {
        double[] alone = Check<double>(1, rows, columns, 0, transposed, 0.5, null);
        foreach (int threads in (int[])[2, 3, 8])
        {
            using var team = new WorkerTeam(threads, threads);
            Assert.Equal(alone, Check<double>(1, rows, columns, 0, transposed, 0.5, team));
        }
    }

    [Fact]
    public void AnInfiniteEntryGivesInfinityAndNotNaN()
    {
        double[] y = new double[2];
        DenseProduct.MultiplyTransposed<double>(1, new[,] { { double.PositiveInfinity, 1 }, { double.NaN, double.NaN } }, [2, 0], 0, y);
        Assert.Equal([double.PositiveInfinity, 2], y);
    }

    [Fact]
    public void TheDestinationMayNotLieInTheMatrix()
    {
        double[] entries = new double[6];
        Assert.Throws<ArgumentException>("y", () => DenseProduct.Multiply(1, new ReadOnlySpan2D<double>(entries, 2, 3), [1, 2, 3], 0, entries.AsSpan(4)));
    }

    private static unsafe double[] Check<T>(int seed, int rows, int columns, int pitch, bool transposed, double beta, WorkerTeam team)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var random = new Random(seed);
        double[] Place(int slot, int length, out Span<T> span)
        {
            double[] values = [.. Enumerable.Range(0, length).Select(_ => random.Next(4) == 0 ? 0 : (double)(random.NextSingle() - 0.5f))];
            span = GuardedMemory.Slot<T>(slot, length);
            values.Select(T.CreateTruncating).ToArray().CopyTo(span);
            return values;
        }

        (int inputs, int outputs) = transposed ? (rows, columns) : (columns, rows);
        double[] a = Place(0, Math.Max(0, (rows * (columns + pitch)) - pitch), out Span<T> entries);
        double[] x = Place(1, inputs, out Span<T> vector), y = Place(2, outputs, out Span<T> result);
        if (beta == 0)
        {
            result.Fill(T.NaN);
        }

        fixed (T* origin = entries)
        {
            var matrix = new ReadOnlySpan2D<T>(origin, rows, columns, pitch);
            long before = GC.GetAllocatedBytesForCurrentThread();
            if (transposed)
            {
                DenseProduct.MultiplyTransposed(-T.One, matrix, vector, T.CreateTruncating(beta), result, team);
            }
            else
            {
                DenseProduct.Multiply(-T.One, matrix, vector, T.CreateTruncating(beta), result, team);
            }

            Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        }

        double[] expected = [.. y.Select((old, i) => (beta * old) - Naive.Sum(x.Select((weight, k) => weight * a[transposed ? (k * (columns + pitch)) + i : (i * (columns + pitch)) + k])))];
        double[] actual = [.. result.ToArray().Select(double.CreateTruncating)];
        Naive.AssertClose(expected, actual, _ => (1 + inputs) * (typeof(T) == typeof(float) ? 1e-7 : 2e-16), seed);
        return actual;
    }
}
