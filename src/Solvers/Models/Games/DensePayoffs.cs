using CommunityToolkit.HighPerformance;

namespace HpcSaddle.Solvers;

/// <summary>
/// The normalised payoffs of a dense game, or those among some of its strategies, as a method multiplies by them. It may
/// store and multiply in float for a solver in double, which halves the memory that a product reads.
/// </summary>
internal sealed class DensePayoffs<T>(GameData<T> data) : LinearOperator<T>(data.Rows, data.Columns)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int[] _rowOrder = new int[data.Rows], _columnOrder = new int[data.Columns];

    // These hold entries of T or of float.
    private readonly Buffer<T> _values = new(Guard.Fits((long)data.Rows * Padded<T>(data.Columns), "payoffs"), zeroed: false);
    private readonly Buffer<T> _byColumn = new(Padded<T>(data.Columns)), _byRow = new(data.Rows);

    public GameData<T> Data { get; } = data;

    /// <summary>The game's row for each row here.</summary>
    public ReadOnlySpan<int> RowOrder => _rowOrder.AsSpan(0, Rows);

    /// <summary>The game's column for each column here.</summary>
    public ReadOnlySpan<int> ColumnOrder => _columnOrder.AsSpan(0, Columns);

    /// <summary>Takes the present payoffs of the kept strategies; empty keeps all. If cancelled, it must be called again.</summary>
    public void Select(ReadOnlySpan<bool> rows, ReadOnlySpan<bool> columns, CancellationToken cancellation)
    {
        (Rows, Columns) = (List(rows, _rowOrder), List(columns, _columnOrder));
        if (Data.FitsFloat)
        {
            Fill<float>(cancellation);
        }
        else
        {
            Fill<T>(cancellation);
        }
    }

    protected override void MultiplyCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team)
    {
        if (Data.FitsFloat)
        {
            MultiplyAs<float>(x, y, team);
        }
        else
        {
            MultiplyAs<T>(x, y, team);
        }
    }

    protected override void MultiplyTransposedCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team)
    {
        if (Data.FitsFloat)
        {
            MultiplyTransposedAs<float>(x, y, team);
        }
        else
        {
            MultiplyTransposedAs<T>(x, y, team);
        }
    }

    private static int List(ReadOnlySpan<bool> kept, Span<int> order)
    {
        int count = 0;
        for (int i = 0; i < order.Length; i++)
        {
            order[count] = i;
            count += kept.IsEmpty || kept[i] ? 1 : 0;
        }

        return count;
    }

    /// <summary>Rows fill whole cache lines, so that every load is aligned and no loop has a tail.</summary>
    private static int Padded<TStored>(int length) => typeof(TStored) == typeof(float) ? (length + 15) & ~15 : (length + 7) & ~7;

    /// <summary>Some entries of a buffer that is read as the stored type. The start is even.</summary>
    private static Span<TStored> View<TStored>(Buffer<T> buffer, int start, int length)
        where TStored : unmanaged => typeof(TStored) == typeof(T)
        ? MemoryMarshal.Cast<T, TStored>(buffer.Slice(start, length))
        : MemoryMarshal.Cast<T, TStored>(buffer.Slice(start / 2, (length + 1) / 2))[..length];

    private ReadOnlySpan2D<TStored> Matrix<TStored>()
        where TStored : unmanaged =>
        ReadOnlySpan2D<TStored>.DangerousCreate(in View<TStored>(_values, 0, 1)[0], Rows, Padded<TStored>(Columns), pitch: 0);

    [MethodImpl(Compile.Hot)]
    private void Fill<TStored>(CancellationToken cancellation)
        where TStored : unmanaged, IFloatingPointIeee754<TStored>
    {
        ReadOnlySpan<double> exact = ((DenseMatrix<double>)Data.Exact).Values;
        ReadOnlySpan<int> rows = RowOrder, columns = ColumnOrder;
        (int stride, double scale, double middle) = (Padded<TStored>(Columns), Data.Scale, Data.Middle);
        _byColumn.Span.Clear();
        for (int i = 0; i < rows.Length && !cancellation.IsCancellationRequested; i++)
        {
            ReadOnlySpan<double> source = exact.Slice(rows[i] * Data.Columns, Data.Columns);
            Span<TStored> row = View<TStored>(_values, i * stride, stride);
            for (int j = 0; j < columns.Length; j++)
            {
                row[j] = (scale * (source[columns[j]] - middle)).To<TStored>();
            }

            if (Data.Stakes.BarsAny)
            {
                Bar(row, Data.Stakes.Bars(Data.Columns + rows[i]));
            }

            row[columns.Length..].Clear();
        }
    }

    /// <summary>A barred strategy pays a constant, a little worse for its owner than the worst of the safest strategy.</summary>
    [MethodImpl(Compile.Hot)]
    private void Bar<TStored>(Span<TStored> row, bool isRowBarred)
        where TStored : unmanaged, IFloatingPointIeee754<TStored>
    {
        Stakes stakes = Data.Stakes;
        TStored low = ((Data.Scale * (stakes.Maximin - Data.Shift - Data.Middle)) - 0.5).To<TStored>();
        TStored high = ((Data.Scale * (stakes.Minimax - Data.Shift - Data.Middle)) + 0.5).To<TStored>();
        for (int j = 0; j < Columns; j++)
        {
            row[j] = stakes.Bars(_columnOrder[j]) ? (isRowBarred ? TStored.Zero : high) : isRowBarred ? low : row[j];
        }
    }

    [MethodImpl(Compile.Hot)]
    private void MultiplyAs<TStored>(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team)
        where TStored : unmanaged, IFloatingPointIeee754<TStored>
    {
        Span<TStored> byColumn = View<TStored>(_byColumn, 0, Padded<TStored>(Columns)), byRow = View<TStored>(_byRow, 0, Rows);
        Elementwise.Convert(x, byColumn[..Columns]);
        DenseProduct.Multiply(TStored.One, Matrix<TStored>(), byColumn, TStored.Zero, byRow, team);
        Elementwise.Convert<TStored, T>(byRow, y);
    }

    [MethodImpl(Compile.Hot)]
    private void MultiplyTransposedAs<TStored>(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team)
        where TStored : unmanaged, IFloatingPointIeee754<TStored>
    {
        Span<TStored> byColumn = View<TStored>(_byColumn, 0, Padded<TStored>(Columns)), byRow = View<TStored>(_byRow, 0, Rows);
        Elementwise.Convert(x, byRow);
        DenseProduct.MultiplyTransposed(TStored.One, Matrix<TStored>(), byRow, TStored.Zero, byColumn, team);
        Elementwise.Convert<TStored, T>(byColumn[..Columns], y);
        byColumn[Columns..].Clear();
    }
}
