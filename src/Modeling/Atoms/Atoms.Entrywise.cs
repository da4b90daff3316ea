using static HpcSaddle.Modeling.Expression;

namespace HpcSaddle.Modeling;

public static partial class Atoms
{
    /// <summary>|x|. Convex.</summary>
    public static Expression Abs(Expression x) => AtomCall.Of(Atom.Abs, x);

    /// <summary>max(x, 0). Convex and rising.</summary>
    public static Expression Pos(Expression x) => AtomCall.Of(Atom.Pos, x);

    /// <summary>The larger of two, entry by entry. Convex and rising.</summary>
    public static Expression Max(Expression a, Expression b)
    {
        (Expression left, Expression right) = Align(a, "and", b);
        Atom larger = Atom.Max(2) with { SignBy = rules => Facts.SignOfLarger(rules.Of(left).Sign, rules.Of(right).Sign) };
        return Composite.Of(
            nameof(Max),
            [a, b],
            left is Constant { Uniform: 0 } ? Pos(right)
            : right is Constant { Uniform: 0 } ? Pos(left)
            : AtomCall.Of(larger, Concatenation.Interleave(left.Length, left, right), left.Shape));
    }

    /// <summary>The smaller of two, entry by entry. Concave and rising.</summary>
    public static Expression Min(Expression a, Expression b) => Composite.Of(nameof(Min), [Given(a), Given(b)], -Max(-a, -b));

    /// <summary>x². Convex.</summary>
    public static Expression Square(Expression x) => AtomCall.Of(Atom.Square, x);

    /// <summary>The square root, which keeps x at 0 or above. Concave and rising.</summary>
    public static Expression Sqrt(Expression x) => Composite.Of(nameof(Sqrt), [x], -AtomCall.Of(Atom.MinusSqrt, x));

    /// <summary>e to the x. Convex and rising.</summary>
    public static Expression Exp(Expression x) => AtomCall.Of(Atom.Exp, x);

    /// <summary>The natural logarithm, which keeps x above 0. Concave and rising.</summary>
    public static Expression Log(Expression x) => Composite.Of(nameof(Log), [x], -AtomCall.Of(Atom.MinusLog, x));

    /// <summary>x log x, which keeps x at 0 or above. Convex.</summary>
    public static Expression XLogX(Expression x) => AtomCall.Of(Atom.XLogX, x);

    /// <summary>log(1 + exp(x)). Convex and rising. The loss of a margin m is <c>Logistic(-m)</c>.</summary>
    public static Expression Logistic(Expression x) => AtomCall.Of(Atom.Logistic, x);

    /// <summary>max(0, 1 - margin). Convex and falling.</summary>
    public static Expression Hinge(Expression margin) => Composite.Of(nameof(Hinge), [Given(margin)], Pos(1 - margin));

    /// <summary>max(0, 1 - margin)². Convex and falling.</summary>
    public static Expression SquaredHinge(Expression margin) => AtomCall.Of(Atom.SquaredHinge, margin);

    /// <summary>x² / 2 where |x| &lt;= width, and width (|x| - width / 2) beyond. Convex.</summary>
    public static Expression Huber(Expression x, double width)
    {
        Guard.Positive(width);
        return Composite.Of($"Huber({{0}}, {Constant.Print(width)})", [x], AtomCall.Of(Atom.Huber(width), x));
    }

    /// <summary>max(level x, (level - 1) x), the loss of a residual in quantile regression, for a level from 0 to 1. Convex.</summary>
    public static Expression Quantile(Expression x, double level)
    {
        Guard.NonNegative(level);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(level, 1);
        return Composite.Of($"Quantile({{0}}, {Constant.Print(level)})", [x], AtomCall.Of(Atom.Quantile(level), x));
    }
}
