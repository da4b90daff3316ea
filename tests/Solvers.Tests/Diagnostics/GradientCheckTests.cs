using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

public class GradientCheckTests
{
    [SeededProperty]
    public void PassesRightGradients(Inputs any)
    {
        PlantedProblem shape = PlantedProblem.Shapes["exponential"];
        (SaddleProblem<double> problem, double[] z, _) = shape.Build<double>(any);
        SaddleProblem<float> single = shape.Build<float>(any).Problem;
        float[] rounded = [.. z.Select(entry => (float)entry)];
        Assert.All(
            [
                GradientCheck.Run(problem.Coupling, z[problem.X], z[problem.Y]), GradientCheck.Run(problem.Minimizer.Smooth, z[problem.X]),
                GradientCheck.Run(single.Coupling, rounded[problem.X], rounded[problem.Y]), GradientCheck.Run(single.Minimizer.Smooth, rounded[problem.X]),
            ],
            check => Assert.True(check.Passed, check.ToString()));
    }

    [Theory]
    [InlineData(2, 1e9)]
    [InlineData(1e-7, 0)]
    [InlineData(1e7, 0)]
    public void CopesWithScalesAndDomains(double x, double offset)
    {
        Assert.True(Check(1).Passed);
        Assert.False(Check(1.05).Passed);

        GradientCheckResult Check(double factor) =>
            GradientCheck.Run(new ScalarCoupling((x, _) => offset - Math.Log(x), (x, _) => -factor / x, (_, _) => 0), [x], [0]);
    }

    [Fact]
    public void NamesASlightlyWrongEntry()
    {
        GradientCheckResult check = GradientCheck.Run(new ScalarCoupling((x, y) => x * y, (_, y) => y, (x, _) => 1.0001 * x), [2], [3]);
        Assert.Equal("GradientY gives 2.0002 at index 0, but finite differences give 2.", check.ToString());
    }

    [Fact]
    public void CatchesAnAsymmetricHessian()
    {
        GradientCheckResult check = GradientCheck.Run(new QuadraticFunction<double>(new DenseMatrix<double>(2, 2, [1, 1, 0, 1])), [1, 0]);
        Assert.Equal((false, "Gradient", 1, 0), (check.Passed, check.Member, check.Index, check.Given));
        Assert.Equal(0.5, check.Estimated, 1e-8);
    }

    [Fact]
    public void CatchesAJointGradientThatSkipsEntries()
    {
        GradientCheckResult check = GradientCheck.Run(new Forgetful(), [2], [3]);
        Assert.Equal((false, "Gradients", 1, double.NaN), (check.Passed, check.Member, check.Index, check.Given));
    }

    [Fact]
    public void RefusesABadPoint()
    {
        Assert.Throws<ArgumentException>("y", () => GradientCheck.Run(new Forgetful(), [2], []));
        Assert.Throws<ArgumentException>("x", () => GradientCheck.Run(new Forgetful(), [double.NaN], [1]));
    }

    private sealed class Forgetful() : Coupling<double>(1, 1)
    {
        public override void GradientX(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient) => gradient[0] = y[0];

        public override void GradientY(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient) => gradient[0] = x[0];

        public override void Gradients(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradientX, Span<double> gradientY) =>
            GradientX(x, y, gradientX);

        public override double Value(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> scratch) => x[0] * y[0];
    }
}
