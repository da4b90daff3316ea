using static HpcSaddle.Modeling.Expression;

namespace HpcSaddle.Modeling;

public static partial class Atoms
{
    /// <summary>The sum of |x|. Convex.</summary>
    public static Expression Norm1(Expression x) => AtomCall.Of(Atom.Norm1(Given(x).Length), x);

    /// <summary>The Euclidean norm; of a matrix, Frobenius's. Convex.</summary>
    public static Expression Norm2(Expression x) => AtomCall.Of(Atom.Norm2(Given(x).Length), x);

    /// <summary>The largest |x|. Convex.</summary>
    public static Expression NormInf(Expression x) => AtomCall.Of(Atom.NormInf(Given(x).Length), x);

    /// <summary>The Euclidean norm of each row of a matrix. Their sum is the group lasso's penalty. Convex.</summary>
    public static Expression RowNorms(Expression x) =>
        Composite.Of(nameof(RowNorms), [Given(x)], AtomCall.Of(Atom.Norm2(x.Matrix.Columns), x, Shape.Vector(x.Rows)));

    /// <summary>The sum of the singular values of a matrix. Convex.</summary>
    public static Expression NuclearNorm(Expression x) => AtomCall.Of(Atom.NuclearNorm(Given(x).Rows, x.Matrix.Columns), x);

    /// <summary>The largest entry. Convex and rising.</summary>
    public static Expression Max(Expression x) => AtomCall.Of(Atom.Max(Given(x).Length), x);

    /// <summary>The smallest entry. Concave and rising.</summary>
    public static Expression Min(Expression x) => Composite.Of(nameof(Min), [Given(x)], -Max(-x));

    /// <summary>The sum of the largest <paramref name="count"/> entries. Convex and rising.</summary>
    public static Expression SumLargest(Expression x, int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, Given(x).Length);
        return Composite.Of(Invariant($"SumLargest({{0}}, {count})"), [x], AtomCall.Of(Atom.SumLargest(x.Length, count), x));
    }

    /// <summary>The sum of |x[i + 1] - x[i]| over a vector. Convex.</summary>
    public static Expression TotalVariation(Expression x) => Given(x).Shape.Rank == 2
        ? throw new ModelException($"TotalVariation takes a vector, but {x} is {x.Shape}. For an image, add up the RowNorms of its slopes.")
        : AtomCall.Of(Atom.TotalVariation(x.Length), x);

    /// <summary>The logarithm of the sum of exp(x). Convex and rising.</summary>
    public static Expression LogSumExp(Expression x) => AtomCall.Of(Atom.LogSumExp(Given(x).Length), x);

    /// <summary>Minus the sum of x log x, which keeps x at 0 or above. Concave.</summary>
    public static Expression Entropy(Expression x) => Composite.Of(nameof(Entropy), [x], -Sum(XLogX(x)));

    /// <summary>The sum of x log(x / reference) - x + reference, for a positive reference without variables. Convex.</summary>
    public static Expression KullbackLeibler(Expression x, Expression reference)
    {
        (Expression all, Expression each) = Align(x, "and", reference);
        return reference.Roles != Roles.None || (reference is Constant plain && !(TensorPrimitives.Min<double>(plain.Values) > 0))
            ? throw new ModelException($"In KullbackLeibler({x}, {reference}), the reference must be positive data.")
            : Composite.Of(nameof(KullbackLeibler), [x, reference], Sum(XLogX(all)) - Dot(Log(each) + 1, all) + Sum(each));
    }

    /// <summary>The sum of x - counts log x, for counts of 0 or more. It keeps x at 0 or above. Convex.</summary>
    public static Expression Poisson(Expression x, ReadOnlySpan<double> counts)
    {
        Guard.Length(counts, Given(x).Length);
        Guard.NonNegative(counts);
        return AtomCall.Of(Atom.Poisson([.. counts]), x);
    }

    /// <summary>The Euclidean distance to a set of the <see cref="Prox"/> catalogue, or to one of your own. Convex.</summary>
    public static Expression Distance(Expression x, ProxFunction<double> set) => AtomCall.Of(Atom.Distance(Given(x).In(set).Set!), x);

    /// <summary>
    /// Any function of the <see cref="Prox"/> catalogue, such as a Moreau envelope or a conjugate, or one of your own. It is kept, not
    /// copied. Only its prox is known, so it must be a term of the objective. Convex.
    /// </summary>
    public static Expression Cost(ProxFunction<double> function, Expression x)
    {
        ArgumentNullException.ThrowIfNull(function);
        return function.Dimension == Given(x).Length
            ? AtomCall.Of(Atom.Cost(function), x)
            : throw new ModelException($"{x} is {x.Shape}, but its {Printer.NameOf(function)} takes {function.Dimension} entries.");
    }
}
