using HpcSaddle.Kernels;
using static System.FormattableString;

namespace HpcSaddle.Sparse;

/// <summary>The checks that let every product read a CSR pattern without bounds checks.</summary>
internal static class CsrPattern
{
    public static void Validate(int rows, int columns, ReadOnlySpan<int> rowStarts, ReadOnlySpan<int> columnIndices)
    {
        if (rowStarts.Length - 1 != rows)
        {
            Guard.Throw(nameof(rowStarts), Invariant($"has {rowStarts.Length} entries where {rows + 1L} are needed"));
        }

        if (rowStarts[0] != 0 || rowStarts[rows] != columnIndices.Length)
        {
            Guard.Throw(nameof(rowStarts), Invariant($"must run from 0 to the number of entries, {columnIndices.Length}"));
        }

        ValidateIndices(columnIndices, columns, nameof(columnIndices));
        for (int row = 0; row < rows; row++)
        {
            if (rowStarts[row + 1] < rowStarts[row] || rowStarts[row + 1] > columnIndices.Length)
            {
                Guard.Throw(nameof(rowStarts), Invariant($"must not decrease, but does around row {row}"));
            }

            for (int k = rowStarts[row] + 1; k < rowStarts[row + 1]; k++)
            {
                if (columnIndices[k] <= columnIndices[k - 1])
                {
                    Guard.Throw(nameof(columnIndices), Invariant($"must increase within row {row}; CsrMatrix.FromTriplets takes any order"));
                }
            }
        }
    }

    public static void ValidateIndices(ReadOnlySpan<int> indices, int count, string name)
    {
        int k = count == 0 ? (indices.IsEmpty ? -1 : 0) : indices.IndexOfAnyExceptInRange(0, count - 1);
        if (k >= 0)
        {
            throw new ArgumentException(Invariant($"{name}[{k}] is {indices[k]} but must be at least 0 and below {count}."), name);
        }
    }
}
