namespace HpcSaddle.Modeling;

public abstract partial class Expression
{
    /// <summary>An entry of a vector, or a row of a matrix.</summary>
    public Expression this[Index index] => Shape.Rank == 2 ? this[index, ..] : new Slice(Shape.Scalar, this, Place(index, Rows), 1).Finish();

    /// <summary>Consecutive entries of a vector, or rows of a matrix.</summary>
    public Expression this[Range range] => Shape.Rank == 2 ? this[range, ..] : Run(range, Rows, 0, 1);

    /// <summary>The entries at these places, which count row by row in a matrix and may repeat.</summary>
    public Expression this[ReadOnlySpan<int> places]
    {
        get
        {
            int[] copy = [.. places];
            return Composite.Of("{0}[...]", [this], Pick(Shape.Vector(copy.Length), k => Place(copy[k], Length)));
        }
    }

    /// <summary>An entry of a matrix.</summary>
    public Expression this[Index row, Index column] =>
        new Slice(Shape.Scalar, this, (Place(row, Rows) * Matrix.Columns) + Place(column, Columns), 1).Finish();

    /// <summary>Part of a row, as a vector.</summary>
    public Expression this[Index row, Range columns] => Run(columns, Matrix.Columns, Place(row, Rows) * Columns, 1);

    /// <summary>Part of a column, as a vector.</summary>
    public Expression this[Range rows, Index column] => Run(rows, Rows, Place(column, Matrix.Columns), Columns);

    /// <summary>A block of a matrix.</summary>
    public Expression this[Range rows, Range columns]
    {
        get
        {
            (int top, int height) = Place(rows, Rows);
            (int left, int width) = Place(columns, Matrix.Columns);
            Expression block = Pick(Shape.Matrix(height, width), k => ((top + (k / width)) * Columns) + left + (k % width));
            return Composite.Of(Invariant($"{{0}}[{top}..{top + height}, {left}..{left + width}]"), [this], block);
        }
    }

    /// <summary>Its shape, which must be that of a matrix.</summary>
    internal Shape Matrix => Shape.Rank == 2 ? Shape : throw new ModelException($"{this} is {Shape}, but is used as a matrix.");

    /// <summary>The transpose of a matrix. A vector stands for a row or a column as a product needs, so it stays as it is.</summary>
    public Expression Transpose() => Shape.Rank < 2
        ? this
        : Composite.Of("{0}'", [this], Pick(Shape.Matrix(Columns, Rows), k => (k % Rows * Columns) + (k / Rows)));

    /// <summary>The same entries, row by row, as a matrix.</summary>
    public Expression Reshape(int rows, int columns) => Shape.Matrix(rows, columns) is var shape && shape.Length == Length
        ? As(shape)
        : throw new ModelException($"{this} is {Shape}, and cannot become {shape}.");

    /// <summary>The entries, row by row, as a vector.</summary>
    public Expression Flatten() => As(Shape.Vector(Length));

    internal Expression As(Shape shape) => shape == Shape ? this : new Composite(shape, Printer.Plain, [this], this).Finish();

    /// <summary>Entry k of the result is entry place(k) of this.</summary>
    internal Expression Pick(Shape shape, Func<int, int> place) => OperatorProduct.Sums(shape, this, 1, (k, _) => place(k));

    private Expression Run(Range range, int count, int first, int stride)
    {
        (int start, int length) = Place(range, count);
        return new Slice(Shape.Vector(length), this, first + (start * stride), stride).Finish();
    }

    private int Place(Index index, int count) => index.GetOffset(count) is var place && (uint)place < (uint)count
        ? place
        : throw new ModelException($"{this} is {Shape}, and has no index {index}.");

    private (int Start, int Length) Place(Range range, int count) =>
        (range.Start.GetOffset(count), range.End.GetOffset(count)) is var (start, end) && start >= 0 && start <= end && end <= count
            ? (start, end - start)
            : throw new ModelException($"{this} is {Shape}, and has no range {range}.");
}
