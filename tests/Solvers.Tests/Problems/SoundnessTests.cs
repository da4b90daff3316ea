using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

/// <summary>Inputs on which rounding could make a certificate pass a point that is not optimal.</summary>
public class SoundnessTests
{
    [Fact]
    public void AConstraintThatFloatCannotResolveIsNotCertified()
    {
        // The float nearest to 1/3 misses 3e6 x = 1e6 by 0.03, but the product rounds to exactly 1e6.
        var player = new Player<float>(Prox.Free<float>(1)) { Constraints = [Constraint.Equal(new DenseMatrix<float>(1, 1, [3e6f]), [1e6f])] };
        var problem = new SaddleProblem<float>(player);
        using SaddleSolver<float> solver = problem.CreateSolver(new() { Tolerance = 1e-4, Test = OptimalityTest.Norms });
        solver.SetStart([1f / 3], []);
        Assert.InRange(solver.Advance(0).Error, 0.01, 1);

        // No float does better, so the default waives that test here, and not a hundred floats away.
        using SaddleSolver<float> waiving = problem.CreateSolver(new() { Tolerance = 1e-4 });
        waiving.SetStart([1f / 3], []);
        Assert.Equal(SolveStatus.Optimal, waiving.Advance(0).Status);
        waiving.SetStart([0.333337f], []);
        Assert.Equal(SolveStatus.IterationLimit, waiving.Advance(0).Status);
    }

    [Theory]
    [InlineData(0, 1e6, false)]
    [InlineData(1e6, 0, true)]
    public void ALargeGradientCountsOnlyWhereItsDigitsMatter(float onLast, float onAll, bool certified)
    {
        // The first two costs differ by 0.01, which is lost beside 1e6. A cost that only keeps the last entry at 0 loses nothing.
        var costs = new DenseMatrix<float>(2, 3, [onAll, onAll, onAll + onLast + 8, 0, certified ? 0 : 0.01f, 0]);
        var problem = new SaddleProblem<float>(new(Prox.Simplex<float>(3)), new(Prox.Box(2, 1f, 1f)), new BilinearCoupling<float>(costs));
        using SaddleSolver<float> solver = problem.CreateSolver(new() { Tolerance = 1e-4, Test = OptimalityTest.Norms });
        solver.SetStart([0.5f, 0.5f, 0], [1, 1]);
        Assert.Equal(certified, solver.Advance(0).Status == SolveStatus.Optimal);
    }

    [Fact]
    public void AConstantInTheValueDoesNotHideTheWayToAKink()
    {
        // From y = 0 the payoff rises with slope 1 for almost a whole unit.
        var coupling = new ScalarCoupling((_, y) => 1e17 + Math.Min(y - 0.99, 1e-9 * (0.99 - y)), (_, _) => 0, (_, y) => y < 0.99 ? 1 : -1e-9, smooth: false);
        using SaddleSolver<double> solver = new SaddleProblem<double>(new(Prox.Free<double>(1)), new(Prox.Free<double>(1)), coupling).CreateSolver();
        Assert.InRange(solver.Advance(0).Error, 0.9, 1.1);
    }

    [Theory]
    [InlineData(LearningTask.Lasso)]
    [InlineData(LearningTask.Ridge)]
    [InlineData(LearningTask.ElasticNet)]
    public void LabelsFarFromZeroDoNotShrinkTheGap(LearningTask task)
    {
        // Shifting the labels and the intercept alike changes nothing, so the gap must still cover the way to the optimum.
        const double Shift = 1L << 40;
        for (int seed = 0; seed < 10; seed++)
        {
            var random = new Random(seed);
            var features = new DenseMatrix<double>(7, 1, [.. Enumerable.Range(0, 7).Select(_ => random.NextDouble())]);
            double[] labels = [.. Enumerable.Range(0, 7).Select(_ => random.Next(-64, 64) / 16.0)];
            using LearningSolver<double> near = Solver(labels), far = Solver([.. labels.Select(label => label + Shift)]);
            Assert.Equal(SolveStatus.Optimal, near.Solve().Status);
            double[] weights = [near.Weights[0] + 0.01];
            near.SetStart(weights, near.Intercept, [.. near.DualVariables]);
            far.SetStart(weights, near.Intercept + Shift, near.DualVariables);
            double gap = near.Advance(0).Gap;
            Assert.InRange(far.Advance(0).Gap, 0.7 * gap, 1.3 * gap);

            LearningSolver<double> Solver(double[] targets) =>
                new LearningModel<double>(task, features, targets, 0.01) { FitIntercept = true }.CreateSolver(new() { Tolerance = 1e-12, MaxIterations = 10_000 });
        }
    }
}
