using HpcSaddle.Solvers;
using HpcSaddle.Sparse;

namespace HpcSaddle.Micro;

/// <summary>The proxes that come only as function objects, each at a step of 1 beside the loop that one would write.</summary>
internal static class FunctionContests
{
    public static Contest[] All { get; } =
    [
        Of("entropy-prox", d => Prox.Entropy(d.Point.Length, 1.0), d => Each(d, i => Omega(d.Point[i] - 1))),
        Of("kl-prox", d => Prox.KullbackLeibler(d.Positive, 1.0), d => Each(d, i => Omega(d.Point[i] + Math.Log(d.Positive[i])))),
        Of("entropy-simplex-prox", d => Prox.Entropy(Prox.Simplex<double>(d.Point.Length), 1), d => SimplexEntropy(d, 1)),
        Of("log-sum-exp", d => Prox.LogSumExp(d.Point.Length, 1.0), d => Remainder(d, () => SimplexEntropy(d, 1))),
        Of("kl-ball", d => Prox.KullbackLeiblerBall([.. d.Point.Select(_ => 1.0 / d.Point.Length)], 0.1), DivergenceBall),
        Of("weighted-barrier", d => Prox.LogBarrier<double>(d.Positive), d => Each(d, i => Root(d.Point[i], d.Positive[i]))),
        Of("poisson", d => Prox.Poisson(d.Positive, 1.0), d => Each(d, i => Root(d.Point[i] - 1, d.Positive[i]))),
        Of("maximum", d => Prox.Max(d.Point.Length, 1.0), d => Remainder(d, () => Condat.Simplex(d.Point, 1, d.Result, d.Scratch))),
        Of("sum-of-largest", d => Prox.SumOfLargest(d.Point.Length, 5, 1.0), d => Remainder(d, () => Scalar.Slice(d, _ => (0, 1, 1), 5))),
        Of(
            "squared-hinge",
            d => Prox.SquaredHinge(d.Labels, 0.5),
            d => Each(d, i => d.Point[i] + (d.Labels[i] * Math.Max(0, 1 - (d.Labels[i] * d.Point[i])) / 2))),
        Of("quantile", d => Prox.Quantile(d.Point.Length, 1, 0.25), d => Each(d, i => d.Point[i] - Math.Clamp(d.Point[i], -0.75, 0.25))),
        Of("hyperslab", d => Prox.Hyperslab(d.Other, -1.0, 1), d =>
        {
            double multiple = Scalar.Shrink(Scalar.Dot(d.Point, d.Other), 1) / Scalar.Dot(d.Other, d.Other);
            Each(d, i => d.Point[i] - (multiple * d.Other[i]));
        }),
        Of("distance", d => Prox.Distance(Prox.NonNegative<double>(d.Point.Length), 1), d =>
        {
            Each(d, i => Math.Min(0, d.Point[i]));
            double share = Math.Min(1, 1 / Scalar.Norm(d.Result));
            Each(d, i => d.Point[i] - (share * d.Result[i]));
        }),
        Of("envelope", d => Prox.MoreauEnvelope(Prox.L1(d.Point.Length, 0.5), 1), d => Each(d, i => d.Point[i] - Math.Clamp(d.Point[i] / 2, -0.5, 0.5))),
        Of("total-variation", d => Prox.TotalVariation(d.Point.Length, 0.5), TautString),
        Of("least-squares", d => Prox.LeastSquares(Differences(d.Point.Length), new double[d.Point.Length - 1], 1), Tridiagonal),
    ];

    private static Contest Of(string name, Func<Data, ProxFunction<double>> create, Action<Data> rival)
    {
        ProxFunction<double>? function = null;
        double[] scratch = [];
        void Kernel(Data d)
        {
            if (function?.Dimension != d.Point.Length)
            {
                function = create(d);
                scratch = new double[function.ScratchLength];
            }

            function.ApplyProx(d.Point, 1, d.Result, scratch);
        }

        return new(name, Kernel, rival);
    }

