using HpcSaddle.Formats;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Units;

/// <summary>
/// Inputs on which a test of norms alone passes a wrong answer, or a method never finishes. The references are other
/// solvers'.
/// </summary>
public class UnitCaseTests
{
    private static readonly SolverOptions s_limited = new() { MaxIterations = 20_000 };

    [Theory]
    [InlineData(null)]
    [InlineData("pdhg")]
    [InlineData("extragradient")]
    public void OneHugePayoffDoesNotHideTheGame(string method)
    {
        MatrixGame<double> game = ((MatrixGameFile)ProblemFile.Read(PathOf("huge-payoff.csv"))).Game;
        using MatrixGameSolver<double> solver = game.CreateSolver(Limited(method));
        AssertOptimal(solver.Solve(), 0.2540135713, 1e-5);
    }

    /// <summary>Those that only a Newton step can finish are not asked of PDHG.</summary>
    [Theory]
    [InlineData("big-penalty.mps", true, -36, 3.6e-4, new[] { 4.0, 2, 0 })]
    [InlineData("offset.mps", true, 39999979, 0.01, new[] { 2.0, 3 })]
    [InlineData("tiny-objective.qps", true, 7.857958148e-08, 7.9e-13, new[] { 0.8167406, 0.1407736, 0.04248573 })]
    [InlineData("rounded-covariance.qps", true, -0.009481, 1e-6, new[] { 0.0, 1, 0, 0, 0, 0 })]
    [InlineData("exact-vertex.mps", false, -2200, 1e-9, new[] { 24.0, 14 })]
    [InlineData("collinear.qps", false, 0.003797735029, 3.8e-6, new double[0])]
    [InlineData("ill-conditioned.qps", false, 0.1348214286, 1.3e-6, new[] { -0.3339286, 1345.402, -1355152 })]
    public void AProgramIsRightInItsOwnUnits(string name, bool alsoByPdhg, double objective, double within, double[] x)
    {
        foreach (Method method in alsoByPdhg ? [null, new PdhgMethod()] : (Method[])[null])
        {
            using ProgramSolver<double> solver = MpsReader.Read(PathOf(name)).CreateSolver(s_limited with { Method = method });
            AssertOptimal(solver.Solve(), objective, within);
            Assert.Equal(x, solver.X[..x.Length].ToArray(), (right, ours) => Math.Abs(right - ours) <= 1e-4 * (Math.Abs(right) + 0.1));
        }
    }

    [Theory]
    [InlineData("big-row.mps", SolveStatus.Infeasible)]
    [InlineData("loose-row.mps", SolveStatus.Infeasible)]
    [InlineData("penalty-hides-ray.mps", SolveStatus.Unbounded)]
    public void OneHugeNumberDoesNotHideARay(string name, SolveStatus status) => Assert.All((Method[])[null, new PdhgMethod()], method =>
    {
        using ProgramSolver<double> solver = MpsReader.Read(PathOf(name)).CreateSolver(s_limited with { Method = method });
        Assert.Equal(status, solver.Solve().Status);
    });

    [Theory]
    [InlineData(null)]
    [InlineData("interior-point")]
    public void ABlunderDoesNotHideTheTree(string method)
    {
        using ExtensiveFormSolver<double> solver =
            ((ExtensiveFormGameFile)ProblemFile.Read(PathOf("blunder.efg"))).Game.CreateSolver(Limited(method));
        AssertOptimal(solver.Solve(), 0.75, 1e-6);
        Assert.Equal([0.75, 0.25, 0], solver.Strategy(1).ToArray(), (a, b) => Math.Abs(a - b) < 1e-5);
    }

    [Theory]
    [InlineData("huge-feature", LearningTask.Svm, 0.01, true, 0.2813778345, new[] { 2.868192, -1.471248, 1.721159e-17 })]
    [InlineData("tiny-labels", LearningTask.Lasso, 1e-5, true, 7.005211677e-09, new[] { 0.0003911409, -0.0002823812, 0 })]
    [InlineData("tiny-lambda", LearningTask.Lasso, 1e-8, false, 2e-8, new[] { 0, 1.5, 0, 0, -0.5 })]
    public void AFitIsRightInItsOwnUnits(string name,
        LearningTask task, double lambda, bool intercept, double objective, double[] weights)
    {
        LibSvmFile file = LibSvmReader.Read(PathOf($"{name}.libsvm"));
        var model = new LearningModel<double>(task, file.Features, file.Labels, lambda) { FitIntercept = intercept };
        using LearningSolver<double> solver = model.CreateSolver(s_limited);
        AssertOptimal(solver.Solve(), objective, 2e-6 * objective);
        for (int j = 0; j < weights.Length; j++)
        {
            Assert.Equal(weights[j], solver.Weights[j], weights[j] == 0 ? 1e-7 : 2e-3 * Math.Abs(weights[j]));
        }
    }

    /// <summary>
    /// Not pivoted. The planted row wins 2 against all but one column, which must punish it with a probability near 1 /
    /// size.
    /// </summary>
    [Theory]
    [InlineData(1e12, false)]
    [InlineData(1e12, true)]
    [InlineData(300, false)]
    public void ALargeGameDetersOrAdmitsARecklessRowAndKeepsItsPromises(double size, bool sparse)
    {
        double[,] payoffs = MatrixGameTests.RandomPayoffs(3, 260, 260);
        for (int k = 0; k < 260; k++)
        {
            payoffs[0, k] = payoffs[k, 0] = 2;
        }

        payoffs[0, 0] = -size;
        var game = sparse ? new MatrixGame<double>(CsrMatrix.FromDense(payoffs)) : new(payoffs);
        using MatrixGameSolver<double> solver = game.CreateSolver(s_limited with { Tolerance = size > 1e3 ? 1e-5 : 1e-3, MaxFactorBytes = 0 });
        SolveResult whole = solver.Solve();
        double[] strategy = [.. solver.ColumnStrategy];
        Assert.Equal(SolveStatus.Optimal, whole.Status);
        Assert.InRange(whole.Gap, 0, size > 1e3 ? 1e-5 : 1e-3);
        Assert.InRange(strategy[0] * size, 1.4, 2);
        Assert.Equal(0, Allocation.Of(() =>
        {
            solver.Reset();
            while (solver.Advance(101).Status == SolveStatus.IterationLimit && solver.Result.Iterations < whole.Iterations)
            {
            }
        }));
        Assert.Equal(strategy, solver.ColumnStrategy.ToArray());
    }

