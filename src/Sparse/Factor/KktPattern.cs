using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>The lower triangle that a <see cref="KktSystem"/> factors: the kept columns, and then the rows of A.</summary>
internal sealed class KktPattern
{
    // Eliminating a column joins all of its rows. Whether that pays for a longer one is left to the ordering.
    private const int LongestEliminated = 40;

    private readonly int[] _next;
    private int[] _indices = [];

    private KktPattern(int columns) => (ColumnStarts, Places, _next) = (new int[columns + 1], new int[columns], new int[columns]);

    /// <summary>The pattern of A, column by column.</summary>
    public int[] ColumnStarts { get; }

    public int[] ColumnRows { get; private set; } = [];

    /// <summary>Each column's place among the kept ones, or -1.</summary>
    public int[] Places { get; }

    public int[] Kept { get; private set; } = [];

    public int KeptCount => Kept.Length;

    public int[] Starts { get; private set; } = [];

    public ReadOnlySpan<int> Indices => _indices.AsSpan(0, Starts[^1]);

    /// <summary>The products that form A D A'.</summary>
    public long Pairs { get; private set; }

    /// <summary>The pattern, whose cost comes off the limits; or null if it alone passes them.</summary>
    public static KktPattern? TryCreate(
        CsrMatrix<double> matrix, CsrMatrix<double>? hessian, ReadOnlySpan<bool> keep, ref LdlLimits limits, CancellationToken cancellation)
    {
        var pattern = new KktPattern(matrix.Columns);
        long mostEntries = pattern.Choose(matrix, hessian, keep);
        limits = limits with { AnalysisWork = limits.AnalysisWork - (LdlCost.Visit * (mostEntries + (2L * matrix.EntryCount))) };
        int room = (int)Math.Min(Math.Min(mostEntries, Array.MaxLength), Math.Min(limits.Bytes / 24, limits.AnalysisWork / (8 * LdlCost.Visit)));
        if (limits.AnalysisWork < 0 || limits.Bytes < 0 || !pattern.TryFill(matrix, hessian, room, cancellation))
        {
            return null;
        }

        limits = limits with { Bytes = limits.Bytes - (12L * pattern.Starts[^1]) };
        return pattern;
    }

    /// <summary>A cursor for each column, at its first entry.</summary>
    public int[] Rewind()
    {
        Array.Copy(ColumnStarts, _next, _next.Length);
        return _next;
    }

    /// <summary>Decides which columns to keep, and gives a bound on the entries of the pattern.</summary>
    [MethodImpl(Compile.Hot)]
    private long Choose(CsrMatrix<double> matrix, CsrMatrix<double>? hessian, ReadOnlySpan<bool> keep)
    {
        int[] starts = ColumnStarts;
        foreach (int column in matrix.ColumnIndices)
        {
            starts[column + 1]++;
        }

        long entries = matrix.Rows;
        int kept = 0, longest = Math.Max(LongestEliminated, (int)(3 * Math.Sqrt(matrix.Rows)));
        for (int j = 0; j < matrix.Columns; j++)
        {
            int length = starts[j + 1];
            ReadOnlySpan<int> coupled = hessian is null ? default : hessian.ColumnIndices[hessian.RowStarts[j]..hessian.RowStarts[j + 1]];
            bool isKept = keep[j] || length > longest || coupled.Length > 1 || (coupled.Length == 1 && coupled[0] != j);
            Pairs += isKept ? 0 : length * (length - 1) / 2;
            entries += isKept ? 1 + length + coupled.Length : 0;
            Places[j] = isKept ? kept : -1;
            _next[kept] = j;
            kept += isKept ? 1 : 0;
            starts[j + 1] += starts[j];
        }

        Kept = _next[..kept];
        return entries + Math.Min(Pairs, (long)matrix.Rows * matrix.Rows / 2);
    }

    [MethodImpl(Compile.Hot)]
    private bool TryFill(CsrMatrix<double> matrix, CsrMatrix<double>? hessian, int room, CancellationToken cancellation)
    {
        int keptCount = KeptCount, count = 0;
        int[] own = _indices = GC.AllocateUninitializedArray<int>(room + 1), starts = Starts = new int[keptCount + matrix.Rows + 1];
        int[] columnRows = ColumnRows = GC.AllocateUninitializedArray<int>(matrix.EntryCount), seenIn = new int[matrix.Rows];
        int[] next = Rewind(), places = Places, columnStarts = ColumnStarts;
        foreach (int j in Kept)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int k = hessian?.RowStarts[j] ?? 0; k < hessian?.RowStarts[j + 1] && hessian.ColumnIndices[k] < j; k++)
            {
                own[Math.Min(count++, room)] = places[hessian.ColumnIndices[k]];
            }

            own[Math.Min(count++, room)] = places[j];
            starts[places[j] + 1] = count;
        }

        for (int row = 0; row < matrix.Rows && count <= room; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (int j in matrix.ColumnIndices[matrix.RowStarts[row]..matrix.RowStarts[row + 1]])
            {
                int last = next[j]++;
                columnRows[last] = row;
                if (places[j] >= 0)
                {
                    own[Math.Min(count++, room)] = places[j];
                    continue;
                }

                foreach (int other in columnRows.AsSpan(columnStarts[j]..last))
                {
                    own[Math.Min(count, room)] = keptCount + other;
                    count += seenIn[other] == row ? 0 : 1;
                    seenIn[other] = row;
                }
            }

            own[Math.Min(count++, room)] = keptCount + row;
            starts[keptCount + row + 1] = count;
        }

        return count <= room;
    }
}
