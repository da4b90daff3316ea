using System.Numerics;
using CommunityToolkit.HighPerformance;

namespace HpcSaddle.Kernels.Tests;

public sealed class DenseProductTests
{
    [SeededProperty(MaxTest = 300)]
    public void ProductsMatchTheDoubleLoop(Inputs any)
    {
        Axis rows = any.Axis("rows", 0, 19), columns = any.Axis("columns", 0, 69);
        int pitch = any.Whole("pitch", 0, 2);
        bool transposed = any.Flag("transposed"), overwrites = any.Flag("overwrites");
        Check<double>(any, rows, columns, pitch, transposed, overwrites ? 0 : 0.5, null);
        Check<float>(any, rows, columns, pitch, transposed, overwrites ? 0 : 1, null);
    }

    [Theory]
    [InlineData(301, 403, false)]
    [InlineData(301, 403, true)]
    [InlineData(5, 25_001, false)]
    [InlineData(25_001, 5, true)]
    public void ATeamChangesNoBit(int rows, int columns, bool transposed)
    {
        double[] alone = Check<double>(new(1), rows, columns, 0, transposed, 0.5, null);
        foreach (int threads in (int[])[2, 3, 8])
        {
            using var team = new WorkerTeam(threads, threads);
            Assert.Equal(alone, Check<double>(new(1), rows, columns, 0, transposed, 0.5, team));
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

    private static unsafe double[] Check<T>(Inputs any, Axis height, Axis width, int pitch, bool transposed, double beta, WorkerTeam team)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Numbers kind = Numbers.Between(-0.5, 0.5).Or(0, oneIn: 4);
        static double[] Place(int slot, IEnumerable<double> drawn, out Span<T> span)
        {
            double[] values = [.. drawn.Select(value => (double)(float)value)];
            span = new Guarded<T>(slot, values);
            return values;
        }

        // The gaps between rows hold NaN, which shows if one is read into a sum.
        (int rows, int columns) = (height.Length, width.Length);
        (Axis inputs, Axis outputs) = transposed ? (height, width) : (width, height);
        IEnumerable<double> padded = any.Rows("matrix", kind, height, width).SelectMany(row => row.Concat(Enumerable.Repeat(double.NaN, pitch)));
        double[] a = Place(0, padded.SkipLast(pitch), out Span<T> entries);
        double[] x = Place(1, any.Vector("x", kind, inputs), out Span<T> vector), y = Place(2, any.Vector("y", kind, outputs), out Span<T> result);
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
        Naive.AssertClose(expected, actual, _ => (1 + x.Length) * (typeof(T) == typeof(float) ? 1e-7 : 2e-16), typeof(T).Name);
        return actual;
    }
}
