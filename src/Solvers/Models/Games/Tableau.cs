using CommunityToolkit.HighPerformance;

namespace HpcSaddle.Solvers;

/// <summary>
/// A dense matrix under Jordan exchanges. A pivot needs only one row and one column, so the updates wait, and are then applied
/// together in one pass at the speed of a matrix product.
/// </summary>
internal sealed class Tableau
{
    private readonly int _mostWaiting;
    private readonly Buffer<double> _entries, _columns, _rows, _weights;
    private int _height, _width, _waiting;

    /// <summary>Makes room for at most this size. Only the pages that are used get touched.</summary>
    public Tableau(int rows, int columns)
    {
        Begin(rows, columns);
        _mostWaiting = Math.Clamp(Math.Min(rows, columns) / 12, 1, 32);
        _entries = new(_height * _width, zeroed: false);
        (_columns, _rows, _weights) = (new(_mostWaiting * _height), new(_mostWaiting * _width), new(_mostWaiting));
    }

    public static long EntryCount(int rows, int columns) => (long)Padded(rows, OuterProduct.TileRows) * Padded(columns, OuterProduct.TileColumns);

    /// <summary>Takes a new size. Each row must then be written, through <see cref="NewRow"/>.</summary>
    public void Begin(int rows, int columns)
    {
        (_height, _width, _waiting) = (Padded(rows, OuterProduct.TileRows), Padded(columns, OuterProduct.TileColumns), 0);
        if (_entries.Length > 0)
        {
            _entries[(rows * _width)..(_height * _width)].Clear();
        }
    }

    public Span<double> NewRow(int row, int length)
    {
        _entries.Slice((row * _width) + length, _width - length).Clear();
        return _entries.Slice(row * _width, length);
    }

    /// <summary>The present entries of a column, followed by zeros. It stays valid until the next pivot or column.</summary>
    [MethodImpl(Compile.Hot)]
    public ReadOnlySpan<double> Column(int column)
    {
        Span<double> result = _columns.Slice(_waiting * _height, _height), entries = _entries;
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = entries[(i * _width) + column];
        }

        return BringUpToDate(result, _columns, _rows[column..], _width);
    }

    /// <summary>The same for a row.</summary>
    public ReadOnlySpan<double> Row(int row)
    {
        Span<double> result = _rows.Slice(_waiting * _width, _width);
        _entries.Slice(row * _width, _width).CopyTo(result);
        return BringUpToDate(result, _rows, _columns[row..], _height);
    }

    /// <summary>Exchanges the row and the column that were last read, which uses them up.</summary>
    [MethodImpl(Compile.Hot)]
    public void Pivot(int row, int column, WorkerTeam? team)
    {
        // The pivot's row and column become 0 first, so that the update alone gives their new entries and nothing cancels.
        Span<double> entries = _entries, columns = _columns, rows = _rows;
        entries.Slice(row * _width, _width).Clear();
        for (int i = 0; i < _height; i++)
        {
            entries[(i * _width) + column] = 0;
        }

        for (int k = 0; k < _waiting; k++)
        {
            columns[(k * _height) + row] = rows[(k * _width) + column] = 0;
        }

        Span<double> own = rows.Slice(_waiting * _width, _width);
        double inverse = 1 / own[column];
        own[column] = 1;
        Elementwise.Scale(inverse, own, own);
        columns[(_waiting * _height) + row] = -1;
        if (++_waiting == _mostWaiting)
        {
            OuterProduct.Subtract(columns, rows, _waiting, entries, _height, _width, team);
            _waiting = 0;
        }
    }

    private static int Padded(int length, int multiple) => (length + multiple - 1) / multiple * multiple;

    /// <summary>Subtracts the waiting updates from a line: the earlier lines of its kind, each times its entry of the other kind.</summary>
    [MethodImpl(Compile.Inline)]
    private Span<double> BringUpToDate(Span<double> line, Span<double> earlier, ReadOnlySpan<double> across, int stride)
    {
        if (_waiting > 0)
        {
            Span<double> weights = _weights[.._waiting];
            for (int k = 0; k < weights.Length; k++)
            {
                weights[k] = across[k * stride];
            }

            DenseProduct.MultiplyTransposed<double>(-1, ReadOnlySpan2D<double>.DangerousCreate(in earlier[0], _waiting, line.Length, pitch: 0), weights, 1, line);
        }

        return line;
    }
}
