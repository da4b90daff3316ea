using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using CommunityToolkit.HighPerformance;
using HpcSaddle.Kernels;

namespace HpcSaddle.Micro;

/// <summary>Each kernel beside its rival: a published method where there is one, and otherwise the naive loop.</summary>
internal static class Contests
{
    private const int Block = 8;

    /// <summary>The contests that have a speed target. Sparse results keep a handful of entries, and dense ones about half.</summary>
    public static Contest[] Targets { get; } =
    [
        new("simplex-sparse", Simplex, CondatSimplex),
        new("simplex-uniform", Simplex, CondatSimplex) { Entry = (random, _) => random.NextDouble() },
        new("simplex-dense", Simplex, CondatSimplex) { Entry = Small },
        new("l1ball-sparse", L1Ball, CondatL1Ball),
        new("l1ball-dense", L1Ball, CondatL1Ball) { Entry = Small },
        new("entropy", d => Bregman.EntropySimplex(d.Positive, d.Point, 0.5, 1, d.Result), d => Scalar.Entropy(d.Positive, d.Point, 0.5, d.Result)),
        new("fused-primal", FusedPrimal, TensorPrimal),
        new("fused-dual", FusedDual, TensorDual),
    ];

    public static Contest[] All { get; } =
    [
        .. Targets,
        .. FunctionContests.All,
        .. ConeContests.All,
        .. OperatorContests.All,
        new("simplices", d => Projection.Simplices(d.Point, Block, 1.0, d.Result, d.Scratch), d => Blocks(d, (d, b) => Condat.Simplex(d.Point.AsSpan(b), 1, d.Result.AsSpan(b), d.Scratch))),
        new("l1balls", d => Projection.L1Balls(d.Point, Block, 1.0, d.Result, d.Scratch), d => Blocks(d, (d, b) => Condat.L1Ball(d.Point.AsSpan(b), 1, d.Result.AsSpan(b), d.Scratch))),
        new("l2balls", d => Projection.L2Balls(d.Point, Block, 1.0, d.Result), d => Blocks(d, (d, b) => Ball(d.Point.AsSpan(b), d.Result.AsSpan(b)))),
        new("group-l2", d => Proximal.GroupL2(d.Point, Block, 1.0, d.Result), d => Blocks(d, (d, b) => Norm(d.Point.AsSpan(b), d.Result.AsSpan(b)))),
        new(
            "entropies",
            d => Bregman.EntropySimplices(d.Positive, d.Point, 0.5, Block, 1, d.Result),
            d => Blocks(d, (d, b) => Scalar.Entropy(d.Positive.AsSpan(b), d.Point.AsSpan(b), 0.5, d.Result.AsSpan(b)))),
        new("l2ball", d => Projection.L2Ball(d.Point, 1.0, d.Result), d => Ball(d.Point, d.Result)),
        new("l2norm", d => Proximal.L2Norm(d.Point, 1.0, d.Result), d => Norm(d.Point, d.Result)),
        new("max-norm", d => Proximal.MaxNorm(d.Point, 1.0, d.Result, d.Scratch), d =>
        {
            CondatL1Ball(d);
            Each(d, (d, i) => d.Point[i] - d.Result[i]);
        }),
        new("cone", d => Projection.SecondOrderCone<double>(d.Point, d.Result), d =>
        {
            double norm = Scalar.Norm(d.Point.AsSpan(1)), middle = Math.Clamp((d.Point[0] + norm) / 2, 0, norm);
            Scalar.Scale(d.Point, middle / norm, d.Result);
            d.Result[0] = Math.Max(middle, d.Point[0]);
        }),
        new("hyperplane", d => Projection.Hyperplane(d.Point, d.Other, 1.0, d.Result), d =>
        {
            d.Scratch[0] = (Scalar.Dot(d.Point, d.Other) - 1) / Scalar.Dot(d.Other, d.Other);
            Each(d, (d, i) => d.Point[i] - (d.Scratch[0] * d.Other[i]));
        }),
        new("capped-simplex", d => Projection.CappedSimplex(d.Point, 2, 0.5, d.Result), d => Scalar.Slice(d, _ => (0, 0.5, 1), 2)),
        new("box-equality", d => Projection.BoxWithEquality(d.Point, d.Lower, d.Upper, d.Labels, 1.0, d.Result), d => Scalar.Slice(d, i => (d.Lower[i], d.Upper[i], d.Labels[i]), 1)),
        new("box", d => Projection.Box<double>(d.Point, d.Lower, d.Upper, d.Result), d => Each(d, (d, i) => Math.Clamp(d.Point[i], d.Lower[i], d.Upper[i]))),
        new("orthant", d => Projection.NonNegative<double>(d.Point, d.Result), d => Each(d, (d, i) => Math.Max(0, d.Point[i]))),
        new("l1", d => Proximal.L1(d.Point, 0.5, d.Result), d => Each(d, (d, i) => Scalar.Shrink(d.Point[i], 0.5))),
        new("weighted-l1", d => Proximal.L1(d.Point, 0.5, d.Positive, d.Result), d => Each(d, (d, i) => Scalar.Shrink(d.Point[i], 0.5 * d.Positive[i]))),
        new("l1-in-box", d => Proximal.L1InBox(d.Point, 0.5, d.Lower, d.Upper, d.Result), d => Each(d, (d, i) => Math.Clamp(Scalar.Shrink(d.Point[i], 0.5), d.Lower[i], d.Upper[i]))),
        new("elastic-net", d => Proximal.ElasticNet(d.Point, 0.5, 1, d.Result), d => Each(d, (d, i) => Scalar.Shrink(d.Point[i], 0.5) / 2)),
        new(
            "diagonal-quadratic",
            d => Proximal.DiagonalQuadratic(d.Point, 1.0, d.Positive, d.Other, d.Lower, d.Upper, d.Result),
            d => Each(d, (d, i) => Math.Clamp((d.Point[i] - d.Other[i]) / (1 + d.Positive[i]), d.Lower[i], d.Upper[i]))),
        new("huber", d => Proximal.Huber(d.Point, 1, 0.5, d.Result), d => Each(d, (d, i) => d.Point[i] - Math.Clamp(d.Point[i] / 2, -0.5, 0.5))),
        new("log-barrier", d => Proximal.LogBarrier(d.Point, 1.0, d.Result), d => Each(d, (d, i) => (d.Point[i] + Math.Sqrt((d.Point[i] * d.Point[i]) + 4)) / 2)),
        new("hinge", d => Proximal.Hinge(d.Point, 1.0, d.Labels, d.Result), d => Each(d, (d, i) => d.Point[i] + (d.Labels[i] * Math.Clamp(1 - (d.Labels[i] * d.Point[i]), 0, 1)))),
        new("hinge-conjugate", d => Proximal.HingeConjugate(d.Point, 0.5, 1, d.Labels, d.Result), d => Each(d, (d, i) => d.Labels[i] * Math.Clamp((d.Labels[i] * d.Point[i]) - 0.5, -1, 0))),
        new("logistic", d => Proximal.Logistic(d.Point, 2.0, d.Labels, d.Result), d => Each(d, (d, i) => -d.Labels[i] * Scalar.LogisticRoot(-d.Labels[i] * d.Point[i], 2))),
        new(
            "logistic-conjugate",
            d => Proximal.LogisticConjugate(d.Point, 0.5, 1, d.Labels, d.Result),
            d => Each(d, (d, i) => -d.Labels[i] / (1 + Math.Exp(-Scalar.LogisticRoot(-2 * d.Labels[i] * d.Point[i], 2))))),
        new("entropy-orthant", d => Bregman.EntropyOrthant(d.Positive, d.Point, 0.5, d.Result), d => Each(d, (d, i) => d.Positive[i] * Math.Exp(-0.5 * d.Point[i]))),
        new("burg", d => Bregman.Burg(d.Positive, d.Point, 0.1, d.Result), d => Each(d, (d, i) => d.Positive[i] / (1 + (0.1 * d.Positive[i] * d.Point[i])))),
        new(
            "fermi-dirac",
            d => Bregman.FermiDirac(d.Positive, d.Point, 0.5, d.Lower, d.Upper, d.Result),
            d => Each(d, (d, i) => double.Lerp(d.Lower[i], d.Upper[i], 1 / (1 + ((d.Upper[i] - d.Positive[i]) / (d.Positive[i] - d.Lower[i]) * Math.Exp(0.5 * d.Point[i])))))),
        new(
            "diagonal-metric",
            d => Bregman.Diagonal(d.Other, d.Point, 0.5, d.Positive, d.Lower, d.Upper, d.Result),
            d => Each(d, (d, i) => Math.Clamp(d.Other[i] - (0.5 * d.Point[i] / d.Positive[i]), d.Lower[i], d.Upper[i]))),
        new("dot", d => d.Result[0] = Reduction.Dot<double>(d.Point, d.Other), d => d.Result[0] = Scalar.Dot(d.Point, d.Other)),
        new("dense-product", DenseRows, d =>
        {
            for (int side = Side(d), row = 0; row < side; row++)
            {
                d.Result[row] = Scalar.Dot(d.Point.AsSpan(row * side, side), d.Other);
            }
        }),
    ];

