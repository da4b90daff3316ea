namespace HpcSaddle.Modeling;

/// <summary>
/// A convex function, with each of the ways in which a solver can reach it: its prox, its gradient, and constraints that describe
/// its epigraph. A concave function is the negative of one.
/// </summary>
internal sealed partial record Atom(string Name, Trend Trend)
{
    /// <summary>The entries that give one value.</summary>
    public int Group { get; init; } = 1;

    /// <summary>Whether it is a function of single entries.</summary>
    public bool IsEntrywise { get; init; }

    /// <summary>Null if it is that of the argument.</summary>
    public Sign? Sign { get; init; } = Modeling.Sign.NonNegative;

    /// <summary>Finds its sign, where the parts of the argument tell more than the whole.</summary>
    public Func<Rules, Sign>? SignBy { get; init; }

    public Degree Degree { get; init; } = Degree.General;

    /// <summary>Whether f(t x) = t f(x) for t &gt;= 0, so that a weight may move into the argument.</summary>
    public bool IsHomogeneous { get; init; }

    /// <summary>Whether <see cref="Function"/> takes any number of groups.</summary>
    public bool IsBatched { get; init; }

    /// <summary>Whether it is finite only for x &gt;= 0, which a gradient step would not respect.</summary>
    public bool HasDomain { get; init; }

    /// <summary>The sum of its values on so many entries, from the catalogue.</summary>
    public Func<int, ProxFunction<double>>? Function { get; init; }

    /// <summary>The same with a weight for each entry.</summary>
    public Func<double[], ProxFunction<double>>? WeightedFunction { get; init; }

    /// <summary>The set of so many entries in which each value is at most a radius.</summary>
    public Func<int, double, BlockSet<double>>? Ball { get; init; }

    /// <summary>Computes the values. Without it they come from <see cref="Function"/>.</summary>
    public Action<ReadOnlySpan<double>, Span<double>>? Values { get; init; }

    /// <summary>From the argument and the values, the derivative by each entry. Null where there are kinks.</summary>
    public Action<ReadOnlySpan<double>, ReadOnlySpan<double>, Span<double>>? Slopes { get; init; }

    /// <summary>If each value is the largest of some affine pieces: all the pieces of an affine vector, value by value.</summary>
    public Func<Expression, Expression>? Pieces { get; init; }

    /// <summary>If it is a V about 0, how steeply it rises on the right and on the left.</summary>
    public (double Right, double Left)? Kink { get; init; }

    /// <summary>If it is the least value of other atoms over some new variables, which the second argument makes: those atoms.</summary>
    public Func<Expression, Func<Shape, Variable>, Expression>? InSimplerAtoms { get; init; }

    /// <summary>Otherwise, constraints that say f(x) &lt;= t for affine vectors x and t, given a maker of new variables.</summary>
    public Func<Expression, Expression, Func<Shape, Variable>, Relation[]>? Epigraph { get; init; }

    /// <summary>Whether a gradient method can take it anywhere.</summary>
    public bool IsSmooth => Slopes is not null && !HasDomain;

    /// <summary>Only for data, since it is not convex.</summary>
    public static Atom Reciprocal { get; } = new("1 / ", Trend.None)
    {
        IsEntrywise = true,
        Sign = null,
        Values = TensorPrimitives.Reciprocal,
    };

    private static Constant Like(Expression x, double value) => Constant.Filled(x.Shape, value);
}

/// <summary>Which way a function goes as its argument grows.</summary>
internal enum Trend
{
    None,
    Rising,
    Falling,
    AwayFromZero,
}
