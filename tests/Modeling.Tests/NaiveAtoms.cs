using HpcSaddle.Solvers;
using HpcSaddle.Sparse;

namespace HpcSaddle.Modeling.Tests;

/// <summary>An atom of a vector, and its values worked out by plain loops that share nothing with the library.</summary>
/// <param name="Name">What a test calls it.</param>
/// <param name="Of">The atom.</param>
/// <param name="Values">Its values, NaN or infinite outside its domain.</param>
/// <param name="Curvature">1 if it is convex and -1 if concave.</param>
internal sealed record NaiveAtom(string Name, Func<Expression, Expression> Of, Func<double[], double[]> Values, int Curvature = 1)
{
    public bool IsSmooth { get; init; }

    /// <summary>Whether it is meant for any length, and not just for 4.</summary>
    public bool TakesAnyLength { get; init; } = true;

    public static NaiveAtom[] All { get; } =
    [
        Each("Abs", Abs, Math.Abs),
        Each("Pos", Pos, v => Math.Max(v, 0)),
        Each("Max of two", x => Max(x, (2 * x) - 1), v => Math.Max(v, (2 * v) - 1)),
        Each("Max with data", x => Max(0.3, x), v => Math.Max(v, 0.3)),
        Each("Min of two", x => Min(x, 1 - x), v => Math.Min(v, 1 - v), -1),
        Each("Hinge", Hinge, v => Math.Max(0, 1 - v)),
        Each("Quantile", x => Quantile(x, 0.8), v => v > 0 ? 0.8 * v : -0.2 * v),
        Each("XLogX", XLogX, v => v == 0 ? 0 : v * Math.Log(v)) with { IsSmooth = true },
        Each("Square", Square, v => v * v) with { IsSmooth = true },
        Each("Sqrt", Sqrt, Math.Sqrt, -1) with { IsSmooth = true },
        Each("Exp", Exp, Math.Exp) with { IsSmooth = true },
        Each("Log", Log, Math.Log, -1) with { IsSmooth = true },
        Each("Logistic", Logistic, v => Math.Log(1 + Math.Exp(v))) with { IsSmooth = true },
        Each("SquaredHinge", SquaredHinge, v => Math.Pow(Math.Max(0, 1 - v), 2)) with { IsSmooth = true },
        Each("Huber", x => Huber(x, 0.5), v => Math.Abs(v) <= 0.5 ? v * v / 2 : 0.5 * (Math.Abs(v) - 0.25)) with { IsSmooth = true },
        Whole("SumSquares", SumSquares, v => v.Sum(e => e * e)) with { IsSmooth = true },
        Whole("LogSumExp", LogSumExp, v => Math.Log(v.Sum(Math.Exp))) with { IsSmooth = true },
        Whole("Entropy", Entropy, v => -v.Sum(e => e == 0 ? 0 : e * Math.Log(e)), -1) with { IsSmooth = true },
        Whole("KullbackLeibler", x => KullbackLeibler(x, 0.7), v => v.Sum(e => (e == 0 ? 0 : e * Math.Log(e / 0.7)) - e + 0.7)) with { IsSmooth = true },
        Whole("Norm1", Norm1, v => v.Sum(Math.Abs)),
        Whole("Norm2", Norm2, Length),
        Whole("NormInf", NormInf, v => v.Max(Math.Abs)),
        Whole("Max", Max, v => v.Max()),
        Whole("Min", Min, v => v.Min(), -1),
        Four("TotalVariation", TotalVariation, v => v.Zip(v[1..], (a, b) => Math.Abs(a - b)).Sum()),
        Four("SumLargest", x => SumLargest(x, 2), v => v.OrderDescending().Take(2).Sum()),
        Four("RowNorms", x => Sum(RowNorms(x.Reshape(2, 2))), v => Length(v[..2]) + Length(v[2..])),
        Four("NuclearNorm", x => NuclearNorm(x.Reshape(2, 2)), v => Math.Sqrt(v.Sum(e => e * e) + (2 * Math.Abs((v[0] * v[3]) - (v[1] * v[2]))))),
        Four("Poisson", x => Poisson(x, [2, 0, 1, 3]), v => v[1] < 0 ? double.NaN : v.Sum() - (2 * Math.Log(v[0])) - Math.Log(v[2]) - (3 * Math.Log(v[3]))),
        Four("Distance", x => Distance(x, Prox.L2Ball(4, 0.5)), v => Math.Max(0, Length(v) - 0.5)),
        Four("QuadForm", x => QuadForm(x, Laplacian(1)), Roughness) with { IsSmooth = true },
        Four("QuadForm sparse", x => QuadForm(x, CsrMatrix.FromDense(Laplacian(-1))), v => -Roughness(v)) with { IsSmooth = true, Curvature = -1 },
        Four("WeightedNorm2", x => WeightedNorm2(x, (double[])[1, 4, 0, 2]), v => Length([v[0], 2 * v[1], Math.Sqrt(2) * v[3]])),
        Four("WeightedNorm2 of weights", x => WeightedNorm2((double[])[1, 2, 1, 1], x), v => v.Min() < 0 ? double.NaN : Math.Sqrt(v.Sum() + (3 * v[1]))) with { Curvature = -1 },
        Four("WeightedLogSumExp", x => WeightedLogSumExp(x, (double[])[1, 4, 0, 2]), v => Math.Log(Math.Exp(v[0]) + (4 * Math.Exp(v[1])) + (2 * Math.Exp(v[3])))) with { IsSmooth = true },
    ];

    public static NaiveAtom Named(string name) => All.Single(atom => atom.Name == name);

    private static double Length(double[] v) => Math.Sqrt(v.Sum(e => e * e));

    private static double Roughness(double[] v) => v.Zip(v[1..], (a, b) => (a - b) * (a - b)).Sum();

    private static double[,] Laplacian(double s) => new[,] { { s, -s, 0, 0 }, { -s, 2 * s, -s, 0 }, { 0, -s, 2 * s, -s }, { 0, 0, -s, s } };

    private static NaiveAtom Each(string name, Func<Expression, Expression> atom, Func<double, double> value, int curvature = 1) =>
        new(name, atom, v => [.. v.Select(value)], curvature);

    private static NaiveAtom Whole(string name, Func<Expression, Expression> atom, Func<double[], double> value, int curvature = 1) =>
        new(name, atom, v => [value(v)], curvature);

    private static NaiveAtom Four(string name, Func<Expression, Expression> atom, Func<double[], double> value) =>
        Whole(name, atom, value) with { TakesAnyLength = false };
}
