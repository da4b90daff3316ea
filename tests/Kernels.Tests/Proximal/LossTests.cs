namespace HpcSaddle.Kernels.Tests;

public sealed class LossTests
{
    [Theory]
    [InlineData(1e-300)]
    [InlineData(1e-6)]
    [InlineData(0.7)]
    [InlineData(3)]
    [InlineData(6)]
    [InlineData(15)]
    [InlineData(200)]
    [InlineData(1e9)]
    [InlineData(1e200)]
    public void TheLogisticProxesReachFullPrecisionForAnyWeight(double weight)
    {
        var sample = new Sample(0, 801, Shape.Spread, single: false) { Weight = weight, Step = 1 };
        sample.Point = Naive.Each(sample, (_, i) => i % 2 == 0 ? (i - 400) / 20.0 : weight * (i - 400) / 300);
        foreach (string name in (string[])["Logistic", "LogisticConjugate"])
        {
            Kernel<double> kernel = Catalogue<double>.Kernels[name];
            var call = new Call<double>(sample);
            kernel.Run(call);
            double[] expected = kernel.Reference(sample);
            double underflow = 1e-307 * Math.Max(1, weight);

            // The conjugate's answer is an exponential, which turns the rounding of its exponent into relative error.
            Naive.AssertClose(expected, call.Output(), i => name == "Logistic" ? 1e-14 * (1 + Math.Abs(expected[i])) : (1e-13 * Math.Abs(expected[i])) + underflow, name);
        }
    }

    [SeededProperty]
    public void MoreausIdentityHolds(Inputs any)
    {
        var sample = new Sample(any, any.Axis("length", 0, 255), Shape.Spread, single: false) { Step = 1 };
        double[] Run(string name)
        {
            var call = new Call<double>(sample);
            Catalogue<double>.Kernels[name].Run(call);
            return call.Output();
        }

        (string, string)[] pairs =
            [("Hinge", "HingeConjugate"), ("Logistic", "LogisticConjugate"), ("L1", "MaxNormBall"), ("MaxNorm", "L1Ball"), ("L2Norm", "L2Ball"), ("GroupL2", "L2Balls")];
        foreach ((string function, string conjugate) in pairs)
        {
            Naive.AssertClose(Naive.Minus(sample.Point, Run(function)), Run(conjugate), _ => 1e-14, function);
        }
    }

    [Fact]
    public void TheBarrierKeepsItsDigitsFarOnEitherSide()
    {
        double[] point = [-1e300, -1e9, 0, 1e300];
        Proximal.LogBarrier<double>(point, 4, point);
        double[] expected = [4e-300, 4e-9, 2, 1e300];
        Naive.AssertClose(expected, point, i => 1e-15 * expected[i], "barrier");
    }
}
