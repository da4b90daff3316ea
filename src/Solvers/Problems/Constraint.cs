namespace HpcSaddle.Solvers;

/// <summary>Builds constraints that tie a player's blocks together. Each has one multiplier per row.</summary>
public static partial class Constraint
{
    /// <summary>Av = b.</summary>
    public static Constraint<T> Equal<T>(LinearOperator<T> matrix, ReadOnlySpan<T> rightHandSide)
        where T : unmanaged, IFloatingPointIeee754<T> => new(ConstraintKind.Equal, matrix, rightHandSide);

    /// <summary>Av &lt;= b.</summary>
    public static Constraint<T> LessOrEqual<T>(LinearOperator<T> matrix, ReadOnlySpan<T> rightHandSide)
        where T : unmanaged, IFloatingPointIeee754<T> => new(ConstraintKind.LessOrEqual, matrix, rightHandSide);

    /// <summary>Av &gt;= b.</summary>
    public static Constraint<T> GreaterOrEqual<T>(LinearOperator<T> matrix, ReadOnlySpan<T> rightHandSide)
        where T : unmanaged, IFloatingPointIeee754<T> => new(ConstraintKind.GreaterOrEqual, matrix, rightHandSide);

    /// <summary>Av - b lies in a set, such as a cone or a ball, whose prox is its projection.</summary>
    /// <exception cref="ArgumentException">The set is one of the library's functions, and a cost rather than a set.</exception>
    public static Constraint<T> InSet<T>(LinearOperator<T> matrix, ReadOnlySpan<T> rightHandSide, ProxFunction<T> set)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(matrix);
        Membership.RequireSet(set);
        if (set.Dimension != matrix.Rows)
        {
            Guard.Throw(nameof(set), $"has {set.Dimension} variables, but the matrix has {matrix.Rows} rows");
        }

        return new(ConstraintKind.InSet, matrix, rightHandSide, set);
    }

    /// <summary>All of the player's variables together lie in a set, besides each block lying in its own.</summary>
    public static Constraint<T> InSet<T>(ProxFunction<T> set)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(set);
        return Derived(new IdentityOperator<T>(set.Dimension), new T[Guard.Fits(set.Dimension, nameof(set), "rows")], set);
    }

    /// <summary>Av - b lies in a set, for an A that the user did not give.</summary>
    private static Constraint<T> Derived<T>(LinearOperator<T> matrix, ReadOnlySpan<T> rightHandSide, ProxFunction<T> set)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Constraint<T> constraint = InSet(matrix, rightHandSide, set);
        constraint.SplitsByColumns = false;
        return constraint;
    }
}
