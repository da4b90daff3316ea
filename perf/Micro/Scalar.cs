namespace HpcSaddle.Micro;

/// <summary>The loops that one would write without the library.</summary>
internal static class Scalar
{
    public static void Entropy(ReadOnlySpan<double> center, ReadOnlySpan<double> gradient, double step, Span<double> result)
    {
        double least = double.PositiveInfinity, sum = 0;
        foreach (double entry in gradient)
        {
            least = double.MinNative(least, entry);
        }

        for (int i = 0; i < result.Length; i++)
        {
            sum += result[i] = center[i] * Math.Exp(step * (least - gradient[i]));
        }

        Scale(result, 1 / sum, result);
    }

    public static void Scale(ReadOnlySpan<double> x, double factor, Span<double> result)
    {
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = factor * x[i];
        }
    }

    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }

    public static double Norm(ReadOnlySpan<double> x) => Math.Sqrt(Dot(x, x));

    public static double Shrink(double x, double amount) => x - Math.Clamp(x, -amount, amount);

    /// <summary>The root of t + slope sigmoid(t) = c by Newton's method from the inflection point, where it cannot overshoot.</summary>
    public static double LogisticRoot(double c, double slope)
    {
        double t = 0;
        for (double move = 1; Math.Abs(move) > 1e-8; t -= move)
        {
            double p = 1 / (1 + Math.Exp(-t));
            move = (t + (slope * p) - c) / (1 + (slope * p * (1 - p)));
        }

        return t;
    }

    /// <summary>Projects onto a box with one equality by bisection on the multiplier.</summary>
    public static void Slice(Data d, Func<int, (double Lower, double Upper, double Normal)> entry, double level)
    {
        for (double low = -64, high = 64; high - low > 1e-13;)
        {
            double middle = (low + high) / 2, sum = 0;
            for (int i = 0; i < d.Result.Length; i++)
            {
                (double lower, double upper, double normal) = entry(i);
                sum += normal * (d.Result[i] = Math.Clamp(d.Point[i] - (middle * normal), lower, upper));
            }

            (low, high) = sum > level ? (middle, high) : (low, middle);
        }
    }
}
