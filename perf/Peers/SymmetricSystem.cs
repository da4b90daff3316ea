using HpcSaddle.Formats;
using HpcSaddle.Kernels;
using HpcSaddle.Sparse;

namespace HpcSaddle.Peers;

/// <summary>A linear system to factor, made from a data file. It is positive definite if it has no negative rows.</summary>
internal sealed class SymmetricSystem
{
    private const double MaxProducts = 3e7;

    private SymmetricSystem(string name, int size, List<(int Row, int Column, double Value)> lower, bool[] negativeRows)
    {
        Name = name;
        NegativeRows = negativeRows;
        Lower = CsrMatrix.FromTriplets(size, size, lower);
        var mirrored = lower.Where(entry => entry.Column < entry.Row).Select(entry => (entry.Column, entry.Row, entry.Value));
        Whole = CsrMatrix.FromTriplets(size, size, lower.Concat(mirrored));
        RightHandSide = new double[size];
        Whole.Multiply([.. Enumerable.Range(0, size).Select(i => 1 + Math.Sin(i))], RightHandSide);
    }

    public string Name { get; }

    public CsrMatrix<double> Lower { get; }

    public CsrMatrix<double> Whole { get; }

    public bool[] NegativeRows { get; }

    public double[] RightHandSide { get; }

    /// <summary>A symmetric matrix as it is. A program gives [Q + I, A'; A, -I], and a larger LP also A A' + I.</summary>
    public static IEnumerable<SymmetricSystem> Read(string file)
    {
        string name = Path.GetFileName(file).Split('.')[0];
        if (Path.GetFileName(file).Contains(".mtx", StringComparison.OrdinalIgnoreCase))
        {
            CsrMatrix<double> matrix = MatrixMarket.Read(file);
            if (matrix.Rows == matrix.Columns && Entries(matrix).SequenceEqual(Entries(matrix.Transpose())))
            {
                yield return new(name, matrix.Rows, [.. Entries(matrix).Where(entry => entry.Column <= entry.Row)], []);
            }

            yield break;
        }

        ProgramFile program = MpsReader.Read(file);
        CsrMatrix<double> a = program.LinearPart.Matrix;
        int n = a.Columns, size = n + a.Rows;
        List<(int, int, double)> entries =
        [
            .. program.Hessian is null ? [] : Entries(program.Hessian).Where(entry => entry.Column <= entry.Row),
            .. Entries(a).Select(entry => (n + entry.Row, entry.Column, entry.Value)),
            .. Enumerable.Range(0, size).Select(i => (i, i, i < n ? 1.0 : -1.0)),
        ];
        yield return new(name, size, entries, [.. Enumerable.Range(0, size).Select(i => i >= n)]);
        if (program.Hessian is null && a.Rows >= 500 && NormalMatrix(a) is { } normal)
        {
            yield return new(name + " AA'", a.Rows, normal, []);
        }
    }

    /// <summary>max |b - A x| / (|A| max |x| + max |b|), with A's largest entry for its norm.</summary>
    public double BackwardError(double[] x)
    {
        double[] residual = [.. RightHandSide];
        Whole.Multiply(-1, x, 1, residual);
        return Reduction.MaxNorm<double>(residual)
            / ((Reduction.MaxNorm(Whole.Values) * Reduction.MaxNorm<double>(x)) + Reduction.MaxNorm<double>(RightHandSide));
    }

    private static IEnumerable<(int Row, int Column, double Value)> Entries(CsrMatrix<double> matrix)
    {
        for (int row = 0; row < matrix.Rows; row++)
        {
            for (int k = matrix.RowStarts[row]; k < matrix.RowStarts[row + 1]; k++)
            {
                yield return (row, matrix.ColumnIndices[k], matrix.Values[k]);
            }
        }
    }

    private static List<(int, int, double)>? NormalMatrix(CsrMatrix<double> a)
    {
        CsrMatrix<double> transposed = a.Transpose();
        if (Enumerable.Range(0, a.Columns).Sum(j => Math.Pow(transposed.RowStarts[j + 1] - transposed.RowStarts[j], 2)) > MaxProducts)
        {
            return null;
        }

        CSparse.Double.SparseMatrix product = SpmvComparison.ByColumns(transposed);
        return
        [
            .. product.Multiply(product.Transpose()).EnumerateIndexedAsValueTuples().Where(entry => entry.column <= entry.row),
            .. Enumerable.Range(0, a.Rows).Select(i => (i, i, 1.0)),
        ];
    }
}
