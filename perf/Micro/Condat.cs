namespace HpcSaddle.Micro;

/// <summary>
/// The projection of L. Condat, "Fast projection onto the simplex and the l1 ball" (2016), on pointers so that it pays for
/// no bounds checks.
/// </summary>
internal static unsafe class Condat
{
    private interface IMagnitude
    {
        static abstract double Of(double x);
    }

    public static void Simplex(ReadOnlySpan<double> point, double radius, Span<double> result, Span<double> scratch)
    {
        fixed (double* y = point, x = result, list = scratch)
        {
            double threshold = Threshold<Plain>(y, point.Length, radius, list);
            for (int i = 0; i < point.Length; i++)
            {
                x[i] = double.MaxNative(y[i] - threshold, 0);
            }
        }
    }

    public static void L1Ball(ReadOnlySpan<double> point, double radius, Span<double> result, Span<double> scratch)
    {
        fixed (double* y = point, x = result, list = scratch)
        {
            double threshold = Math.Max(0, Threshold<Absolute>(y, point.Length, radius, list));
            for (int i = 0; i < point.Length; i++)
            {
                x[i] = y[i] - double.MaxNative(-threshold, double.MinNative(threshold, y[i]));
            }
        }
    }

    /// <summary>The candidates are list[first..end]; those before first were set aside when a much larger entry came.</summary>
    private static double Threshold<TMagnitude>(double* point, int length, double radius, double* list)
        where TMagnitude : struct, IMagnitude
    {
        nint first = 0, end = 1;
        list[0] = TMagnitude.Of(point[0]);
        double threshold = list[0] - radius;
        for (nint i = 1; i < length; i++)
        {
            double y = TMagnitude.Of(point[i]);
            if (y > threshold)
            {
                list[end++] = y;
                threshold += (y - threshold) / (end - first);
                if (threshold <= y - radius)
                {
                    (threshold, first) = (y - radius, end - 1);
                }
            }
        }

        for (nint i = first - 1; i >= 0; i--)
        {
            if (list[i] > threshold)
            {
                list[--first] = list[i];
                threshold += (list[i] - threshold) / (end - first);
            }
        }

        for (nint before = 0; before != end;)
        {
            (before, end) = (end, first);
            for (nint i = first; i < before; i++)
            {
                if (list[i] > threshold)
                {
                    list[end++] = list[i];
                }
                else
                {
                    threshold += (threshold - list[i]) / (end - first + (before - i - 1));
                }
            }
        }

        return threshold;
    }

    private readonly struct Plain : IMagnitude
    {
        public static double Of(double x) => x;
    }

    private readonly struct Absolute : IMagnitude
    {
        public static double Of(double x) => Math.Abs(x);
    }
}
