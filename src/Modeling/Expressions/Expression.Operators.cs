using System.ComponentModel;

namespace HpcSaddle.Modeling;

public abstract partial class Expression
{
    /// <summary>The sum. Here and in the other operators a scalar stands for all entries, and a vector for each row of a matrix.</summary>
    public static Expression operator +(Expression left, Expression right) => WeightedSum.Of(left, 1, right);

    /// <summary>The difference.</summary>
    public static Expression operator -(Expression left, Expression right) => WeightedSum.Of(left, -1, right);

    /// <summary>The negative.</summary>
    public static Expression operator -(Expression value) => WeightedSum.Of(-1, value);

    /// <summary>A multiple.</summary>
    public static Expression operator *(double left, Expression right) => WeightedSum.Of(left, right);

    /// <summary>A multiple.</summary>
    public static Expression operator *(Expression left, double right) => WeightedSum.Of(right, left);

    /// <summary>The matrix product if one side is a matrix and the other no scalar; otherwise entry by entry.</summary>
    public static Expression operator *(Expression left, Expression right) =>
        (Given(left).Shape.Rank, Given(right).Shape.Rank) is (2, > 0) or ( > 0, 2) ? MatrixProduct.Of(left, right) : Product.Of(left, right);

    /// <summary>
    /// An operator times a vector, or times all the entries of a matrix. It is kept, not copied, and a solver reads a stored one when
    /// it is created.
    /// </summary>
    public static Expression operator *(LinearOperator<double> left, Expression right) => OperatorProduct.Of(left, right);

    /// <summary>The quotient, entry by entry. The divisor may hold parameters, but no variables.</summary>
    public static Expression operator /(Expression left, Expression right) => Given(right).Roles == Roles.None
        ? Product.Of(left, AtomCall.Of(Atom.Reciprocal, right))
        : throw new ModelException($"{left} is divided by {right}, but a divisor may not depend on variables.");

    /// <summary>The constraint that each entry is at most the right side's.</summary>
    public static Relation operator <=(Expression left, Expression right) => new(left, Comparison.AtMost, right);

    /// <summary>The constraint that each entry is at least the right side's.</summary>
    public static Relation operator >=(Expression left, Expression right) => new(left, Comparison.AtLeast, right);

    /// <summary>The constraint that the sides are equal. To test for null, write <c>is null</c>.</summary>
    public static Relation operator ==(Expression left, Expression right) => new(left, Comparison.Equal, right);

    /// <summary>C# requires it beside ==.</summary>
    [Obsolete("A constraint cannot say !=, which is not convex. To test for null, write 'is not null'.", error: true)]
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static Relation operator !=(Expression left, Expression right) => throw new NotSupportedException();

    /// <summary>The constraint that the entries lie in a set of the <see cref="Prox"/> catalogue, or in one of your own. It is kept, not copied.</summary>
    public Relation In(ProxFunction<double> set)
    {
        Membership.RequireSet(set);
        return set.Dimension == Length
            ? new(this, set)
            : throw new ModelException($"{this} is {Shape}, but its set has {set.Dimension} entries.");
    }

    internal static Expression Given(Expression value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value ?? throw new ArgumentNullException(name);

    /// <summary>Both sides in one shape.</summary>
    internal static (Expression Left, Expression Right) Align(Expression left, string symbol, Expression right) =>
        Given(left).Shape == Given(right).Shape ? (left, right)
        : right.SpreadsOver(left.Shape) ? (left, right.Spread(left.Shape))
        : left.SpreadsOver(right.Shape) ? (left.Spread(right.Shape), right)
        : throw new ModelException($"In {left} {symbol} {right}, the left side is {left.Shape} and the right {right.Shape}.");

    private bool SpreadsOver(Shape shape) => Length == 1 ? shape.Length != 1 || shape.Rank > Shape.Rank : Shape.Rank == 1 && shape.Rank == 2 && shape.Columns == Length;

    private Expression Spread(Shape shape) => Length == 1
        ? new Slice(shape, this, start: 0, stride: 0).Finish()
        : Composite.Of(Printer.Plain, [this], Pick(shape, k => k % Length));
}
