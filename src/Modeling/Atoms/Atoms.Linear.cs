using static HpcSaddle.Modeling.Expression;

namespace HpcSaddle.Modeling;

/// <summary>
/// The functions and sets that a model is written with; take them with <c>using static</c>. A function of single entries keeps its
/// argument's shape. The others take all the entries of a vector or a matrix, and give a scalar.
/// </summary>
public static partial class Atoms
{
    /// <summary>Plain numbers as an expression, so that the operators apply: <c>0.2 * Data(limits)</c>.</summary>
    public static Expression Data(Expression values) => Given(values);

    /// <summary>The sum of all entries.</summary>
    public static Expression Sum(Expression x) =>
        Given(x) is AtomCall { Length: > 0 } call && call.Atom == Atom.Square ? SumSquares(call.Operands[0]) : Total(x);

    /// <summary>The sum of expressions of one shape; 0 if there are none.</summary>
    public static Expression Sum(IEnumerable<Expression> terms) => Guard.Copy(terms).DefaultIfEmpty(0).Aggregate((sum, term) => sum + term);

    /// <summary>The mean of all entries.</summary>
    public static Expression Mean(Expression x) => Given(x).Length == 0
        ? throw new ModelException($"Mean({x}) has no value, since its argument is empty.")
        : Composite.Of(nameof(Mean), [x], Weigh(Constant.Filled(x.Shape, 1.0 / x.Length), x));

    /// <summary>The sum of each row of a matrix.</summary>
    public static Expression RowSums(Expression x) =>
        Composite.Of(nameof(RowSums), [Given(x)], x * Constant.Filled(Shape.Vector(x.Matrix.Columns), 1));

    /// <summary>The sum of each column of a matrix.</summary>
    public static Expression ColumnSums(Expression x) =>
        Composite.Of(nameof(ColumnSums), [Given(x)], Constant.Filled(Shape.Vector(x.Matrix.Rows), 1) * x);

    /// <summary>
    /// The inner product of two vectors or matrices. With a player on each side it is bilinear, or a saddle function if a convex
    /// or concave side meets one of known sign.
    /// </summary>
    public static Expression Dot(Expression a, Expression b)
    {
        (Expression left, Expression right) = Align(a, "and", b);
        if (a.Length != b.Length && Math.Min(a.Length, b.Length) != 1)
        {
            throw new ModelException($"Dot({a}, {b}) has {a.Shape} and {b.Shape}. A matrix times a vector is written with *.");
        }

        return ReferenceEquals(a, b) ? SumSquares(a) : Composite.Of(
            nameof(Dot),
            [a, b],
            left.Roles == Roles.None ? Weigh(left, right) : right.Roles == Roles.None ? Weigh(right, left) : Sum(Product.Of(left, right)));
    }

    /// <summary>The product entry by entry, of matrices too.</summary>
    public static Expression Multiply(Expression a, Expression b) => Product.Of(a, b);

    /// <summary>The entries of all parts as one vector.</summary>
    public static Expression Concat(params IEnumerable<Expression> parts) => Concatenation.Of(parts);

    /// <summary>The matrix that has these vectors, or the rows of these matrices, as its rows.</summary>
    public static Expression Stack(params IEnumerable<Expression> rows)
    {
        Expression[] parts = Guard.Copy(rows);
        int[] widths = [.. parts.Select(part => part.Shape.Rank == 2 ? part.Columns : part.Length).Distinct()];
        return widths is [> 0 and int width] && Concat(parts) is var all
            ? Composite.Of(nameof(Stack), parts, all.Reshape(all.Length / width, width))
            : throw new ModelException($"Stack needs rows of one length, but has [{string.Join(", ", widths)}].");
    }

    /// <summary>Each entry of a vector, or each row of a matrix, less the one before.</summary>
    public static Expression Diff(Expression x) => Composite.Of(nameof(Diff), [Given(x)], x[1..] - x[..^1]);

    /// <summary>The diagonal of a matrix.</summary>
    public static Expression Diagonal(Expression x) =>
        Composite.Of(nameof(Diagonal), [Given(x)], new Slice(Shape.Vector(Math.Min(x.Rows, x.Matrix.Columns)), x, 0, x.Columns + 1).Finish());

    private static Expression Weigh(Expression weights, Expression x) => MatrixProduct.Of(weights.Flatten(), x.Flatten());

    private static Expression Total(Expression x) => Composite.Of(nameof(Sum), [x], Weigh(Constant.Filled(x.Shape, 1), x));
}
