namespace HpcSaddle.Formats;

/// <summary>Matrix entries as they are read. Storage grows with them, never with a size that the file declares.</summary>
internal sealed class Triplets(TextInput input)
{
    private int[] _rows = new int[256], _columns = new int[256];
    private double[] _values = new double[256];

    public int Count { get; private set; }

    public Span<int> Columns => _columns.AsSpan(0, Count);

    public void Add(int row, int column, double value)
    {
        if (Count == _values.Length)
        {
            Limits.CheckEntries(input, Count);
            int capacity = Math.Min(2 * Count, Limits.Entries);
            Array.Resize(ref _rows, capacity);
            Array.Resize(ref _columns, capacity);
            Array.Resize(ref _values, capacity);
        }

        _rows[Count] = row;
        _columns[Count] = column;
        _values[Count++] = value;
    }

    /// <summary>Builds the matrix, summing duplicates.</summary>
    public CsrMatrix<double> ToMatrix(int rows, int columns)
    {
        try
        {
            return CsrMatrix.FromTriplets<double>(rows, columns, _rows.AsSpan(0, Count), Columns, _values.AsSpan(0, Count));
        }
        catch (ArgumentException overflow) when (overflow.ParamName == "values")
        {
            throw input.Error("entries that share a row and a column overflow when they are summed");
        }
    }
}
