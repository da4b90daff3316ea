namespace HpcSaddle.Modeling;

/// <summary>A constraint, made by comparing expressions. It holds once it is given to <see cref="Model.Require(Relation)"/>.</summary>
public sealed class Relation
{
    internal Relation(Expression left, Comparison comparison, Expression right)
    {
        Comparison = comparison;
        (Left, Right) = Expression.Align(left, Symbol, right);
    }

    internal Relation(Expression left, ProxFunction<double> set)
    {
        Comparison = Comparison.In;
        Left = Right = left;
        Set = set;
    }

    internal Expression Left { get; }

    internal Expression Right { get; }

    internal Comparison Comparison { get; }

    internal ProxFunction<double>? Set { get; }

    /// <summary>Of a range a &lt;= x &lt;= b, its first half.</summary>
    internal Relation? Before { get; private init; }

    /// <summary>Of a robust constraint, the set of its uncertain variables.</summary>
    internal Relation[]? Uncertainty { get; private init; }

    /// <summary>The side that may not exceed the other.</summary>
    internal Expression Lesser => Comparison == Comparison.AtLeast ? Right : Left;

    internal Expression Greater => Comparison == Comparison.AtLeast ? Left : Right;

    /// <summary>Of a robust constraint: its sides, with a largest of uncertain pieces taken apart, since each piece must hold.</summary>
    internal (Expression Lesser, Expression Greater) RobustSides =>
        Composite.Unwrap(Lesser) is AtomCall { Atom.Pieces: not null } call && (call.Roles & Roles.Uncertain) != 0
            ? call.InPieces(call.Operands[0], Greater)
            : (Lesser, Greater);

    internal Roles Roles => Left.Roles | Right.Roles | (Before?.Roles ?? Roles.None);

    private string Symbol => Comparison switch
    {
        Comparison.AtMost => "<=",
        Comparison.AtLeast => ">=",
        _ => "==",
    };

    /// <summary>The range a &lt;= x &lt;= b.</summary>
    public static Relation operator <=(Relation left, Expression right) => Chain(left, Comparison.AtMost, right);

    /// <summary>The range b &gt;= x &gt;= a.</summary>
    public static Relation operator >=(Relation left, Expression right) => Chain(left, Comparison.AtLeast, right);

    /// <summary>
    /// The robust constraint that this inequality holds for all values of its <see cref="Model.Uncertain(string, int)"/> variables
    /// that meet the given constraints. It must be affine in them, or bound the Abs or Max of what is. Each of its entries holds on its own.
    /// </summary>
    /// <param name="set">Linear constraints, and bounds on norms or quadratic forms. Some point must meet them all.</param>
    public Relation ForAll(params IEnumerable<Relation> set) => Comparison is Comparison.AtMost or Comparison.AtLeast && Uncertainty is null
        ? new(Left, Comparison, Right) { Uncertainty = Guard.Copy(set), Before = Before?.ForAll(set) }
        : throw new ModelException($"{this} cannot be made robust: ForAll takes an inequality, once.");

    /// <summary>The constraint as it was written.</summary>
    public override string ToString() =>
        (Before is null ? "" : $"{Before.Left} {Symbol} ")
        + (Set is null ? $"{Left} {Symbol} {Right}" : $"{Left} in {Printer.NameOf(Set)}")
        + (Uncertainty is null ? "" : $" for all {string.Join<Relation>(", ", Uncertainty)}");

    private static Relation Chain(Relation left, Comparison comparison, Expression right)
    {
        ArgumentNullException.ThrowIfNull(left);
        var range = new Relation(left.Right, comparison, right) { Before = left };
        return left is { Before: null, Uncertainty: null } && left.Comparison == comparison && range.Left.Length == left.Right.Length
            ? range
            : throw new ModelException($"{left} {range.Symbol} {right} is no range: write a <= x <= b, with bounds no longer than x.");
    }
}

internal enum Comparison : byte
{
    AtMost,
    AtLeast,
    Equal,
    In,
}
