using System.Globalization;
using System.Text;

namespace HpcSaddle.Formats;

/// <summary>Writes one matrix. The constructor checks that the form can hold it, so nothing is written if it cannot.</summary>
internal sealed class MatrixMarketWriter<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly CsrMatrix<T> _matrix;
    private readonly MatrixMarketOptions _form;
    private readonly bool _array;
    private readonly int _listed;

    public MatrixMarketWriter(StoredMatrix<T> matrix, MatrixMarketOptions? options)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        _form = options ?? new();
        _matrix = matrix is DenseMatrix<T> dense
            ? CsrMatrix.FromDense(dense.AsSpan2D())
            : matrix as CsrMatrix<T> ?? throw new ArgumentException("matrix must be a CsrMatrix or a DenseMatrix.", nameof(matrix));
        _array = _form.AsArray ?? (matrix is DenseMatrix<T> && _form.Field != MatrixField.Pattern);
        string? fault = !Enum.IsDefined(_form.Field) || !Enum.IsDefined(_form.Symmetry) ? "an unknown field or symmetry"
            : _form.Field == MatrixField.Pattern && (_array || _form.Symmetry == MatrixSymmetry.SkewSymmetric)
                ? "a pattern, which cannot be an array or skew-symmetric"
            : _form.Symmetry != MatrixSymmetry.General && matrix.Rows != matrix.Columns ? "symmetry, but the matrix is not square"
            : null;
        for (int row = 0; row < _matrix.Rows && fault is null; row++)
        {
            for (int k = _matrix.RowStarts[row]; k < _matrix.RowStarts[row + 1]; k++)
            {
                fault ??= Misfit(row, _matrix.ColumnIndices[k], _matrix.Values[k]);
                _listed += IsListed(row, _matrix.ColumnIndices[k]) ? 1 : 0;
            }
        }

        if (fault is not null)
        {
            throw new ArgumentException($"options ask for {fault}.", nameof(options));
        }
    }

    public void WriteTo(Stream stream)
    {
        using var text = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
        string field = _form.Field switch { MatrixField.Real => "real", MatrixField.Integral => "integer", _ => "pattern" };
        string symmetry = _form.Symmetry switch { MatrixSymmetry.General => "general", MatrixSymmetry.Symmetric => "symmetric", _ => "skew-symmetric" };
        text.Write($"%%MatrixMarket matrix {(_array ? "array" : "coordinate")} {field} {symmetry}\n");
        text.Write($"{_matrix.Rows} {_matrix.Columns}{(_array ? "" : $" {_listed}")}\n");
        if (_array)
        {
            WriteArray(text);
        }
        else
        {
            WriteCoordinates(text);
        }
    }

    private bool IsListed(int row, int column) =>
        _form.Symmetry == MatrixSymmetry.General || row > column || (row == column && _form.Symmetry == MatrixSymmetry.Symmetric);

    private string? Misfit(int row, int column, T value)
    {
        if (_form.Field == MatrixField.Integral && !T.IsInteger(value))
        {
            return $"integers, but the entry in row {row}, column {column} is not one";
        }

        bool mirrored = _form.Symmetry == MatrixSymmetry.General || (_form.Field == MatrixField.Pattern
            ? _matrix.ColumnIndices[_matrix.RowStarts[column].._matrix.RowStarts[column + 1]].BinarySearch(row) >= 0
            : _matrix[column, row] == (_form.Symmetry == MatrixSymmetry.Symmetric ? value : -value));
        return mirrored ? null : $"a symmetry that the entry in row {row}, column {column} breaks";
    }

    private void WriteArray(StreamWriter text)
    {
        for (int column = 0; column < _matrix.Columns; column++)
        {
            for (int row = 0; row < _matrix.Rows; row++)
            {
                text.Write(IsListed(row, column) ? $"{Show(_matrix[row, column])}\n" : "");
            }
        }
    }

    private void WriteCoordinates(StreamWriter text)
    {
        for (int row = 0; row < _matrix.Rows; row++)
        {
            for (int k = _matrix.RowStarts[row]; k < _matrix.RowStarts[row + 1] && IsListed(row, _matrix.ColumnIndices[k]); k++)
            {
                text.Write($"{row + 1} {_matrix.ColumnIndices[k] + 1}{(_form.Field == MatrixField.Pattern ? "" : $" {Show(_matrix.Values[k])}")}\n");
            }
        }
    }

    /// <summary>The shortest text that reads back as the same number.</summary>
    private string Show(T value) => value.ToString(_form.Field == MatrixField.Integral ? "F0" : "R", CultureInfo.InvariantCulture);
}
