using System.Numerics;
using HpcSaddle.Solvers;
using HpcSaddle.Sparse;

namespace HpcSaddle.Testing;

/// <summary>Cuts a whole program into the shares that processes would supply.</summary>
internal static class ProgramShares
{
    /// <summary>One of several stretches of about equal length.</summary>
    public static Range Stretch(int length, int rank, int count) => (int)((long)length * rank / count)..(int)((long)length * (rank + 1) / count);

    public static LinearProgram<T> Share<T>(this LinearProgram<T> whole, bool byColumns, int rank, int count)
        where T : unmanaged, IFloatingPointIeee754<T> => byColumns
            ? whole.Part(.., Stretch(whole.Matrix.Columns, rank, count))
            : whole.Part(Stretch(whole.Matrix.Rows, rank, count), ..);

    public static LinearProgram<T> Part<T>(this LinearProgram<T> whole, Range rows, Range columns)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        CsrMatrix<T> a = whole.Matrix;
        (int firstRow, int height) = rows.GetOffsetAndLength(a.Rows);
        (int firstColumn, int width) = columns.GetOffsetAndLength(a.Columns);
        List<int> starts = [0], indices = [];
        List<T> values = [];
        for (int row = firstRow; row < firstRow + height; row++)
        {
            for (int k = a.RowStarts[row]; k < a.RowStarts[row + 1]; k++)
            {
                if ((uint)(a.ColumnIndices[k] - firstColumn) < width)
                {
                    indices.Add(a.ColumnIndices[k] - firstColumn);
                    values.Add(a.Values[k]);
                }
            }

            starts.Add(values.Count);
        }

        var matrix = new CsrMatrix<T>(height, width, [.. starts], [.. indices], [.. values]);
        return new(whole.Costs[columns], matrix, whole.RowLower[rows], whole.RowUpper[rows], whole.Lower[columns], whole.Upper[columns])
        {
            Maximize = whole.Maximize,
            ObjectiveConstant = whole.ObjectiveConstant,
        };
    }
}