    private static double Small(Random random, int length) => 2.5 * Data.Gaussian(random) / length;

    private static void Simplex(Data d) => Projection.Simplex(d.Point, 1.0, d.Result, d.Scratch);

    private static void L1Ball(Data d) => Projection.L1Ball(d.Point, 1.0, d.Result, d.Scratch);

    private static void CondatSimplex(Data d) => Condat.Simplex(d.Point, 1, d.Result, d.Scratch);

    private static void CondatL1Ball(Data d) => Condat.L1Ball(d.Point, 1, d.Result, d.Scratch);

    private static void FusedPrimal(Data d) => FusedStep.Primal(d.Point, d.Other, d.Positive, d.Lower, d.Upper, d.Anchor, 0.75, d.Result, d.Scratch);

    private static void FusedDual(Data d) => FusedStep.Dual(d.Point, d.Positive, d.Lower, d.Upper, d.Anchor, 0.75, d.Result);

    private static void TensorPrimal(Data d)
    {
        TensorPrimitives.AddMultiply<double>(d.Point, d.Other, d.Positive, d.Scratch);
        TensorPrimitives.Subtract<double>(d.Result, d.Scratch, d.Scratch);
        TensorPrimitives.Clamp<double>(d.Scratch, d.Lower, d.Upper, d.Scratch);
        TensorPrimitives.Lerp<double>(d.Result, d.Scratch, 2, d.Scratch);
        TensorPrimitives.Lerp<double>(d.Anchor, d.Scratch, 0.75, d.Result);
    }

