using System.Numerics;

namespace HpcSaddle.Kernels.Tests;

/// <summary>Entries are small integers and pivots are powers of two, so that every sum is exact in any order.</summary>
public sealed unsafe class PanelTests
{
    [SeededProperty]
    public void AnUpdateMatchesTheTripleLoop(Inputs any)
    {
        CheckUpdate<double>(any);
        CheckUpdate<float>(any);
    }

    [SeededProperty]
    public void FactoringAProductGivesItsFactorsBack(Inputs any)
    {
        CheckFactor<double>(any);
        CheckFactor<float>(any);
    }

    [SeededProperty(MaxTest = 60)]
    public void SubstitutionUndoesAProduct(Inputs any)
    {
        using var team = new WorkerTeam(3, 3);
        CheckSolves<double>(any, team);
        CheckSolves<float>(any, null);
    }

    private static void CheckUpdate<T>(Inputs any)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // The source has some of the target's rows: all of them, runs, or scattered ones.
        Random random = Entries(any);
        int targetWidth = any.Whole("target width", 1, 29), targetHeight = targetWidth + any.Whole("below", 0, 89);
        int gaps = any.Flag("has gaps") ? any.Whole("gaps in 100", 0, 60) : 0;
        int[] shared = [.. Enumerable.Range(0, targetHeight).Where(row => row == targetWidth - 1 || random.Next(100) >= gaps)];
        int width = Width(any), first = width + any.Whole("earlier rows", 0, 8), height = first + shared.Length;
        int[] names = [.. Enumerable.Range(0, first), .. shared.Select(row => 1000 + row)], offsets = new int[1000 + targetHeight];
        int[,] l = Lower(random, height, width), before = Lower(random, targetHeight, targetWidth);
        T[] d = Pivots<T>(random, width);
        Panel<T> source = Pack<T>(l, out T[] sourceMemory), target = Pack<T>(before, out T[] targetMemory);
        for (int row = 0; row < targetHeight; row++)
        {
            offsets[1000 + row] = target.Offset(row);
        }

        (int, int) columns = (first, first + shared.Count(row => row < targetWidth));
        int cut = random.Next(first, height + 1);
        fixed (T* pivots = d)
        fixed (int* rowNames = names, places = offsets)
        {
            source.Update(pivots, (cut, height), columns, rowNames, places, target.Values, 1000);
            source.Update(pivots, (first, cut), columns, rowNames, places, target.Values, 1000);
        }

        for (int i = 0; i < targetHeight; i++)
        {
            for (int j = 0; j <= Math.Min(i, targetWidth - 1); j++)
            {
                int p = Array.IndexOf(names, 1000 + i), q = Array.IndexOf(names, 1000 + j);
                int product = p < 0 || q < 0 ? 0 : Enumerable.Range(0, width).Sum(k => l[p, k] * int.CreateChecked(d[k]) * l[q, k]);
                Assert.Equal(T.CreateChecked(before[i, j] - product), targetMemory[Place(target, i, j)]);
            }
        }

        GC.KeepAlive(sourceMemory);
    }

    private static void CheckFactor<T>(Inputs any)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Random random = Entries(any);
        int width = Width(any), height = width + (any.Flag("tall") ? any.Whole("below", 0, 80) : 0);
        int[,] l = Lower(random, height, width), a = new int[height, width];
        T[] d = Pivots<T>(random, width), reciprocals = new T[width];
        for (int i = 0; i < height; i++)
        {
            for (int j = 0; j <= Math.Min(i, width - 1); j++)
            {
                for (int k = 0; k <= j; k++)
                {
                    a[i, j] += (i == k ? 1 : l[i, k]) * int.CreateChecked(d[k]) * (j == k ? 1 : l[j, k]);
                }
            }
        }

        Panel<T> panel = Pack<T>(a, out T[] memory);
        var pivoting = new Recording<T>();
        int cut = random.Next(panel.Strips + 1);
        fixed (T* inverses = reciprocals)
        {
            panel.Factor(0, cut, inverses, pivoting, 7);
            panel.Factor(cut, panel.Strips, inverses, pivoting, 7);
        }

        Pack<T>(l, out T[] expected);
        Assert.Equal(d.Select((pivot, k) => (7 + k, pivot)), pivoting.Seen);
        Assert.Equal(expected, memory);
    }

    private static void CheckSolves<T>(Inputs any, WorkerTeam team)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Random random = Entries(any);
        int width = Width(any), height = width + any.Whole("below", 0, any.Flag("tall") ? 2000 : 20);
        int[,] l = Lower(random, height, width);
        Panel<T> panel = Pack<T>(l, out T[] memory);
        int[] x = [.. Enumerable.Range(0, panel.Strips * Panel<T>.Lanes).Select(i => i < height ? random.Next(-5, 6) : 0)];
        int[] product = [.. x], transposed = [.. x];
        for (int i = 0; i < height; i++)
        {
            for (int k = 0; k < width; k++)
            {
                product[i] += l[i, k] * x[k];
                transposed[k] += l[i, k] * x[i];
            }
        }

        T[] forward = [.. product.Select(T.CreateChecked)], backward = [.. transposed.Select(T.CreateChecked)];
        fixed (T* down = forward, up = backward)
        {
            panel.Forward(down, team);
            panel.Backward(up, team);
        }

        Assert.Equal(x.Select(T.CreateChecked), forward);
        Assert.Equal(x.Select(T.CreateChecked), backward);
        GC.KeepAlive(memory);
    }

    /// <summary>A kernel's faults follow the shape, so that is what shrinks.</summary>
    private static Random Entries(Inputs any) => new(any.Whole("entries", 0, 1000));

    private static int Width(Inputs any) => Math.Min(Panel<double>.MaxWidth, any.Whole("width", 1, any.Flag("wide") ? 160 : 20));

    private static T[] Pivots<T>(Random random, int count)
        where T : INumberBase<T> => [.. random.GetItems([-2, -1, 1, 4], count).Select(T.CreateChecked)];

    private static int[,] Lower(Random random, int height, int width)
    {
        int[,] entries = new int[height, width];
        for (int i = 0; i < height; i++)
        {
            for (int k = 0; k < Math.Min(i, width); k++)
            {
                entries[i, k] = random.Next(-3, 4);
            }
        }

        return entries;
    }

    private static int Place<T>(Panel<T> panel, int row, int column)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        (((row / Panel<T>.Lanes * panel.Width) + column) * Panel<T>.Lanes) + (row % Panel<T>.Lanes);

    private static Panel<T> Pack<T>(int[,] entries, out T[] memory)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var shape = new Panel<T>(null, entries.GetLength(0), entries.GetLength(1));
        memory = GC.AllocateArray<T>(shape.Length, pinned: true);
        for (int k = 0; k < entries.Length; k++)
        {
            memory[Place(shape, k / shape.Width, k % shape.Width)] = T.CreateChecked(entries[k / shape.Width, k % shape.Width]);
        }

        fixed (T* values = memory)
        {
            return new(values, shape.Height, shape.Width);
        }
    }

    private sealed class Recording<T> : IPivoting<T>
        where T : INumberBase<T>
    {
        public List<(int, T)> Seen { get; } = [];

        public T Invert(int column, T diagonal)
        {
            Seen.Add((column, diagonal));
            return T.One / diagonal;
        }
    }
}
