using System.Numerics;
using static HpcSaddle.Kernels.Tests.Naive;

namespace HpcSaddle.Kernels.Tests;

/// <summary>What a kernel's rounding error is proportional to.</summary>
internal enum ErrorScale
{
    /// <summary>The entry and the weights. NaN stays in its own entry.</summary>
    Entry,

    /// <summary>The radius, however large the point.</summary>
    Radius,

    /// <summary>The largest entry of the point.</summary>
    Point,
}

/// <summary>A kernel beside its reference.</summary>
internal sealed record Kernel<T>(ErrorScale Scale, Action<Call<T>> Run, Func<Sample, double[]> Reference)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public bool IsProjection { get; init; }

    public bool IsBatched { get; init; }

    public int MinLength { get; init; }

    /// <summary>Whether the kernel takes a sample of this length and block.</summary>
    public Func<Sample, bool> Fits { get; init; } = _ => true;

    /// <summary>The length of a batched kernel's blocks.</summary>
    public Func<Sample, int> Block { get; init; } = sample => sample.Block;
}

/// <summary>Every kernel that maps a vector to a vector. The mirror steps take the sample's point as their gradient.</summary>
internal static class Catalogue<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double Infinity = double.PositiveInfinity;

    private static readonly double s_floor = Math.ScaleB(1, typeof(T) == typeof(double) ? -500 : -60);

    public static Dictionary<string, Kernel<T>> Kernels { get; } = new()
    {
        ["Box"] = Set(ErrorScale.Entry, c => Projection.Box(c.Point, c.OpenLower, c.OpenUpper, c.Result, c.Team), s => Each(s, (x, i) => Math.Clamp(x, s.OpenLower[i], s.OpenUpper[i]))),
        ["UniformBox"] = Set(ErrorScale.Entry, c => Projection.Box(c.Point, -c.Step, c.Weight, c.Result, c.Team), s => Each(s, (x, _) => Math.Clamp(x, -s.Step, s.Weight))),
        ["NonNegative"] = Set(ErrorScale.Entry, c => Projection.NonNegative(c.Point, c.Result, c.Team), s => Each(s, (x, _) => Math.Max(x, 0))),
        ["MaxNormBall"] = Set(ErrorScale.Entry, c => Projection.MaxNormBall(c.Point, c.Weight, c.Result, c.Team), s => Each(s, (x, _) => Math.Clamp(x, -s.Weight, s.Weight))),
        ["Simplex"] = Set(ErrorScale.Radius, c => Projection.Simplex(c.Point, c.Weight, c.Result, c.Scratch, c.Team), s => Simplex(s.Point, s.Weight)),
        ["WarmSimplex"] = Set(ErrorScale.Radius, WarmSimplex, s => Simplex(s.Point, s.Weight)),
        ["L1Ball"] = Set(ErrorScale.Radius, c => Projection.L1Ball(c.Point, c.Weight, c.Result, c.Scratch, c.Team), s => L1Ball(s.Point, s.Weight)),
        ["L2Ball"] = Set(ErrorScale.Radius, c => Projection.L2Ball(c.Point, c.Weight, c.Result, c.Team), s => L2Ball(s.Point, s.Weight)),
        ["Simplices"] = Sets(c => Projection.Simplices(c.Point, c.Block, c.Weight, c.Result, c.Scratch, c.Team), Simplex),
        ["L1Balls"] = Sets(c => Projection.L1Balls(c.Point, c.Block, c.Weight, c.Result, c.Scratch, c.Team), L1Ball),
        ["L2Balls"] = Sets(c => Projection.L2Balls(c.Point, c.Block, c.Weight, c.Result, c.Team), L2Ball),
        ["SecondOrderCone"] = Cut(c => Projection.SecondOrderCone(c.Point, c.Result, c.Team), s => Cone(s.Point)),
        ["SecondOrderCones"] = Cones(c => Projection.SecondOrderCones(c.Point, c.Block, c.Result, c.Team), s => s.Block, Cone),
        ["RotatedCones"] = Cones(c => Projection.RotatedSecondOrderCones(c.Point, c.Block, c.Result, c.Team), s => s.Block, NaiveCones.Rotated) with
        { Fits = s => s.Block > 1 },
        ["ExponentialCone"] = Cones(c => Projection.ExponentialCone(c.Point, c.Result, c.Team), _ => 3, NaiveCones.Exponential),
        ["SemidefiniteCone"] = Cones(
            c => Projection.SemidefiniteCone(c.Point, Order(c.Point.Length), c.Result, LongScratch(c, 2), c.Team),
            s => Order(s.Length) * Order(s.Length),
            NaiveCones.Semidefinite),
        ["NuclearNorm"] = new(
            ErrorScale.Point,
            c => Proximal.NuclearNorm(c.Point, c.Block, c.Weight, c.Result, LongScratch(c, 3)),
            s => NaiveCones.NuclearNorm(s.Point, s.Block, s.Weight))
        { Fits = s => s.Block <= 12 },
        ["Hyperplane"] = Cut(c => Projection.Hyperplane(c.Point, c.Normal, c.Level, c.Result, c.Team), s => Plane(s, -Infinity)),
        ["Halfspace"] = Cut(c => Projection.Halfspace(c.Point, c.Normal, c.Level, c.Result, c.Team), s => Plane(s, 0)),
        ["CappedSimplex"] = Cut(
            c => Projection.CappedSimplex(c.Point, c.Weight, c.Cap, c.Result, c.Team),
            s => Slice(s.Point, new double[s.Length], Each(s, (_, _) => s.Cap), Each(s, (_, _) => 1), s.Weight)),
        ["BoxWithEquality"] = Cut(
            c => Projection.BoxWithEquality(c.Point, c.Lower, c.Upper, c.Normal, c.Level, c.Result, c.Team),
            s => Slice(s.Point, s.Lower, s.Upper, s.Normal, s.Level)),
        ["OpenBoxWithEquality"] = Cut(
            c => Projection.BoxWithEquality(c.Point, c.OpenLower, c.OpenUpper, c.Normal, c.Level, c.Result, c.Team),
            s => Slice(s.Point, s.OpenLower, s.OpenUpper, s.Normal, s.Level)),

        ["L1"] = Separable(c => Proximal.L1(c.Point, c.Weight, c.Result, c.Team), (s, x, _) => s.Weight * Math.Sign(x)),
        ["WeightedL1"] = Separable(c => Proximal.L1(c.Point, c.Weight, c.Positive, c.Result, c.Team), (s, x, i) => s.Weight * s.Positive[i] * Math.Sign(x)),
        ["L1InBox"] = Separable(
            c => Proximal.L1InBox(c.Point, c.Weight, c.OpenLower, c.OpenUpper, c.Result, c.Team),
            (s, x, i) => (s.Weight * Math.Sign(x)) + Wall(x, s.OpenLower[i], s.OpenUpper[i])),
        ["SquaredL2"] = Separable(c => Proximal.SquaredL2(c.Point, c.Weight, c.Result, c.Team), (s, x, _) => s.Weight * x),
        ["ElasticNet"] = Separable(c => Proximal.ElasticNet(c.Point, c.Weight, c.Step, c.Result, c.Team), (s, x, _) => (s.Weight * Math.Sign(x)) + (s.Step * x)),
        ["Linear"] = Separable(
            c => Proximal.Linear(c.Point, c.Weight, c.Other, c.OpenLower, c.OpenUpper, c.Result, c.Team),
            (s, x, i) => (s.Weight * s.Other[i]) + Wall(x, s.OpenLower[i], s.OpenUpper[i])),
        ["DiagonalQuadratic"] = Separable(
            c => Proximal.DiagonalQuadratic(c.Point, c.Weight, c.Positive, c.Other, c.OpenLower, c.OpenUpper, c.Result, c.Team),
            (s, x, i) => (s.Weight * ((s.Positive[i] * x) + s.Other[i])) + Wall(x, s.OpenLower[i], s.OpenUpper[i])),
        ["Huber"] = Separable(c => Proximal.Huber(c.Point, c.Weight, c.Step, c.Result, c.Team), (s, x, _) => s.Weight * Math.Clamp(x, -s.Step, s.Step)),
        ["LogBarrier"] = Separable(c => Proximal.LogBarrier(c.Point, c.Weight, c.Result, c.Team), (s, x, _) => x > 0 ? -s.Weight / x : -Infinity),
        ["Hinge"] = Separable(c => Proximal.Hinge(c.Point, c.Weight, c.Labels, c.Result, c.Team), (s, x, i) => s.Labels[i] * x < 1 ? -s.Weight * s.Labels[i] : 0),
        ["HingeConjugate"] = Separable(
            c => Proximal.HingeConjugate(c.Point, c.Step, c.Weight, c.Labels, c.Result, c.Team),
            (s, y, i) => s.Labels[i] * (s.Step + Wall(s.Labels[i] * y, -s.Weight, 0))),
        ["Logistic"] = Separable(
            c => Proximal.Logistic(c.Point, c.Weight, c.Labels, c.Result, c.Team), (s, x, i) => -s.Weight * s.Labels[i] / (1 + Math.Exp(s.Labels[i] * x))),
        ["LogisticConjugate"] = Separable(c => Proximal.LogisticConjugate(c.Point, c.Step, c.Weight, c.Labels, c.Result, c.Team), (s, y, i) =>
        {
            double p = Math.Clamp(-s.Labels[i] * y / s.Weight, 0, 1);
            return -s.Step * s.Labels[i] * Math.Log(p / (1 - p));
        }),
        ["Entropy"] = Separable(c => Entropy(c).Prox(c.Point, c.Step, c.Result, c.Team), (s, x, i) => s.Step * EntropySlope(s, x, i)),
        ["EntropyWithSteps"] = Separable(
            c => Entropy(c).Prox(c.Point, c.Positive, c.Result, c.Team), (s, x, i) => s.Positive[i] * EntropySlope(s, x, i)),
        ["EntropyConjugate"] = Separable(
            c => Entropy(c).ConjugateProx(c.Point, c.Positive, c.Result, c.Team), (s, y, i) => s.Positive[i] * Math.Exp((y / s.Weight) + s.Other[i])),
        ["EntropyOnSimplex"] = new(
            ErrorScale.Radius,
            c => Entropy(c).SimplexProx(c.Point, double.CreateTruncating(c.Step), c.Weight, c.Result, c.Scratch, c.Team),
            s => EntropyOnSimplex(s.Point, s.Other, s.Step * s.Weight, s.Weight)),
        ["SquaredHinge"] = Separable(
            c => Margins<T>.Map(new SquaredHingeLoss<T>.Proximity(c.Positive, c.Weight), c.Point, c.Labels, c.Result, c.Team),
            (s, x, i) => s.Labels[i] * x < 1 ? 2 * s.Positive[i] * s.Weight * (x - s.Labels[i]) : 0),
        ["SquaredHingeConjugate"] = Separable(
            c => Margins<T>.Map(new SquaredHingeLoss<T>.ConjugateProximity(c.Step, c.Weight), c.Point, c.Labels, c.Result, c.Team),
            (s, y, i) => (s.Step * (s.Labels[i] + (y / (2 * s.Weight)))) + (s.Labels[i] * Wall(s.Labels[i] * y, -Infinity, 0))),
        ["Poisson"] = Separable(
            c => Poisson(c).Prox(c.Point, c.Step, c.Result, c.Team), (s, x, i) => x > 0 ? s.Step * (1 - (s.Weight * Count(s, i) / x)) : -Infinity),
        ["PoissonConjugate"] = Separable(
            c => Poisson(c).ConjugateProx(c.Point, c.Positive, c.Result, c.Team),
            (s, y, i) => y < 1 ? s.Positive[i] * s.Weight * Count(s, i) / (1 - y) : Infinity),
        ["L2Norm"] = new(ErrorScale.Point, c => Proximal.L2Norm(c.Point, c.Weight, c.Result, c.Team), s => Minus(s.Point, L2Ball(s.Point, s.Weight))),
        ["MaxNorm"] = new(ErrorScale.Point, c => Proximal.MaxNorm(c.Point, c.Weight, c.Result, c.Scratch, c.Team), s => Minus(s.Point, L1Ball(s.Point, s.Weight))),
        ["GroupL2"] = new(ErrorScale.Point, c => Proximal.GroupL2(c.Point, c.Block, c.Weight, c.Result, c.Team), s => Blocks(s, x => Minus(x, L2Ball(x, s.Weight)))) { IsBatched = true },

        ["EntropySimplex"] = new(
            ErrorScale.Radius, c => Bregman.EntropySimplex(c.Positive, c.Point, c.Step, c.Weight, c.Result, c.Team), s => Softmax(s.Positive, s.Point, s.Step, s.Weight)),
        ["EntropySimplices"] = new(
            ErrorScale.Radius,
            c => Bregman.EntropySimplices(c.Positive, c.Point, c.Step, c.Block, c.Weight, c.Result, c.Team),
            s => [.. s.Positive.Chunk(s.Block).Zip(s.Point.Chunk(s.Block)).SelectMany(pair => Softmax(pair.First, pair.Second, s.Step, s.Weight))])
        { IsBatched = true },
        ["EntropyOrthant"] = new(
            ErrorScale.Entry,
            c => Bregman.EntropyOrthant(c.Positive, c.Point, c.Step, c.Result, c.Team),
            s => Each(s, (g, i) => Math.Clamp(s.Positive[i] * Math.Exp(-s.Step * g), s_floor, 1 / s_floor))),
        ["Burg"] = new(
            ErrorScale.Entry,
            c => Bregman.Burg(c.Positive, c.Point, c.Step, c.Result, c.Team),
            s => Each(s, (g, i) => 1 / Math.Clamp(s.Round(1 / s.Positive[i]) + (s.Step * g), s_floor, 1 / s_floor))),
        ["FermiDirac"] = new(ErrorScale.Entry, c => Bregman.FermiDirac(c.Center, c.Point, c.Step, c.Lower, c.Upper, c.Result, c.Team), FermiDirac),
        ["Diagonal"] = new(
            ErrorScale.Entry,
            c => Bregman.Diagonal(c.Center, c.Point, c.Step, c.Positive, c.OpenLower, c.OpenUpper, c.Result, c.Team),
            s => Each(s, (g, i) => Math.Clamp(s.Center[i] - (s.Step * g / s.Positive[i]), s.OpenLower[i], s.OpenUpper[i]))),

        ["FusedPrimal"] = new(ErrorScale.Entry, c => FusedPrimal(c, c.Result, c.Scratch), s => Each(s, (_, i) => Halpern(s, i, PrimalReflection(s, i)))),
        ["FusedPrimalReflection"] = new(ErrorScale.Entry, c => FusedPrimal(c, c.Scratch, c.Result), s => Each(s, (_, i) => PrimalReflection(s, i))),
        ["FusedDual"] = new(ErrorScale.Entry, FusedDual, s => Each(s, (product, i) =>
        {
            double v = s.Center[i] + (s.Positive[i] * product), p = v - Math.Clamp(v, s.Positive[i] * s.OpenLower[i], s.Positive[i] * s.OpenUpper[i]);
            return Halpern(s, i, (2 * p) - s.Center[i]);
        })),

        ["Scale"] = new(ErrorScale.Entry, c => Elementwise.Scale(c.Weight, c.Point, c.Result, c.Team, c.Step), s => Each(s, (x, _) => (s.Weight * x) + s.Step)),
        ["CombineTwo"] = new(
            ErrorScale.Entry, c => Elementwise.Combine(c.Weight, c.Point, c.Step, c.Other, c.Result, c.Team), s => Each(s, (x, i) => (s.Weight * x) + (s.Step * s.Other[i]))),
        ["CombineThree"] = new(
            ErrorScale.Entry,
            c => Elementwise.Combine(c.Weight, c.Point, c.Step, c.Other, -c.Weight, c.Positive, c.Result, c.Team),
            s => Each(s, (x, i) => (s.Weight * (x - s.Positive[i])) + (s.Step * s.Other[i]))),
        ["Interpolate"] = new(
            ErrorScale.Entry, c => Elementwise.Interpolate(c.Point, c.Other, c.Step, c.Result, c.Team), s => Each(s, (x, i) => ((1 - s.Step) * x) + (s.Step * s.Other[i]))),
        ["Multiply"] = new(ErrorScale.Entry, c => Elementwise.Multiply(c.Point, c.Other, c.Result, c.Team), s => Each(s, (x, i) => x * s.Other[i])),
        ["Step"] = new(
            ErrorScale.Entry,
            c => Elementwise.Step(c.Point, c.Step, c.Positive, c.Other, c.Result, c.Team),
            s => Each(s, (x, i) => x + (s.Step * s.Positive[i] * s.Other[i]))),
        ["AddSizes"] = new(
            ErrorScale.Entry, c => Elementwise.AddSizes(c.Point, c.Step, c.Other, c.Result, c.Team), s => Each(s, (x, i) => x + (s.Step * Math.Abs(s.Other[i])))),
        ["Divide"] = new(ErrorScale.Entry, c => Elementwise.Divide(c.Point, c.Positive, c.Result, c.Team), s => Each(s, (x, i) => x / s.Positive[i])),
    };

    private static Kernel<T> Set(ErrorScale scale, Action<Call<T>> run, Func<Sample, double[]> reference) => new(scale, run, reference) { IsProjection = true };

    private static Kernel<T> Sets(Action<Call<T>> run, Func<double[], double, double[]> block) =>
        Set(ErrorScale.Radius, run, s => Blocks(s, x => block(x, s.Weight))) with { IsBatched = true };

    private static Kernel<T> Cut(Action<Call<T>> run, Func<Sample, double[]> reference) => Set(ErrorScale.Point, run, reference) with { MinLength = 1 };

    private static Kernel<T> Cones(Action<Call<T>> run, Func<Sample, int> block, Func<double[], double[]> cone) =>
        Cut(run, s => [.. s.Point.Chunk(block(s)).SelectMany(cone)]) with { IsBatched = true, Block = block, Fits = s => s.Length % block(s) == 0 };

    /// <summary>The largest order, up to 7, of square matrices that fill a length.</summary>
    private static int Order(int length)
    {
        int order = 7;
        while (length % (order * order) != 0)
        {
            order--;
        }

        return order;
    }

    private static Span<T> LongScratch(Call<T> c, int vectors)
    {
        Span<T> scratch = GuardedMemory.Slot<T>(12, vectors * c.Point.Length);
        scratch.Fill(T.NaN);
        return scratch;
    }

    private static Kernel<T> Separable(Action<Call<T>> run, Func<Sample, double, int, double> slope) =>
        new(ErrorScale.Entry, run, s => Prox(s, (x, i) => slope(s, x, i)));

    private static RelativeEntropy<T> Entropy(Call<T> c) => new() { Weight = c.Weight, LogReference = c.Other };

    private static double EntropySlope(Sample s, double x, int i) => x > 0 ? s.Weight * (Math.Log(x) - s.Other[i]) : -Infinity;

    /// <summary>Half of the counts are 0.</summary>
    private static double Count(Sample s, int i) => Math.Max(0, s.Other[i]);

    private static PoissonLoss<T> Poisson(Call<T> c)
    {
        Projection.NonNegative(c.Other, c.Scratch);
        return new() { Counts = new(c.Scratch, T.Zero), Scale = c.Weight, Slope = T.One };
    }

    private static void WarmSimplex(Call<T> c)
    {
        T threshold = c.Point.IsEmpty ? T.Zero : c.Point[0] - (c.Other[0] * c.Cap);
        Projection.Simplex(c.Point, c.Weight, c.Result, c.Scratch, ref threshold, c.Team);
    }

    /// <summary>The sample's point is the product, and its center the iterate.</summary>
    private static void FusedPrimal(Call<T> c, Span<T> iterate, Span<T> reflected)
    {
        Span<T> product = GuardedMemory.Slot<T>(12, c.Point.Length);
        c.Point.CopyTo(product);
        c.Center.CopyTo(iterate);
        FusedStep.Primal(product, c.Other, c.Positive, c.OpenLower, c.OpenUpper, c.Normal, T.CreateTruncating(0.75), iterate, reflected, c.Team);
    }

    private static void FusedDual(Call<T> c)
    {
        c.Point.CopyTo(c.Scratch);
        c.Center.CopyTo(c.Result);
        FusedStep.Dual(c.Scratch, c.Positive, c.OpenLower, c.OpenUpper, c.Normal, T.CreateTruncating(0.75), c.Result, c.Team);
    }

    private static double PrimalReflection(Sample s, int i) =>
        (2 * Math.Clamp(s.Center[i] - (s.Positive[i] * (s.Other[i] + s.Point[i])), s.OpenLower[i], s.OpenUpper[i])) - s.Center[i];

    private static double Halpern(Sample s, int i, double reflection) => (0.25 * s.Normal[i]) + (0.75 * reflection);

    private static double[] FermiDirac(Sample s) => Each(s, (g, i) =>
    {
        double lower = s.Lower[i], upper = s.Upper[i], margin = Math.Pow(s.Epsilon, 0.75);
        double x = lower + ((upper - lower) / (1 + ((upper - s.Center[i]) / (s.Center[i] - lower) * Math.Exp(s.Step * g))));
        return Math.Clamp(x, lower * (1 - margin), upper * (1 - margin));
    });
}