    private static void TensorDual(Data d)
    {
        // With u = point / steps + product, the reflection is point + 2 steps (product - clamp(u)).
        TensorPrimitives.Divide<double>(d.Result, d.Positive, d.Scratch);
        TensorPrimitives.Add<double>(d.Scratch, d.Point, d.Scratch);
        TensorPrimitives.Clamp<double>(d.Scratch, d.Lower, d.Upper, d.Scratch);
        TensorPrimitives.Subtract<double>(d.Point, d.Scratch, d.Scratch);
        TensorPrimitives.Multiply<double>(d.Scratch, d.Positive, d.Scratch);
        TensorPrimitives.MultiplyAddEstimate<double>(d.Scratch, 2, d.Result, d.Scratch);
        TensorPrimitives.Lerp<double>(d.Anchor, d.Scratch, 0.75, d.Result);
    }

    private static void Ball(ReadOnlySpan<double> point, Span<double> result) => Scalar.Scale(point, Math.Min(1, 1 / Scalar.Norm(point)), result);

    private static void Norm(ReadOnlySpan<double> point, Span<double> result) => Scalar.Scale(point, Math.Max(0, 1 - (1 / Scalar.Norm(point))), result);

    private static int Side(Data d) => (int)Math.Sqrt(d.Point.Length);

    private static void DenseRows(Data d) =>
        DenseProduct.Multiply(1.0, new ReadOnlySpan2D<double>(d.Point, Side(d), Side(d)), d.Other.AsSpan(0, Side(d)), 0, d.Result.AsSpan(0, Side(d)));

    /// <summary>A loop of the formula. The call through the delegate adds about a nanosecond an entry to a naive rival.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Each(Data d, Func<Data, int, double> formula)
    {
        for (int i = 0; i < d.Result.Length; i++)
        {
            d.Result[i] = formula(d, i);
        }
    }

    private static void Blocks(Data d, Action<Data, Range> block)
    {
        for (int start = 0; start < d.Result.Length; start += Block)
        {
            block(d, start..(start + Block));
        }
    }
}
