using static HpcSaddle.Modeling.Expression;

namespace HpcSaddle.Modeling;

public static partial class Atoms
{
    /// <summary>The constraint that the entries are nonnegative and add up to 1.</summary>
    public static Relation Simplex(Expression x) => Given(x).In(Prox.Simplex<double>(x.Length));

    /// <summary>The constraint that a matrix is symmetric and positive semidefinite.</summary>
    public static Relation Semidefinite(Expression x) => Given(x).Rows == x.Matrix.Columns
        ? x.In(Prox.SemidefiniteCone<double>(x.Rows))
        : throw new ModelException($"{x} is {x.Shape}, but a semidefinite matrix is square.");

    /// <summary>The constraint y exp(x / y) &lt;= z with y &gt; 0, or its limit, entry by entry.</summary>
    public static Relation ExponentialCone(Expression x, Expression y, Expression z)
    {
        (x, y) = Align(x, "and", y);
        (x, z) = Align(x, "and", z);
        return Concatenation.Interleave(x.Length, x, Align(x, "and", y).Right, z).In(Prox.ExponentialCone<double>(x.Length));
    }

    /// <summary>x² &lt;= 2 u v with u and v nonnegative, entry by entry.</summary>
    internal static Relation InRotatedCones(Expression u, Expression v, Expression x) =>
        Concatenation.Interleave(x.Length, u, v, x).In(Prox.RotatedSecondOrderCones<double>(3 * x.Length, 3));
}

/// <summary>What checking and lowering know of the catalogue's sets.</summary>
internal static class Sets
{
    public static bool IsNonNegative(ProxFunction<double> set) =>
        set is SimplexSet<double> or DivergenceBallSet<double> || (set is BoxSet<double> box && (Facts.SignOf(box.Lower) & Sign.NonNegative) != 0);

    /// <summary>Whether the convexity of a term may rest on the set, so that every iterate must lie in it.</summary>
    public static bool MayGiveCurvature(ProxFunction<double> set) => IsNonNegative(set) || set is SemidefiniteConeSet<double>;

    /// <summary>Whether <see cref="AsLinear"/> can state it.</summary>
    public static bool IsLinear(ProxFunction<double> set) => set is SimplexSet<double> or BoxSet<double>;

    public static Relation[] AsLinear(Expression x, ProxFunction<double> set) => set is SimplexSet<double> simplex
        ? [x >= 0, Atoms.RowSums(x.Reshape(x.Length / simplex.BlockLength, simplex.BlockLength)) == simplex.Radius]
        : [x.Flatten() >= ((BoxSet<double>)set).Lower, x.Flatten() <= ((BoxSet<double>)set).Upper];
}
