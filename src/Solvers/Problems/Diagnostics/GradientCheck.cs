namespace HpcSaddle.Solvers;

/// <summary>
/// Compares a hand-written gradient with finite differences of the value, entry by entry. A check allocates, and takes about
/// ten values for each variable, so run it in a test on a small instance. Choose a point with no kink and no special
/// structure: at 0, many wrong gradients are right. Double gives a far sharper check than float.
/// </summary>
public static class GradientCheck
{
    private const int Rounds = 10;

    /// <summary>Checks <see cref="SmoothFunction{T}.Gradient"/> at a point.</summary>
    public static GradientCheckResult Run<T>(SmoothFunction<T> function, ReadOnlySpan<T> point)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(function);
        Guard.Length(point, function.Dimension);
        Guard.Finite(point);
        T[] z = [.. point], gradient = Unwritten<T>(z.Length), scratch = new T[z.Length];
        function.Gradient(z, gradient);
        return Worst(nameof(function.Gradient), gradient, Differences(z, () => function.Value(z, scratch)));
    }

    /// <summary>
    /// Checks both gradients of a coupling at a point, singly and as <see cref="Coupling{T}.Gradients"/> gives them. For a
    /// <see cref="BlockTermCoupling{T}"/>, whose gradient in x leaves out part of the value, only that in y is checked.
    /// </summary>
    public static GradientCheckResult Run<T>(Coupling<T> coupling, ReadOnlySpan<T> x, ReadOnlySpan<T> y)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(coupling);
        Guard.Length(x, coupling.XDimension);
        Guard.Length(y, coupling.YDimension);
        Guard.Finite(x);
        Guard.Finite(y);
        int n = x.Length;
        T[] z = [.. x, .. y], single = Unwritten<T>(z.Length), joint = Unwritten<T>(z.Length), scratch = new T[z.Length];
        coupling.GradientX(x, y, single.AsSpan(..n));
        coupling.GradientY(x, y, single.AsSpan(n..));
        coupling.Gradients(x, y, joint.AsSpan(..n), joint.AsSpan(n..));
        Estimate[] estimates = Differences(z, () => coupling.Value(z.AsSpan(..n), z.AsSpan(n..), scratch));
        for (int i = 0; i < n && coupling is BlockTermCoupling<T>; i++)
        {
            estimates[i] = new(single[i].ToDouble(), 0);
        }

        GradientCheckResult inX = Worst(nameof(coupling.GradientX), single[..n], estimates[..n]);
        GradientCheckResult inY = Worst(nameof(coupling.GradientY), single[n..], estimates[n..]);
        GradientCheckResult together = Worst(nameof(coupling.Gradients), joint, estimates);
        GradientCheckResult singly = inY.Mismatch > inX.Mismatch || n == 0 ? inY : inX;
        return singly.Passed && !together.Passed ? together : singly;
    }

    /// <summary>Starting from NaN exposes a gradient that skips entries, or adds to them.</summary>
    private static T[] Unwritten<T>(int length)
        where T : unmanaged, IFloatingPointIeee754<T> => [.. Enumerable.Repeat(T.NaN, length)];

    private static GradientCheckResult Worst<T>(string member, T[] gradient, Estimate[] estimates)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double largest = estimates.Select(estimate => Math.Abs(estimate.Slope)).Where(double.IsFinite).DefaultIfEmpty().Max();
        return estimates.Select(Compare).DefaultIfEmpty().MaxBy(result => result.Mismatch);

        GradientCheckResult Compare(Estimate estimate, int index)
        {
            double given = gradient[index].ToDouble(), difference = Math.Abs(given - estimate.Slope);
            double allowed = (4 * estimate.Uncertainty) + (30 * Math.Sqrt(Precision.Epsilon<T>()) * (Math.Abs(estimate.Slope) + (0.01 * largest)));
            double mismatch = difference == 0 ? 0 : double.IsFinite(difference) ? difference / allowed : double.PositiveInfinity;
            return new() { Member = member, Index = index, Given = given, Estimated = estimate.Slope, Mismatch = mismatch };
        }
    }

    /// <summary>The slope in each variable, from ever shorter steps until rounding outweighs curvature.</summary>
    private static Estimate[] Differences<T>(T[] z, Func<double> value)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double center = value(), epsilon = Precision.Epsilon<T>();
        return [.. Enumerable.Range(0, z.Length).Select(InVariable)];

        Estimate InVariable(int i)
        {
            var best = new Estimate(double.NaN, double.PositiveInfinity);
            double step = 2 * Math.Pow(epsilon, 0.2) * Math.Max(1, Math.Abs(z[i].ToDouble()));
            for (int round = 0; round < Rounds; round++, step /= 8)
            {
                double coarse = Slope(i, step), fine = Slope(i, step / 2);
                double uncertainty = Math.Abs(coarse - fine) + (4 * epsilon * Math.Abs(center) / step);
                if (uncertainty < best.Uncertainty)
                {
                    best = new(fine, uncertainty);
                }
                else if (best.Uncertainty < 0.1 * Math.Abs(best.Slope) || best.Uncertainty == 0)
                {
                    break;
                }

                if (best.Uncertainty <= Math.Sqrt(epsilon) * Math.Abs(best.Slope))
                {
                    break;
                }
            }

            return best;
        }

        // Central where the value is finite on both sides, and one-sided on the edge of its domain.
        double Slope(int i, double step)
        {
            (double ahead, double above) = Probe(i, step);
            (double behind, double below) = Probe(i, -step);
            return !double.IsFinite(below) ? (above - center) / ahead
                : !double.IsFinite(above) ? (below - center) / behind
                : (above - below) / (ahead - behind);
        }

        (double Move, double Value) Probe(int i, double step)
        {
            T original = z[i];
            z[i] += step.To<T>();
            (double, double) probe = ((z[i] - original).ToDouble(), value());
            z[i] = original;
            return probe;
        }
    }

    private readonly record struct Estimate(double Slope, double Uncertainty);
}
