using System.Numerics;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Functions;

/// <summary>A function from the catalogue, with its definition written out.</summary>
/// <param name="Function">The function under test.</param>
/// <param name="Cost">Its value on its domain.</param>
/// <param name="Violation">How far a point is outside its domain.</param>
internal sealed record Entry<T>(ProxFunction<T> Function, Func<double[], double> Cost, Func<double[], double> Violation)
    where T : unmanaged, IFloatingPointIeee754<T>;

/// <summary>Random instances of every factory of <see cref="Prox"/>.</summary>
internal sealed class FunctionCatalogue<T>(Inputs any, Axis blocks = null)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Axis _blocks = blocks ?? any.Axis("blocks of 3", 1, 16);

    public int Dimension => 3 * _blocks.Length;

    public static T[] Narrow(double[] values) => [.. values.Select(T.CreateTruncating)];

    public static double Dot(double[] x, double[] y) => x.Zip(y, (a, b) => a * b).Sum();

    public static double[] Plus(double[] x, double multiple, double[] y) => [.. x.Zip(y, (a, b) => a + (multiple * b))];

    /// <summary>A vector that is exact in float.</summary>
    public double[] Draw(string name, Numbers kind) => [.. any.Vector(name, kind, _blocks, 3).Select(value => (double)(float)value)];

    public double[] Draw(string name, double low, double high) => Draw(name, Numbers.Between(low, high));

    public Dictionary<string, Entry<T>> Entries()
    {
        int n = Dimension;
        double[] lower = Draw("lower", -1, -0.1), upper = Draw("upper", 0.1, 1);
        double[] a = Draw("a", Numbers.Between(-1, 1).Generic), c = Draw("c", Numbers.Between(-1, 1).Generic);
        double[] positive = Draw("positive", 0.1, 2), labels = [.. a.Select(x => x < 0 ? -1.0 : 1)];
        double[] open = [.. upper.Select((x, i) => i % 2 == 0 ? x : double.PositiveInfinity)];
        double[] counts = [.. positive.Select((x, i) => i % 3 == 0 ? 0 : x)];
        double w = positive[0], level = (float)Dot(a, Plus(lower, 1, upper)) / 2;
        T weight = T.CreateTruncating(w), one = T.One, two = one + one, height = T.CreateTruncating(level);
        static double Norm(double[] x) => Math.Sqrt(Dot(x, x));
        static double L1(double[] x) => x.Sum(Math.Abs);
        static double Box(double[] x, double[] low, double[] high) => x.Select((v, i) => Math.Max(low[i] - v, v - high[i])).Max();
        static double Simplex(double[] x, double sum) => Math.Max(-x.Min(), Math.Abs(x.Sum() - sum));
        static double TimesLog(double factor, double x) => factor == 0 ? 0 : factor * Math.Log(x);
        static double Divergence(double[] x, double[] from) => x.Zip(from, (v, r) => TimesLog(v, v / r) - v + r).Sum();
        static Entry<T> Set(ProxFunction<T> set, Func<double[], double> violation) => new(set, _ => 0, violation);
        static Entry<T> Cost(ProxFunction<T> function, Func<double[], double> cost) => new(function, cost, _ => 0);
        var equations = new DenseMatrix<T>(3, n, Narrow([.. a, .. c, .. a.Select(x => 2 * x)]));
        double[] shares = [.. positive.Select(x => x / positive.Sum())];
        IEnumerable<(int, int, T)> tall = Narrow(a).SelectMany((entry, j) => new[] { (j, j, one), (n, j, entry) });
        return new()
        {
            ["Zero"] = Cost(Prox.Free<T>(n), _ => 0),
            ["NonNegative"] = Set(Prox.NonNegative<T>(n), x => -x.Min()),
            ["Box"] = Set(Prox.Box<T>(Narrow(lower), Narrow(upper)), x => Box(x, lower, upper)),
            ["OpenBox"] = Set(Prox.Box<T>(Narrow(lower), Narrow(open)), x => Box(x, lower, open)),
            ["MaxNormBall"] = Set(Prox.MaxNormBall(n, weight), x => x.Max(Math.Abs) - w),
            ["Simplex"] = Set(Prox.Simplex<T>(n), x => Simplex(x, 1)),
            ["Simplices"] = Set(Prox.Simplices(n, 3, weight), x => x.Chunk(3).Max(block => Simplex(block, w))),
            ["L1Ball"] = Set(Prox.L1Ball(n, weight), x => L1(x) - w),
            ["L1Balls"] = Set(Prox.L1Balls(n, 3, weight), x => x.Chunk(3).Max(L1) - w),
            ["L2Ball"] = Set(Prox.L2Ball(n, weight), x => Norm(x) - w),
            ["L2Balls"] = Set(Prox.L2Balls(n, 3, weight), x => x.Chunk(3).Max(Norm) - w),
            ["CappedSimplex"] = Set(Prox.CappedSimplex(n, two * weight, weight), x => Math.Max(Simplex(x, 2 * w), x.Max() - w)),
            ["BoxWithEquality"] = Set(Prox.BoxWithEquality<T>(Narrow(lower), Narrow(upper), Narrow(a), height), x => Math.Max(Box(x, lower, upper), Math.Abs(Dot(a, x) - level))),
            ["Halfspace"] = Set(Prox.Halfspace<T>(Narrow(a), height), x => Dot(a, x) - level),
            ["Hyperplane"] = Set(Prox.Hyperplane<T>(Narrow(a), height), x => Math.Abs(Dot(a, x) - level)),
            ["SecondOrderCone"] = Set(Prox.SecondOrderCone<T>(n), x => Norm(x[1..]) - x[0]),
            ["SecondOrderCones"] = Set(Prox.SecondOrderCones<T>(n, 3), x => x.Chunk(3).Max(block => Norm(block[1..]) - block[0])),
            ["RotatedCones"] = Set(Prox.RotatedSecondOrderCones<T>(n, 3), x => x.Chunk(3).Max(Definitions.OutsideRotated)),
            ["RotatedCone"] = Set(Prox.RotatedSecondOrderCones<T>(n, n), Definitions.OutsideRotated),
            ["ExponentialCone"] = Set(Prox.ExponentialCone<T>(n / 3), x => x.Chunk(3).Max(Definitions.OutsideExponential)),
            ["NuclearNorm"] = Cost(Prox.NuclearNorm(n / 3, 3, weight), x => w * Definitions.NuclearNorm(x)),
            ["SemidefiniteCone"] = Set(
                Prox.SeparableSum(Prox.SemidefiniteCone<T>(3, n / 9), Prox.Free<T>(n % 9)),
                x => x.Chunk(9).Max(block => block.Length == 9 ? Definitions.OutsideSemidefinite(block) : 0)),
            ["Affine"] = Set(Prox.Affine<T>(equations, [one, weight, two]), x => Math.Abs(Dot(a, x) - 1) + Math.Abs(Dot(c, x) - w)),
            ["L1"] = Cost(Prox.L1(n, weight), x => w * L1(x)),
            ["L1OfNoWeight"] = Cost(Prox.L1(n, T.Zero), _ => 0),
            ["WeightedL1"] = Cost(Prox.L1<T>(Narrow(positive)), x => Dot(positive, [.. x.Select(Math.Abs)])),
            ["L1InBox"] = new(Prox.L1InBox<T>(weight, Narrow(lower), Narrow(open)), x => w * L1(x), x => Box(x, lower, open)),
            ["L1AwayFromZero"] = new(Prox.L1InBox(n, weight, one, two), x => w * L1(x), x => Math.Max(1 - x.Min(), x.Max() - 2)),
            ["ElasticNet"] = Cost(Prox.ElasticNet(n, weight, two), x => (w * L1(x)) + Dot(x, x)),
            ["SquaredL2"] = Cost(Prox.SquaredL2(n, weight), x => w * Dot(x, x) / 2),
            ["L2Norm"] = Cost(Prox.L2Norm(n, weight), x => w * Norm(x)),
            ["GroupL2"] = Cost(Prox.GroupL2(n, 3, weight), x => w * x.Chunk(3).Sum(Norm)),
            ["MaxNorm"] = Cost(Prox.MaxNorm(n, weight), x => w * x.Max(Math.Abs)),
            ["Hinge"] = Cost(Prox.Hinge<T>(Narrow(labels), weight), x => w * x.Zip(labels, (v, b) => Math.Max(0, 1 - (b * v))).Sum()),
            ["Logistic"] = Cost(Prox.Logistic<T>(Narrow(labels), weight), x => w * x.Zip(labels, (v, b) => Math.Log(1 + Math.Exp(-b * v))).Sum()),
            ["Huber"] = Cost(Prox.Huber(n, weight, two), x => w * x.Sum(v => Math.Abs(v) < 2 ? v * v / 2 : 2 * (Math.Abs(v) - 1))),
            ["LogBarrier"] = new(Prox.LogBarrier(n, weight), x => -w * x.Sum(Math.Log), x => -x.Min()),
            ["Hyperslab"] = Set(Prox.Hyperslab<T>(Narrow(a), -weight, two), x => Math.Max(-w - Dot(a, x), Dot(a, x) - 2)),
            ["OpenHyperslab"] = Set(Prox.Hyperslab<T>(Narrow(a), weight, T.PositiveInfinity), x => w - Dot(a, x)),
            ["KullbackLeiblerBall"] = Set(
                Prox.KullbackLeiblerBall<T>(Narrow(shares), weight / two), x => x.Min() < 0 ? Simplex(x, 1) : Math.Max(Simplex(x, 1), Divergence(x, shares) - (w / 2))),
            ["LogSumExp"] = Cost(Prox.LogSumExp(n, weight), x => w * Math.Log(x.Sum(Math.Exp))),
            ["Max"] = Cost(Prox.Max(n, weight), x => w * x.Max()),
            ["SumOfLargest"] = Cost(Prox.SumOfLargest(n, 2, weight), x => w * x.OrderDescending().Take(2).Sum()),
            ["SquaredHinge"] = Cost(Prox.SquaredHinge<T>(Narrow(labels), weight), x => w * x.Zip(labels, (v, b) => Math.Pow(Math.Max(0, 1 - (b * v)), 2)).Sum()),
            ["Quantile"] = Cost(Prox.Quantile(n, weight, one / two / two), x => w * x.Sum(v => v > 0 ? 0.25 * v : -0.75 * v)),
            ["TotalVariation"] = Cost(Prox.TotalVariation(n, weight), x => w * L1(Plus(x[1..], -1, x))),
            ["Distance"] = Cost(Prox.Distance(Prox.L2Ball(n, two), weight), x => w * Math.Max(0, Norm(x) - 2)),
            ["DistanceToACone"] = Cost(Prox.Distance(Prox.NonNegative<T>(n), weight), x => w * Norm([.. x.Where(v => v < 0)])),
            ["EnvelopeOfASet"] = Cost(Prox.MoreauEnvelope(Prox.L2Ball(n, two), weight), x => Math.Pow(Math.Max(0, Norm(x) - 2), 2) / (2 * w)),
            ["Envelope"] = Cost(Prox.MoreauEnvelope(Prox.SquaredL2(n, two), weight), x => Dot(x, x) / (1 + (2 * w))),
            ["LeastSquares"] = Cost(
                Prox.LeastSquares(CsrMatrix.FromTriplets(n + 1, n, tall), Narrow([.. c, 1]), weight),
                x => w * (Math.Pow(Norm(Plus(x, -1, c)), 2) + Math.Pow(Dot(a, x) - 1, 2)) / 2),
            ["WeightedLogBarrier"] = new(Prox.LogBarrier<T>(Narrow(counts)), x => -x.Zip(counts, (v, b) => TimesLog(b, v)).Sum(), x => -x.Min()),
            ["Poisson"] = new(Prox.Poisson<T>(Narrow(counts), weight), x => w * x.Zip(counts, (v, b) => v - TimesLog(b, v)).Sum(), x => -x.Min()),
            ["Entropy"] = new(Prox.Entropy(n, weight), x => w * x.Sum(v => TimesLog(v, v)), x => -x.Min()),
            ["KullbackLeibler"] = new(Prox.KullbackLeibler<T>(Narrow(positive), weight), x => w * Divergence(x, positive), x => -x.Min()),
            ["EntropyOnSimplex"] = new(Prox.Entropy(Prox.Simplex<T>(n), weight), x => w * x.Sum(v => TimesLog(v, v)), x => Simplex(x, 1)),
            ["KullbackLeiblerOnSimplices"] = new(
                Prox.KullbackLeibler(Prox.Simplices(n, 3, two), Narrow(positive), weight),
                x => w * Divergence(x, positive),
                x => x.Chunk(3).Max(block => Simplex(block, 2))),
            ["Linear"] = new(Prox.Linear<T>(Narrow(c), Narrow(lower), Narrow(upper)), x => Dot(c, x), x => Box(x, lower, upper)),
            ["DiagonalQuadratic"] = Cost(Prox.DiagonalQuadratic<T>(Narrow(positive), Narrow(c)), x => Dot(c, x) + (Dot(positive, [.. x.Select(v => v * v)]) / 2)),
            ["Conjugate"] = Set(Prox.Conjugate(Prox.MaxNorm(n, weight)), x => L1(x) - w),
            ["Sum"] = new(Prox.SeparableSum(Prox.Simplex<T>(2), Prox.Free<T>(0), Prox.MaxNorm(n - 2, weight)), x => w * x[2..].Max(Math.Abs), x => Simplex(x[..2], 1)),
            ["Scale"] = new(Prox.Scale(Prox.Linear<T>(Narrow(c), Narrow(lower), Narrow(upper)), weight), x => w * Dot(c, x), x => Box(x, lower, upper)),
            ["Shift"] = Cost(Prox.Shift<T>(Prox.SquaredL2(n, weight), Narrow(c)), x => w * Math.Pow(Norm(Plus(x, -1, c)), 2) / 2),
            ["ShiftedSet"] = Set(Prox.Shift<T>(Prox.L1Ball(n, weight), Narrow(c)), x => L1(Plus(x, -1, c)) - w),
            ["AddLinear"] = new(Prox.AddLinear<T>(Prox.Simplex<T>(n), Narrow(c)), x => Dot(c, x), x => Simplex(x, 1)),
            ["WithGeometry"] = Set(Prox.WithGeometry(Prox.Simplex(n, weight), Geometry.Entropy), x => Simplex(x, w)),
        };
    }
}
