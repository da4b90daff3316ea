using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>Builds operators from others. They are kept, not copied, so an update of their values carries over.</summary>
public static class LinearOperator
{
    /// <summary>[A; B; ...]: the rows of each operator below those of the one before. All have the same number of columns.</summary>
    public static LinearOperator<T> Stack<T>(params IEnumerable<LinearOperator<T>> operators)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        LinearOperator<T>[] copy = Guard.Copy(operators);
        (int[] starts, int columns) = Place(copy, a => a.Rows, a => a.Columns, "columns", nameof(operators));
        return new BlockOperator<T>(starts[^1], columns, copy.Select((a, k) => new BlockOperator<T>.Part(a, starts[k], 0, T.One)));
    }

    /// <summary>[A, B, ...]: the columns of each operator after those of the one before. All have the same number of rows.</summary>
    public static LinearOperator<T> SideBySide<T>(params IEnumerable<LinearOperator<T>> operators)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        LinearOperator<T>[] copy = Guard.Copy(operators);
        (int[] starts, int rows) = Place(copy, a => a.Columns, a => a.Rows, "rows", nameof(operators));
        return new BlockOperator<T>(rows, starts[^1], copy.Select((a, k) => new BlockOperator<T>.Part(a, 0, starts[k], T.One)));
    }

    /// <summary>factor A, for a finite factor of either sign.</summary>
    public static LinearOperator<T> Scale<T>(LinearOperator<T> matrix, T factor)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(matrix);
        Guard.Finite(factor);
        return new BlockOperator<T>(matrix.Rows, matrix.Columns, [new(matrix, 0, 0, factor)]);
    }

    /// <summary>The square matrix with a copy of these entries on its diagonal.</summary>
    public static CsrMatrix<T> Diagonal<T>(ReadOnlySpan<T> entries)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Finite(entries);
        int[] starts = [.. Enumerable.Range(0, entries.Length + 1)];
        return new(starts, starts[..^1], entries.ToArray(), entries.Length, entries.Length);
    }

    /// <summary>Where each operator starts along one side, followed by that side's length, and the length of the side they share.</summary>
    private static (int[] Starts, int Shared) Place<TOperator>(
        TOperator[] operators, Func<TOperator, int> along, Func<TOperator, int> across, string shared, string name)
    {
        if (operators.Length == 0)
        {
            Guard.Throw(name, "is empty");
        }

        int[] starts = new int[operators.Length + 1];
        for (int k = 0; k < operators.Length; k++)
        {
            if (across(operators[k]) != across(operators[0]))
            {
                Guard.Throw(name, $"has {across(operators[k])} {shared} at index {k}, but {across(operators[0])} at index 0");
            }

            starts[k + 1] = Guard.Fits((long)starts[k] + along(operators[k]), name);
        }

        return (starts, across(operators[0]));
    }
}
