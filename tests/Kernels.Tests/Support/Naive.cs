namespace HpcSaddle.Kernels.Tests;

/// <summary>References in double, by sorting, bisection and the textbook formulas. They call nothing in the library.</summary>
internal static class Naive
{
    /// <summary>The least double at which a nondecreasing function is not negative.</summary>
    public static double Root(Func<double, double> rising)
    {
        static double Number(long rank) => Math.Sign(rank) * BitConverter.Int64BitsToDouble(Math.Abs(rank));
        long high = BitConverter.DoubleToInt64Bits(1e305), low = -high;
        while (low + 1 < high)
        {
            long middle = (low >> 1) + (high >> 1) + (low & high & 1);
            (low, high) = rising(Number(middle)) < 0 ? (middle, high) : (low, middle);
        }

        return Number(high);
    }

    public static double[] Each(Sample sample, Func<double, int, double> formula) => [.. sample.Point.Select(formula)];

    /// <summary>A separable prox from its optimality condition, x - point + slope(x) = 0.</summary>
    public static double[] Prox(Sample sample, Func<double, int, double> slope) => Each(sample, (v, i) => Root(x => x + (slope(x, i) - v)));

    public static double[] Blocks(Sample sample, Func<double[], double[]> block) => [.. sample.Point.Chunk(sample.Block).SelectMany(block)];

    /// <summary>The slope of a set: infinite outside it.</summary>
    public static double Wall(double x, double lower, double upper) => x < lower ? double.NegativeInfinity : x > upper ? double.PositiveInfinity : 0;

    /// <summary>The sum, with its rounding errors added back.</summary>
    public static double Sum(IEnumerable<double> terms)
    {
        double sum = 0, lost = 0;
        foreach (double term in terms)
        {
            double next = sum + term;
            lost += Math.Abs(sum) > Math.Abs(term) ? sum - next + term : term - next + sum;
            sum = next;
        }

        return double.IsFinite(sum) ? sum + lost : sum;
    }

    public static double Dot(double[] x, double[] y) => Sum(x.Zip(y, (a, b) => a * b));

    public static double Largest(double[] x) => x.Select(Math.Abs).DefaultIfEmpty().Max();

    public static double Norm(double[] x)
    {
        double largest = Largest(x);
        return largest == 0 ? 0 : largest * Math.Sqrt(Sum(x.Select(entry => entry / largest * (entry / largest))));
    }

    public static double[] Simplex(double[] point, double radius)
    {
        double top = point.DefaultIfEmpty().Max(), sum = 0;
        double[] kept = [.. point.Select(x => x - top).OrderDescending().TakeWhile((x, k) => x > ((sum += x) - radius) / (k + 1))];
        double threshold = (Sum(kept) - radius) / kept.Length;
        return [.. point.Select(x => Math.Max(0, x - top - threshold))];
    }

    public static double[] L1Ball(double[] point, double radius) =>
        point.Sum(Math.Abs) <= radius ? point : [.. Simplex([.. point.Select(Math.Abs)], radius).Zip(point, Math.CopySign)];

    public static double[] L2Ball(double[] point, double radius)
    {
        double norm = Norm(point);
        return norm <= radius ? point : [.. point.Select(x => x / norm * radius)];
    }

    public static double[] Minus(double[] x, double[] y) => [.. x.Zip(y, (a, b) => a - b)];

    public static double[] Cone(double[] point)
    {
        double norm = Norm(point[1..]), middle = (point[0] + norm) / 2;
        return norm <= point[0] ? point : middle <= 0 ? new double[point.Length] : [middle, .. point[1..].Select(x => x / norm * middle)];
    }

    public static double[] Plane(Sample sample, double leastMultiple)
    {
        double multiple = Math.Max(leastMultiple, (Dot(sample.Point, sample.Normal) - sample.Level) / Dot(sample.Normal, sample.Normal));
        return Each(sample, (x, i) => x - (multiple * sample.Normal[i]));
    }

    public static double[] Slice(double[] point, double[] lower, double[] upper, double[] normal, double level)
    {
        double At(double t, int i) => Math.Clamp(point[i] - (t * normal[i]), lower[i], upper[i]);
        double root = Root(t => level - Sum(normal.Select((a, i) => a * At(t, i))));
        return [.. point.Select((_, i) => At(root, i))];
    }

    public static double[] Softmax(double[] center, double[] gradient, double step, double radius)
    {
        double least = gradient.DefaultIfEmpty().Min();
        double[] weights = [.. center.Zip(gradient, (c, g) => c * Math.Exp(-step * (g - least)))];
        double sum = Sum(weights);
        return [.. weights.Select(weight => radius * weight / sum)];
    }

    /// <summary>Solves x + weight (log x - logs) = point + t by Newton's method on log x, for the t at which x sums to the radius.</summary>
    public static double[] EntropyOnSimplex(double[] point, double[] logs, double weight, double radius)
    {
        double top = point.DefaultIfEmpty().Max();
        double Entry(double right)
        {
            double log = Math.Min(right / weight, Math.Log(Math.Max(1, right))), move = 1;
            while (move > 1e-9 && log > -750)
            {
                log -= move = (Math.Exp(log) + (weight * log) - right) / (Math.Exp(log) + weight);
            }

            return Math.Exp(log);
        }

        double[] At(double t) => [.. point.Select((v, i) => Entry(v - top + t + (weight * logs[i])))];
        return At(Root(t => Math.Abs(t) > 1e4 ? t : Sum(At(t)) - radius));
    }

    /// <summary>Every entry is within the tolerance; NaN is not.</summary>
    public static void AssertClose(double[] expected, double[] actual, Func<int, double> tolerance, object context)
    {
        Assert.Equal(expected.Length, actual.Length);
        for (int i = 0; i < expected.Length; i++)
        {
            if (expected[i] != actual[i] && !(Math.Abs(expected[i] - actual[i]) <= tolerance(i)))
            {
                Assert.Fail($"Entry {i} is {actual[i]}, not {expected[i]} within {tolerance(i)} ({context}).");
            }
        }
    }
}
