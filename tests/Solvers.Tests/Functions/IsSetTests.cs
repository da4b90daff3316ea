namespace HpcSaddle.Solvers.Tests.Functions;

public sealed class IsSetTests
{
    [SeededProperty(MaxTest = 10)]
    public void AFunctionIsASetJustWhenItsProxIgnoresTheStep(Inputs any)
    {
        var catalogue = new FunctionCatalogue<double>(any, blocks: 4);
        double[] vector = catalogue.Draw("vector", 0.1, 1), zero = new double[vector.Length];
        foreach ((string name, Entry<double> entry) in catalogue.Entries())
        {
            ProxFunction<double> f = entry.Function, movable = f.IsEuclidean ? f : Prox.Conjugate(f);
            vector[0] = -2;
            ProxFunction<double>[] wrapped =
            [
                f, Prox.Scale(f, 3), Prox.AddLinear(f, vector), Prox.AddLinear(f, zero), Prox.Shift(movable, zero),
                Prox.SeparableSum(f, Prox.NonNegative<double>(1)), Prox.SeparableSum(f, Prox.Huber(0, 1.0, 1)), Prox.SeparableSum(f, Prox.L1(1, 1.0)),
            ];
            for (int k = 0; k < wrapped.Length; k++)
            {
                // Only a tilted cost may be unknown. The conjugate of a shift is a tilt.
                ProxFunction<double> conjugate = Prox.Conjugate(wrapped[k]);
                Assert.True((wrapped[k].IsSet ?? k != 2) == IgnoresTheStep(wrapped[k]), $"{name}, wrapping {k}");
                Assert.True((conjugate.IsSet ?? f is not ShiftedFunction<double>) == IgnoresTheStep(conjugate), $"conjugate of {name}, wrapping {k}");
            }
        }
    }

    [Fact]
    public void APenaltyIsRefusedAsASet()
    {
        Assert.Contains("not a set", Assert.Throws<ArgumentException>("set", () => Constraint.InSet(Prox.L1(2, 1.0))).Message);
        Assert.Throws<ArgumentException>("set", () => Constraint.InSet(Prox.Conjugate(Prox.Shift(Prox.L1(2, 1.0), [0, 1]))));
        Assert.Throws<ArgumentException>("set", () => Prox.Distance(Prox.Entropy(Prox.Simplex<double>(2), 1), 1));
    }

    [Fact]
    public void WhatMayBeASetIsAccepted()
    {
        ProxFunction<double> user = new UserFunction<double>(Prox.L2Ball(2, 1.0));
        ProxFunction<double>[] unknown = [user, Prox.Conjugate(user), Prox.Scale(user, 2), Prox.SeparableSum(user, Prox.Free<double>(1))];
        ProxFunction<double>[] sets =
        [
            Prox.L2Norm(2, 0.0), Prox.SquaredL2(2, 0.0), Prox.MaxNorm(2, 0.0), Prox.L1InBox(2, 0.0, 1, 2), Prox.L1<double>([0, 0]),
            Prox.Linear<double>([0, 0]), Prox.LogBarrier<double>([0, 0]), Prox.Conjugate(Prox.Halfspace<double>([1, 2], 0)),
            Prox.Conjugate(Prox.Affine(new Sparse.DenseMatrix<double>(1, 2, [1, 2]), [0])), Prox.Conjugate(Prox.L2Ball(2, 0.0)),
        ];
        Assert.All(unknown, function => Assert.Null(function.IsSet));
        Assert.All(sets, function => Assert.True(function.IsSet));
        Assert.All(unknown.Concat(sets), function => Constraint.InSet(function));
    }

    [Fact]
    public void TiltsThatCancelAreAccepted()
    {
        ProxFunction<double> tilted = Prox.AddLinear<double>(Prox.L2Ball(2, 1.0), [1, -2]);
        ProxFunction<double>[] sets =
        [
            Prox.AddLinear<double>(tilted, [-1, 2]), Prox.AddLinear<double>(Prox.Scale(tilted, 2), [-2, 4]),
            Prox.AddLinear<double>(Prox.Linear<double>([1, -2]), [-1, 2]),
            Prox.Conjugate(Prox.Shift<double>(Prox.Shift<double>(Prox.L1(2, 1.0), [1, -2]), [-1, 2])),
        ];
        Assert.Throws<ArgumentException>("set", () => Constraint.InSet(tilted));
        Assert.Throws<ArgumentException>("set", () => Constraint.InSet(Prox.AddLinear<double>(Prox.L1(2, 1.0), [1, -2])));
        Assert.All(sets, set => Assert.True(IgnoresTheStep(set)));
        Assert.All(sets, set => Constraint.InSet(set));
    }

    private static bool IgnoresTheStep(ProxFunction<double> function) => Enumerable.Range(-6, 13).All(seed =>
    {
        var random = new Random(Math.Abs(seed));
        double[] point = [.. Enumerable.Range(0, function.Dimension).Select(_ => seed * Math.Abs(seed) * (random.NextDouble() - 0.5))];
        double[] near = new double[point.Length], far = new double[point.Length], scratch = new double[function.ScratchLength];
        function.ApplyProx(point, 0.01, near, scratch);
        function.ApplyProx(point, 10, far, scratch);
        return near.Zip(far).All(pair => Math.Abs(pair.First - pair.Second) < 1e-9);
    });
}
