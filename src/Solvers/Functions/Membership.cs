namespace HpcSaddle.Solvers;

/// <summary>The value of a set at a point, from how far the point is outside it.</summary>
internal static class Membership
{
    /// <summary>0 if the excess is within rounding of the size (or of 1, for a size of 0), NaN for NaN, else infinity.</summary>
    public static double Value<T>(double excess, double size) =>
        excess <= Precision.RootEpsilon<T>() * (size == 0 ? 1 : size) && excess < double.PositiveInfinity ? 0
        : double.IsNaN(excess) ? excess : double.PositiveInfinity;

    /// <summary>Refuses a function that is known to be no set. A user's class is taken at its word.</summary>
    public static void RequireSet<T>(ProxFunction<T> set)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(set);
        if (set is { IsSet: false, Dimension: > 0 })
        {
            Guard.Throw(nameof(set), "is a cost, not a set. To bound a norm, pass a ball such as Prox.L1Ball");
        }
    }

    /// <summary>Whether f, or its conjugate, is a set once linear'x is added. That is unknown if the term may cancel one within f.</summary>
    public static bool? IsSetOnceTilted<T>(ProxFunction<T> f, bool conjugate, ReadOnlySpan<T> linear)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        (conjugate ? f.ConjugateIsSet : f.IsSet) is var isSet && (isSet is null || Reduction.MaxNorm(linear) == 0) ? isSet
        : isSet == false && MayBeLinear(f, conjugate) ? null
        : false;

    private static bool MayBeLinear<T>(ProxFunction<T>? f, bool conjugate)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        f is ConjugateFunction<T> or SeparableSum<T> or DiagonalQuadraticFunction<T>
        || (conjugate ? f is ShiftedFunction<T> or BoxSet<T> or AffineSet<T> or LinearSet<T> : f is TiltedFunction<T>)
        || (f is not null && MayBeLinear(f.Wrapped, conjugate));

    /// <summary>Whether a projection has left a point where it was, but for rounding beside the point and any offset.</summary>
    public static bool IsSame<T>(ReadOnlySpan<T> point, ReadOnlySpan<T> projected, ReadOnlySpan<T> offset = default)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Reduction.Distance(point, projected)
        <= (4 * Precision.Epsilon<T>() * (Reduction.Norm(point) + Reduction.Norm(offset))) + (typeof(T) == typeof(float) ? 1e-22 : 1e-90);

    /// <summary>Whether the rounding of a move this long could leave a point of size 1 outside its set.</summary>
    public static bool IsFar<T>(double move) => move * Precision.RootEpsilon<T>() > 0.01;

    /// <summary>Whether a projection came from so far that it should be repeated, and repeating still gains digits.</summary>
    public static bool ShouldRepeat<T>(double move, double lastMove) => IsFar<T>(move) && move < 0.01 * lastMove;

    /// <summary>
    /// f(point - offset), or its conjugate. The point has the rounding of the offset, which f knows nothing of, so a point that
    /// is outside by no more than that takes the value of the nearest one inside.
    /// </summary>
    public static double Shifted<T>(ProxFunction<T> f, bool conjugate, ReadOnlySpan<T> point, ReadOnlySpan<T> offset, Span<T> scratch)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Span<T> moved = scratch[..f.Dimension], rest = scratch[f.Dimension..];
        Elementwise.Combine(T.One, point, -T.One, offset, moved);
        double value = conjugate ? f.ConjugateValue(moved, rest) : f.Value(moved, rest);
        if (value != double.PositiveInfinity || Reduction.MaxNorm(offset) == 0)
        {
            return value;
        }

        // So short a step only projects, even under a barrier, which pushes by the root of the step.
        double epsilon = Precision.Epsilon<T>(), digit = epsilon * Math.Min(1, Reduction.MaxNorm(offset)), squares = 0, excused = 0;
        T step = (epsilon * digit * digit).To<T>();
        if (conjugate)
        {
            f.ApplyConjugate(moved, step, moved, rest, null);
        }
        else
        {
            f.Apply(moved, step, moved, rest, null);
        }

        // The gap is normal to a plane that bounds the domain. Can rounding, entry by entry, reach across that plane?
        for (int i = 0; i < moved.Length; i++)
        {
            double gap = T.Abs(point[i] - offset[i] - moved[i]).ToDouble();
            squares += gap * gap;
            excused += gap * 4 * epsilon * (T.Abs(point[i]).ToDouble() + T.Abs(offset[i]).ToDouble());
        }

        return !(squares <= excused) ? value : conjugate ? f.ConjugateValue(moved, rest) : f.Value(moved, rest);
    }
}
