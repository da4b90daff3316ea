using static HpcSaddle.Formats.TextInput;

namespace HpcSaddle.Formats;

/// <summary>Reads the banner, the size line and the entries of a Matrix Market file.</summary>
internal sealed class MatrixMarketParser(TextInput input)
{
    private readonly Triplets _entries = new(input);
    private MatrixSymmetry _symmetry;
    private bool _array, _pattern;
    private int _rows, _columns, _triangle;

    public CsrMatrix<double> Read()
    {
        ReadBanner();
        long count = ReadSize(), sizeLine = input.Line;
        for (int k = 0, row = FirstListedRow(0), column = 0; k < count; k++, row++)
        {
            if (!TryReadData(out ReadOnlySpan<byte> line))
            {
                throw input.Error($"the file ends after {k} of its {count} entries, so it may be cut short");
            }

            if (!_array)
            {
                (row, column) = (ReadIndex(ref line, _rows, "row"), ReadIndex(ref line, _columns, "column"));
            }
            else if (row == _rows)
            {
                row = FirstListedRow(++column);
            }

            Add(row, column, _pattern ? 1 : Number.Finite(input, Words.Next(ref line), "the value"));
            ExpectEnd(line);
        }

        if (TryReadData(out _))
        {
            throw input.Error($"there are more entries than the {count} that line {sizeLine} declares");
        }

        for (int i = 0; _array && _symmetry == MatrixSymmetry.SkewSymmetric && i < _rows; i++)
        {
            _entries.Add(i, i, 0);
        }

        CsrMatrix<double> matrix = _entries.ToMatrix(_rows, _columns);
        if (matrix.EntryCount < _entries.Count)
        {
            input.Warn("duplicates", "entries that share a row and a column were summed");
        }

        return matrix;
    }

    public MatrixGameFile ReadGame()
    {
        CsrMatrix<double> matrix = Read();
        if (_rows == 0 || _columns == 0)
        {
            throw input.Error("a game needs at least one row and one column");
        }

        bool full = matrix.EntryCount == (long)_rows * _columns;
        return new(input, full ? new DenseMatrix<double>(_rows, _columns, matrix.Values) : matrix, null, null);
    }

    private int FirstListedRow(int column) => _symmetry == MatrixSymmetry.General ? 0 : _symmetry == MatrixSymmetry.Symmetric ? column : column + 1;

    private void ReadBanner()
    {
        ReadOnlySpan<byte> line, word = default;
        while (input.TryReadLine(out line) && (word = Words.Next(ref line)).IsEmpty)
        {
        }

        if (!word.TrimStart((byte)'%').Is("MatrixMarket"u8) || !Words.Next(ref line).Is("matrix"u8))
        {
            throw input.Error("the file must start with a line such as '%%MatrixMarket matrix coordinate real general'");
        }

        _array = Words.Keyword(word = Words.Next(ref line)) switch
        {
            "ARRAY" => true,
            "COORDINATE" => false,
            _ => throw input.Error($"the layout must be coordinate or array, not {Show(word)}"),
        };
        _pattern = Words.Keyword(word = Words.Next(ref line)) switch
        {
            "REAL" or "DOUBLE" or "INTEGER" or "UNSIGNED-INTEGER" => false,
            "PATTERN" when !_array => true,
            _ => throw input.Error($"the entries must be real, integer or (with coordinates) pattern, not {Show(word)}"),
        };
        _symmetry = Words.Keyword(word = Words.Next(ref line)) switch
        {
            "GENERAL" => MatrixSymmetry.General,
            "SYMMETRIC" or "HERMITIAN" => MatrixSymmetry.Symmetric,
            "SKEW-SYMMETRIC" => MatrixSymmetry.SkewSymmetric,
            _ => throw input.Error($"the symmetry must be general, symmetric or skew-symmetric, not {Show(word)}"),
        };
    }

    /// <summary>Returns how many entries are listed.</summary>
    private long ReadSize()
    {
        long count = 0;
        if (!TryReadData(out ReadOnlySpan<byte> line) || !Number.TryParseCount(Words.Next(ref line), out long rows)
            || !Number.TryParseCount(Words.Next(ref line), out long columns) || !(_array || Number.TryParseCount(Words.Next(ref line), out count)))
        {
            throw input.Error($"expected the numbers of rows{(_array ? " and columns" : ", columns and entries")}");
        }

        ExpectEnd(line);
        if (_symmetry != MatrixSymmetry.General && rows != columns)
        {
            throw input.Error($"a symmetric or skew-symmetric matrix must be square, not {rows} x {columns}");
        }

        double size = _array ? (double)rows * columns : count;
        if (size > Limits.Entries)
        {
            throw input.Error($"the matrix passes the limit of {Limits.Entries} entries");
        }

        // The declared count may vouch for the dimensions: nothing is built until that many entries have been read.
        Limits.CheckDimension(input, input.Line, rows, (long)size, "rows");
        Limits.CheckDimension(input, input.Line, columns, (long)size, "columns");
        (_rows, _columns) = ((int)rows, (int)columns);
        return !_array || _symmetry == MatrixSymmetry.General ? (long)size : rows * (rows + (_symmetry == MatrixSymmetry.Symmetric ? 1 : -1)) / 2;
    }

    private bool TryReadData(out ReadOnlySpan<byte> line)
    {
        while (input.TryReadLine(out line))
        {
            if (Words.Trim(line) is [not (byte)'%', ..])
            {
                return true;
            }
        }

        return false;
    }

    private int ReadIndex(scoped ref ReadOnlySpan<byte> line, int count, string what)
    {
        ReadOnlySpan<byte> word = Words.Next(ref line);

        // Tables of triplets are often saved with one number format for all three columns.
        return Number.TryParse(word, out double index) && double.IsInteger(index) && index >= 1 && index <= count
            ? (int)index - 1
            : throw input.Error($"the {what} must be a whole number from 1 to {count}, not {Show(word)}");
    }

    private void ExpectEnd(ReadOnlySpan<byte> line)
    {
        if (Words.Next(ref line) is [not (byte)'%', ..] word)
        {
            throw input.Error($"the line has more numbers than the banner allows, starting with {Show(word)}");
        }
    }

    private void Add(int row, int column, double value)
    {
        _entries.Add(row, column, value);
        bool skew = _symmetry == MatrixSymmetry.SkewSymmetric;
        if (skew && row == column && value != 0)
        {
            throw input.Error("a skew-symmetric matrix must have zeros on its diagonal");
        }

        if (_symmetry != MatrixSymmetry.General && row != column)
        {
            int triangle = Math.Sign(row - column);
            _triangle = _triangle != -triangle ? triangle : throw input.Error("entries lie on both sides of the diagonal; list one triangle, or say 'general'");
            _entries.Add(column, row, skew ? -value : value);
        }
    }
}