    /// <summary>The gamble risks far more than the safe move, but at a chance too small to matter.</summary>
    [Theory]
    [InlineData(null)]
    [InlineData("interior-point")]
    public void ATreeAdmitsAGoodGamble(string method)
    {
        var tree = new GameTreeBuilder();
        tree.AddDecision(new(1, "", "safe", "gamble"));
        tree.AddLeaf(1);
        tree.AddChance(1e-6, 1 - 1e-6);
        tree.AddLeaf(-1e6);
        tree.AddLeaf(3);
        using ExtensiveFormSolver<double> solver = tree.Build<double>().CreateSolver(Limited(method));
        AssertOptimal(solver.Solve(), 2 - 3e-6, 2e-6);
    }

    /// <summary>The mean payoff is far from the value, and the default method multiplies in float.</summary>
    [Fact]
    public void ManyPoorStrategiesCostNoDigits()
    {
        double[,] payoffs = MatrixGameTests.RandomPayoffs(4, 1500, 270);
        for (int i = 270; i < 1500; i++)
        {
            for (int j = 0; j < 270; j++)
            {
                payoffs[i, j] -= 1;
            }
        }

        using MatrixGameSolver<double> solver = new MatrixGame<double>(payoffs).CreateSolver(s_limited with { MaxFactorBytes = 0 });
        SolveResult first = solver.Solve();
        Assert.Equal(SolveStatus.Optimal, first.Status);
        solver.Reset();
        Assert.Equal(first with { Elapsed = default }, solver.Solve() with { Elapsed = default });
    }

    /// <summary>Player 2 deters the bluff by a rare challenge, and must not then blunder against an honest player.</summary>
    [Theory]
    [InlineData(null)]
    [InlineData("interior-point")]
    public void ADeterrentLeadsToNoBlunder(string method)
    {
        var tree = new GameTreeBuilder();
        InformationSet doubt = new(2, "doubt", "concede", "challenge");
        tree.AddDecision(new(1, "", "honest", "bluff"));
        tree.AddDecision(doubt);
        tree.AddLeaf(0);
        tree.AddDecision(new(2, "shown", "pay", "blunder"));
        tree.AddLeaf(5);
        tree.AddLeaf(1e30);
        tree.AddDecision(doubt);
        tree.AddLeaf(3);
        tree.AddLeaf(-1e20);
        using ExtensiveFormSolver<double> solver = tree.Build<double>().CreateSolver(Limited(method));
        AssertOptimal(solver.Solve(), 0, 1e-6);
        Assert.InRange(solver.Strategy(doubt)[1], 3e-20, 1e-6);
    }

    /// <summary>The objective is near 1e-8, and a margin in float is right only to 1e-7.</summary>
    [SeededProperty(MaxTest = 30)]
    public void AHardMarginIsCertifiedInFloat(Inputs any)
    {
        double[] positions = any.Vector("positions", Numbers.Between(1, 9), any.Axis("samples", 2, 8));
        float[] labels = [.. positions.Select((_, i) => i % 2 == 0 ? 1f : -1f)];
        var features = new DenseMatrix<float>(labels.Length, 1, [.. positions.Select((at, i) => labels[i] * (float)at)]);
        using LearningSolver<float> solver =
            new LearningModel<float>(LearningTask.Svm, features, labels, 1e-8).CreateSolver(s_limited with { Tolerance = 1e-5 });
        double least = 0.5e-8 / Math.Pow(positions.Min(), 2);
        AssertOptimal(solver.Solve(), least, 1.1e-5 * least);
    }

    /// <summary>
    /// One entry of 1e18, which is classified with ease, must neither excuse its feature nor wipe it out by its mean.
    /// </summary>
    [Theory]
    [InlineData(LearningTask.Svm)]
    [InlineData(LearningTask.Logistic)]
    public void AnOutlierDoesNotHideItsFeature(LearningTask task)
    {
        double[] feature = [1, 2, 3, 4, 5, 1e18], labels = [-1, -1, 1, -1, 1, 1];
        var model = new LearningModel<double>(task, new DenseMatrix<double>(6, 1, feature), labels, 0.06) { FitIntercept = true };
        using LearningSolver<double> solver = model.CreateSolver(new() { MaxIterations = 2000 });
        SolveResult result = solver.Solve();
        var others = new ReferenceFit(task, [.. feature[..5].Select(entry => new[] { entry })], labels[..5], 0.072, intercept: true);
        double least = others.LeastObjective([]) * 5 / 6;
        Assert.InRange(least, result.Objective - result.Gap - 1e-9, result.Objective + 1e-9);
    }

    private static string PathOf(string name) =>
        Path.Combine(SharedData.ProjectRoot, "tests", "Solvers.Tests", "Models", "Units", "Cases", name);

    private static SolverOptions Limited(string method) => s_limited with { Method = method is null ? null : Method.FromName(method) };

    private static void AssertOptimal(SolveResult result, double objective, double within)
    {
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.Equal(objective, result.Objective, within);
    }
}
