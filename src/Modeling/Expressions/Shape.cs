namespace HpcSaddle.Modeling;

/// <summary>A scalar has rank 0, a vector rank 1 and one column, and a matrix rank 2.</summary>
internal readonly record struct Shape(int Rank, int Rows, int Columns)
{
    public static Shape Scalar => new(0, 1, 1);

    public int Length => Rows * Columns;

    public static Shape Vector(long length)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        return new(1, Guard.Fits(length, nameof(length)), 1);
    }

    public static Shape Matrix(int rows, int columns)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        Guard.Fits((long)rows * columns, nameof(rows), "entries with these columns");
        return new(2, rows, columns);
    }

    /// <summary>The index of an entry as one would write it; empty for a scalar.</summary>
    public string Subscript(int entry) => Rank switch
    {
        0 => "",
        1 => Invariant($"[{entry}]"),
        _ => Invariant($"[{entry / Columns}, {entry % Columns}]"),
    };

    public override string ToString() => Rank switch
    {
        0 => "a scalar",
        1 => Invariant($"a vector of {Rows}"),
        _ => Invariant($"a {Rows} x {Columns} matrix"),
    };
}
