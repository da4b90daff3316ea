using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// The order and the structure of a sparse LDL' factor, for any values and either precision. It never changes, so factors
/// may share it. The first columns are thin: each is stored on its own. The others lie in dense panels.
/// </summary>
internal sealed unsafe partial class LdlPattern
{
    private LdlPattern(int size) => Order = GC.AllocateUninitializedArray<int>(size);

    public int Size => Order.Length;

    /// <summary>The entries of L below its diagonal, and of D, without the zeros that pad a panel.</summary>
    public long Entries { get; private set; }

    /// <summary>The memory of this pattern and of one factor in double precision.</summary>
    public long Bytes { get; private set; }

    public double MultiplyAdds { get; private set; }

    /// <summary>What the analysis cost, in entries of a sparse matrix-vector product.</summary>
    public long AnalysisWork { get; private set; }

    /// <summary>What one factorisation costs, in the same units, which are also those of its pauses.</summary>
    public long FactorWork { get; private set; }

    /// <summary>What one solve costs, in the same units.</summary>
    public long SolveWork { get; private set; }

    /// <summary>The row of the matrix that each column of the factor is. Everything below counts in the factor's order.</summary>
    public int[] Order { get; }

    public int ThinCount { get; private set; }

    /// <summary>Sparse columns below the diagonal: those of L where thin, and the matrix's own where they lie in a panel.</summary>
    public int[] ColumnStarts { get; private set; } = [];

    public int[] Rows { get; private set; } = [];

    /// <summary>Where each value of the matrix goes: among the sparse columns, on the diagonal after them, or after that.</summary>
    public int[] Destinations { get; private set; } = [];

    /// <summary>The entries of the thin columns again, row by row.</summary>
    public ThinEntry[] ThinEntries { get; private set; } = [];

    public int[] ThinStarts { get; private set; } = [];

    /// <summary>The mean work of the update that one of them makes.</summary>
    public double ThinEntryWork { get; private set; }

    public PanelShape[] Panels { get; private set; } = [];

    public int[] PanelRows { get; private set; } = [];

    public PanelUpdate[] Updates { get; private set; } = [];

    /// <summary>
    /// Orders and analyses a symmetric pattern, or returns null as soon as it is seen to pass a limit. Entries above the
    /// diagonal are ignored. A row's columns may come in any order, but none twice.
    /// </summary>
    public static LdlPattern? TryAnalyze(
        int size,
        ReadOnlySpan<int> rowStarts,
        ReadOnlySpan<int> columnIndices,
        LdlLimits limits,
        CancellationToken cancellation = default) => TryAnalyze(size, rowStarts, columnIndices, limits, out _, cancellation);

    /// <summary>The same, and says what the analysis cost even if it gave up.</summary>
    public static LdlPattern? TryAnalyze(
        int size,
        ReadOnlySpan<int> rowStarts,
        ReadOnlySpan<int> columnIndices,
        LdlLimits limits,
        out long work,
        CancellationToken cancellation = default)
    {
        Guard.Length(rowStarts, size + 1);

        // Usually all in one block, of a size that allocators keep for the next call. Pages that stay unused cost nothing.
        long blockBytes = Math.Min(4096 + (768L * size) + (24L * columnIndices.Length), 30 << 20);
        using var budget = new AnalysisBudget(limits, blockBytes, cancellation);
        LdlPattern? pattern = Analyze(size, rowStarts, columnIndices[..rowStarts[size]], budget);
        work = budget.Work;
        return pattern;
    }

    private static LdlPattern? Analyze(int size, ReadOnlySpan<int> rowStarts, ReadOnlySpan<int> columnIndices, AnalysisBudget budget)
    {
        // The graph holds each entry twice.
        long entryCount = columnIndices.Length;
        if (!budget.Allows(FixedBytes(size, entryCount), 0) || (2 * entryCount) + (8L * size) > Array.MaxLength)
        {
            return null;
        }

        CsrPattern.ValidateIndices(columnIndices, size, nameof(columnIndices));
        fixed (int* starts = rowStarts, columns = columnIndices)
        {
            // Passes of a known length are paid for in advance.
            if (Hopelessness.IsEvident(size, starts, columns, budget) || !budget.Spend((2 * entryCount) + (4L * size)))
            {
                return null;
            }

            var ordering = new MinimumDegree(size, starts, columns, budget);
            if (!ordering.Order() || !budget.Spend((3 * entryCount) + (16L * size)))
            {
                return null;
            }

            var tree = new EliminationTree(ordering, starts, columns, budget);
            var pattern = new LdlPattern(size);
            return tree.Count() && pattern.Build(tree, columnIndices.Length, budget) ? pattern : null;
        }
    }

    /// <summary>The arrays with an item for each row, and the destinations.</summary>
    private static long FixedBytes(int size, long entryCount) => (65L * size) + (4 * entryCount);

    /// <summary>An entry of L: its column, and its place among the sparse columns.</summary>
    public readonly record struct ThinEntry(int Column, int Place);

    /// <summary>An earlier panel, and the range of its rows that are columns of the panel which it updates.</summary>
    public readonly record struct PanelUpdate(int Source, int Start, int End);

    /// <summary>A panel's columns, its rows in <see cref="PanelRows"/>, and its updates in <see cref="Updates"/>.</summary>
    public record struct PanelShape(int First, int Width, int RowStart, int Height, int UpdateStart, int UpdateEnd);
}
