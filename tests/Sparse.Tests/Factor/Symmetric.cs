using System.Numerics;
using FsCheck;
using FsCheck.Fluent;

namespace HpcSaddle.Sparse.Tests;

/// <summary>A symmetric matrix as a union of cliques, so that a failing one shrinks to a few rows that can be read.</summary>
public sealed record Symmetric(int Size, int[][] Cliques, int[] NegativeRows)
{
    public bool[] Signs => NegativeRows.Length == 0 ? [] : [.. Enumerable.Range(0, Size).Select(NegativeRows.Contains)];

    /// <summary>Sparse edges, bands, blocks and full rows, in any mixture, which leaves some rows empty.</summary>
    public static Arbitrary<Symmetric> Matrices() => Arb.From(
        from size in Gen.OneOf(Gen.Choose(0, 8), Gen.Choose(9, 70), Gen.Choose(71, 330))
        let row = Gen.Choose(0, Math.Max(size - 1, 0))
        from edges in Gen.Choose(0, 3 * size).SelectMany(count => row.ArrayOf(2).ArrayOf(count))
        from blocks in Gen.Choose(0, 4).SelectMany(count => Gen.Choose(0, size * 2 / 3).SelectMany(row.ArrayOf).ArrayOf(count))
        from hubs in Gen.Elements(0, 0, 1, 3).SelectMany(row.ArrayOf)
        from band in Gen.Elements(0, 0, 0, 2, 5, 30)
        from negative in Gen.Elements(0, size / 2, 2 * size).SelectMany(row.ArrayOf)
        let stars = hubs.SelectMany(hub => Enumerable.Range(0, size).Select(other => new[] { hub, other }))
        select size == 0 ? new Symmetric(0, [], []) : new(size, [.. edges, .. blocks, .. stars, .. Band(size, band)], negative),
        matrix => matrix.Smaller());

    /// <summary>A cube of points, each tied to the 26 around it: the factor has many panels, and some wide ones.</summary>
    public static Symmetric Cube(int side) => new(
        side * side * side,
        [
            .. from x in Enumerable.Range(0, side - 1)
               from y in Enumerable.Range(0, side - 1)
               from z in Enumerable.Range(0, side - 1)
               select Enumerable.Range(0, 8).Select(k => ((((x + (k & 1)) * side) + y + ((k >> 1) & 1)) * side) + z + (k >> 2)).ToArray(),
        ],
        [.. Enumerable.Range(0, side * side).Select(k => k * side)]);

    /// <summary>The diagonal dominates, so the matrix is quasi-definite and well conditioned. All values are exact in float.</summary>
    public CsrMatrix<T> ToCsr<T>(bool bothTriangles = false)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var pairs = (from clique in Cliques from i in clique from j in clique where j < i select (i * (long)Size) + j).Distinct();
        var entries = new List<(int, int, T)>();
        double[] sums = new double[Size];
        foreach (long pair in pairs)
        {
            int i = (int)(pair / Size), j = (int)(pair % Size);
            double value = ((((i * 31) + (j * 17) + (i * j % 7)) % 16) - 7.5) / 8;
            sums[i] += Math.Abs(value);
            sums[j] += Math.Abs(value);
            entries.Add((i, j, T.CreateChecked(value)));
            entries.AddRange(bothTriangles ? [(j, i, T.CreateChecked(value))] : []);
        }

        bool[] signs = Signs;
        entries.AddRange(sums.Select((sum, i) => (i, i, T.CreateChecked((signs.Length > 0 && signs[i] ? -1 : 1) * ((1.25 * sum) + 1)))));
        return CsrMatrix.FromTriplets(Size, Size, entries);
    }

    public double[,] ToArray()
    {
        CsrMatrix<double> matrix = ToCsr<double>(bothTriangles: true);
        double[,] dense = new double[Size, Size];
        for (int i = 0; i < Size; i++)
        {
            for (int k = matrix.RowStarts[i]; k < matrix.RowStarts[i + 1]; k++)
            {
                dense[i, matrix.ColumnIndices[k]] = matrix.Values[k];
            }
        }

        return dense;
    }

    /// <summary>Gaussian elimination, which needs no exchanges under a dominant diagonal.</summary>
    public double[] NaiveSolve(double[] rightHandSide)
    {
        double[,] a = ToArray();
        double[] x = [.. rightHandSide];
        for (int k = 0; k < Size; k++)
        {
            for (int i = k + 1; i < Size; i++)
            {
                double factor = a[i, k] / a[k, k];
                x[i] -= factor * x[k];
                for (int j = k; j < Size && factor != 0; j++)
                {
                    a[i, j] -= factor * a[k, j];
                }
            }
        }

        for (int i = Size - 1; i >= 0; i--)
        {
            x[i] = (x[i] - Enumerable.Range(i + 1, Size - i - 1).Sum(j => a[i, j] * x[j])) / a[i, i];
        }

        return x;
    }

    public override string ToString() =>
        $"size {Size}, negative [{string.Join(' ', NegativeRows)}], cliques {string.Concat(Cliques.Select(c => $"[{string.Join(' ', c)}]"))}";

    private static IEnumerable<int[]> Band(int size, int width) =>
        Enumerable.Range(0, width == 0 ? 0 : Math.Max(size - width + 1, 0)).Select(first => Enumerable.Range(first, width).ToArray());

    private IEnumerable<Symmetric> Smaller()
    {
        if (NegativeRows.Length > 0)
        {
            yield return this with { NegativeRows = [] };
        }

        for (int run = Cliques.Length; run > 0; run /= 2)
        {
            for (int start = 0; start + run <= Cliques.Length; start += run)
            {
                yield return this with { Cliques = [.. Cliques[..start], .. Cliques[(start + run)..]] };
            }
        }

        for (int gone = Size - 1; gone >= 0; gone--)
        {
            int[] Without(int[] rows) => [.. rows.Where(row => row != gone).Select(row => row > gone ? row - 1 : row)];
            yield return new(Size - 1, [.. Cliques.Select(Without)], Without(NegativeRows));
        }
    }
}
