namespace HpcSaddle.Solvers;

/// <summary>
/// f*(y) from the prox and the value of f, by the proximal-point method on f(x) - y'x with growing steps t:
/// <code>
/// x' = prox of t f at (x + t y),   g = y + (x - x') / t,   f*(g) = g'x' - f(x')
/// </code>
/// The last holds since g is a subgradient at x'. The miss |g - y| tends to the distance from y to the domain of f*.
/// </summary>
internal static class ConjugateSearch
{
    private const int Growth = 16, Nudges = 16;

    /// <summary>A miss that falls by a smaller share in each step would not reach 0 within the range of a double.</summary>
    private const double LeastGain = 1.0 / 512;

    /// <summary>The scratch holds two vectors and the scratch of f.</summary>
    public static double Value<T>(ProxFunction<T> f, ReadOnlySpan<T> y, Span<T> scratch)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Span<T> x = scratch[..y.Length], next = scratch.Slice(y.Length, y.Length), rest = scratch[(2 * y.Length)..];
        double epsilon = Precision.Epsilon<T>(), size = Reduction.Norm(y), unit = 1 / Math.Max(size, epsilon), value = double.PositiveInfinity;
        double lastMiss = double.PositiveInfinity, farthest = epsilon * Precision.Largest<T>() * Math.Min(1, 1 / unit);
        x.Clear();
        for (double reach = 1; !(reach > farthest); reach *= Growth)
        {
            T step = (reach * unit).To<T>();
            Elementwise.Combine(T.One, x, step, y, next);
            f.Apply(next, step, next, rest, null);

            // A move below the last digit of x leaves no trace, so that much always counts.
            double miss = (Reduction.Distance<T>(next, x) + (epsilon * Reduction.Norm<T>(next))) / step.ToDouble();
            next.CopyTo(x);

            // Just outside the domain x runs away, so the first value within rounding stands unless the search ends.
            bool ended = !(miss > 4 * epsilon * size);
            if (ended || (value == double.PositiveInfinity && Membership.Value<T>(miss, Math.Max(1, size)) == 0))
            {
                value = Reduction.Dot(y, x) - ValueAtProx(f, x, y, unit, next, rest);
            }

            // Outside the domain the miss levels off. While it still falls, x is on its way to a far maximiser, as under an entropy.
            bool gains = lastMiss - miss > Math.Max(LeastGain * miss, Growth * epsilon * Math.Max(1, size));
            if (ended || (!gains && reach * epsilon > (double.IsFinite(value) ? 1 : 1 / (Growth * epsilon))))
            {
                break;
            }

            lastMiss = miss;
        }

        return value;
    }

    /// <summary>
    /// f at a result of its prox, which a strict test may refuse by rounding. Its neighbours on either side along y are tried
    /// next. What refuses them all has no inside, as an equality has none, and counts as a set.
    /// </summary>
    private static double ValueAtProx<T>(ProxFunction<T> f, ReadOnlySpan<T> x, ReadOnlySpan<T> y, double unit, Span<T> near, Span<T> rest)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double value = f.Value(x, rest), epsilon = Precision.Epsilon<T>();
        for (int nudge = 0; nudge < Nudges && value == double.PositiveInfinity; nudge++)
        {
            double length = Math.ScaleB(nudge % 2 == 0 ? -epsilon : epsilon, nudge / 2) * Reduction.Norm(x);
            Elementwise.Combine(T.One, x, (length * unit).To<T>(), y, near);
            f.Apply(near, (epsilon * epsilon * unit).To<T>(), near, rest, null);
            value = f.Value(near, rest);
        }

        return value == double.PositiveInfinity ? 0 : value;
    }
}
