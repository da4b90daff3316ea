namespace HpcSaddle.Solvers;

/// <summary>Where a game's leaves fall in A', which has a row for each sequence of player 2 and a column for each of player 1.</summary>
internal static class LeafPattern
{
    /// <summary>A' with zeros for values, and the stored entry that each leaf adds to.</summary>
    [MethodImpl(Compile.Hot)]
    public static (CsrMatrix<double> Transposed, int[] EntryOfLeaf) Of(ReadOnlySpan<History> leaves, int rows, int columns, CancellationToken cancellation)
    {
        int[] order = Sort(leaves, Sort(leaves, null, player: 1, columns, cancellation), player: 2, rows, cancellation);
        int[] starts = new int[rows + 1], indices = new int[leaves.Length], entryOfLeaf = new int[leaves.Length];
        (int count, int row, int column) = (0, -1, -1);
        foreach (int k in order)
        {
            cancellation.ThrowIfCancellationRequested();
            if (leaves[k].Second != row || leaves[k].First != column)
            {
                (row, column) = (leaves[k].Second, leaves[k].First);
                indices[count++] = column;
                starts[row + 1]++;
            }

            entryOfLeaf[k] = count - 1;
        }

        Accumulate(starts);
        Array.Resize(ref indices, count);
        return (new(starts, indices, new double[count], rows, columns), entryOfLeaf);
    }

    /// <summary>The leaves' numbers, sorted by one player's sequence. Ties keep the given order, or else their own.</summary>
    [MethodImpl(Compile.Hot)]
    private static int[] Sort(ReadOnlySpan<History> leaves, int[]? order, int player, int sequences, CancellationToken cancellation)
    {
        int[] next = new int[sequences + 1], sorted = new int[leaves.Length];
        foreach (History leaf in leaves)
        {
            cancellation.ThrowIfCancellationRequested();
            next[leaf.Sequence(player) + 1]++;
        }

        Accumulate(next);
        for (int k = 0; k < leaves.Length; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            int leaf = order is null ? k : order[k];
            sorted[next[leaves[leaf].Sequence(player)]++] = leaf;
        }

        return sorted;
    }

    [MethodImpl(Compile.Hot)]
    private static void Accumulate(int[] counts)
    {
        for (int k = 1; k < counts.Length; k++)
        {
            counts[k] += counts[k - 1];
        }
    }
}