    private static void Each(Data d, Func<int, double> formula)
    {
        for (int i = 0; i < d.Result.Length; i++)
        {
            d.Result[i] = formula(i);
        }
    }

    /// <summary>Moreau's identity.</summary>
    private static void Remainder(Data d, Action conjugate)
    {
        conjugate();
        Each(d, i => d.Point[i] - d.Result[i]);
    }

    private static double Root(double v, double weight) => (v + Math.Sqrt((v * v) + (4 * weight))) / 2;

    /// <summary>The root of w + log w = z, by Newton's method on log w.</summary>
    private static double Omega(double z)
    {
        double log = z > 1 ? Math.Log(z) : z;
        for (double move = 1; move > 1e-8; log -= move)
        {
            double w = Math.Exp(log);
            move = (w + log - z) / (w + 1);
        }

        return Math.Exp(log);
    }

    /// <summary>Newton's method on the logarithm of the sum.</summary>
    private static void SimplexEntropy(Data d, double weight)
    {
        for (double shift = -Math.Log(d.Point.Length * weight), move = 1; Math.Abs(move) > 1e-11; shift -= move)
        {
            double sum = 0, slope = 0;
            for (int i = 0; i < d.Result.Length; i++)
            {
                double w = Omega((d.Point[i] / weight) + shift);
                sum += d.Result[i] = weight * w;
                slope += weight * w / (1 + w);
            }

            move = Math.Log(sum) * sum / slope;
        }
    }

    /// <summary>The price falls as the root of the divergence, so it can be corrected by that.</summary>
    private static void DivergenceBall(Data d)
    {
        for (double price = 2, factor = 2; Math.Abs(factor - 1) > 1e-11; price *= factor)
        {
            SimplexEntropy(d, price);
            factor = Math.Sqrt(d.Result.Sum(x => x * Math.Log(x * d.Result.Length)) / 0.1);
        }
    }

    /// <summary>Grows each flat piece until no level keeps its partial sums within the weight.</summary>
    private static void TautString(Data d)
    {
        for (int start = 0, n = d.Point.Length, carried = 0; start < n;)
        {
            double sum = 0.5 * carried, low = double.NegativeInfinity, high = double.PositiveInfinity;
            for (int i = start, lowEnd = i, highEnd = i; ; i++)
            {
                sum += d.Point[i];
                double slack = i == n - 1 ? 0 : 0.5, least = (sum - slack) / (i - start + 1), most = (sum + slack) / (i - start + 1);
                if (most < low || least > high || i == n - 1)
                {
                    (int end, double level, carried) = most < low ? (lowEnd, low, 1) : least > high ? (highEnd, high, -1) : (i, least, 0);
                    d.Result.AsSpan(start..(end + 1)).Fill(level);
                    start = end + 1;
                    break;
                }

                (low, lowEnd) = least > low ? (least, i) : (low, lowEnd);
                (high, highEnd) = most < high ? (most, i) : (high, highEnd);
            }
        }
    }

    private static CsrMatrix<double> Differences(int n) =>
        CsrMatrix.FromTriplets(n - 1, n, Enumerable.Range(0, n - 1).SelectMany(i => new[] { (i, i, -1.0), (i, i + 1, 1.0) }));

    /// <summary>Thomas's algorithm, which knows what the general factor does not: that the system is tridiagonal.</summary>
    private static void Tridiagonal(Data d)
    {
        int n = d.Point.Length;
        for (int i = 0; i < n; i++)
        {
            d.Scratch[i] = 1 / ((i == 0 || i == n - 1 ? 2 : 3) - (i == 0 ? 0 : d.Scratch[i - 1]));
            d.Result[i] = (d.Point[i] + (i == 0 ? 0 : d.Result[i - 1])) * d.Scratch[i];
        }

        for (int i = n - 2; i >= 0; i--)
        {
            d.Result[i] += d.Scratch[i] * d.Result[i + 1];
        }
    }
}
