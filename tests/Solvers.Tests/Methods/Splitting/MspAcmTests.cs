using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Splitting;

public class MspAcmTests
{
    // The paper's sigma, majorisation and semi-proximal operator. The first case meets the conditions of its Theorem 3.1 and
    // diverges. The second diverges under its formula (5.11) as printed. The third has its experiments' sigma.
    [Theory]
    [InlineData(0, 1, 0.3, 10, 4)]
    [InlineData(1, 3, 0.1, 1, 0.5)]
    [InlineData(1, 3, 1, 1, 0.5)]
    [InlineData(0, 1, 1, 10, 0)]
    public void ThePapersCounterexamplesConverge(double curvature, double cross, double sigma, double majorization, double proximal)
    {
        MspAcmMetric model = MspAcmMetric.Scalar(majorization), hold = MspAcmMetric.Scalar(proximal / sigma);
        var method = new MspAcmMethod { XMajorization = model, YMajorization = model, XProximal = hold, YProximal = hold };
        var free = new Player<double>(Prox.Free<double>(1));
        var problem = new SaddleProblem<double>(free, free, new ScalarQuadraticCoupling<double>([curvature], [cross], [curvature]));

        // The iterates themselves must converge: restarting from averages could hide a slow outward spiral.
        Stepper<double> stepper = method.CreateStepper(problem, new(new()));
        stepper.Prepare(Changes.All | Changes.Cold);
        stepper.Start([1, 1]);
        for (int k = 0; k < 40_000; k++)
        {
            stepper.Step(observed: true);
        }

        Assert.All(stepper.Current().ToArray(), value => Assert.Equal(0, value, 1e-8));
        using SaddleSolver<double> solver = problem.CreateSolver(new() { Method = method, Tolerance = 1e-9, MaxIterations = 40_000 });
        solver.SetStart([1], [1]);
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
    }

    [Fact]
    public void SafeOperatorsGiveThePapersStep()
    {
        // M = diag(100, 200), P = diag(900, 700) and F = 100 (x + y, y - x). The first step shows what backtracking adds to P.
        var free = new Player<double>(Prox.Free<double>(1));
        var problem = new SaddleProblem<double>(free, free, new ScalarQuadraticCoupling<double>([100], [100], [100]));
        var method = new MspAcmMethod
        {
            XMajorization = MspAcmMetric.Scalar(100),
            YMajorization = MspAcmMetric.Diagonal([200]),
            XProximal = MspAcmMetric.Scalar(900),
            YProximal = MspAcmMetric.Scalar(700),
        };
        Stepper<double> stepper = method.CreateStepper(problem, new(new()));
        stepper.Prepare(Changes.All | Changes.Cold);
        stepper.Start([1, 2]);
        stepper.Step(observed: true);

        double x = stepper.Average()[0], y = stepper.Average()[1], xMetric = 300 / (1 - x), yMetric = 100 / (2 - y);
        Assert.InRange(xMetric, 1000, 1300);
        Assert.InRange(yMetric, 900, 1200);
        Assert.Equal(1 - (((100 * (x + y)) - (100 * (x - 1))) / xMetric), stepper.Current()[0], 1e-12);
        Assert.Equal(2 - (((100 * (y - x)) - (200 * (y - 2))) / yMetric), stepper.Current()[1], 1e-12);
    }

    [Fact]
    public void WithoutProgressTheMethodFallsBackToExtragradient()
    {
        // A constant gradient never gets shorter. Extragradient's two steps are then equal, so the pull is all that parts them.
        var coupling = new ScalarCoupling((x, _) => x, (_, _) => 1, (_, _) => 0);
        var free = new Player<double>(Prox.Free<double>(1));
        Stepper<double> stepper = new MspAcmMethod { XMajorization = MspAcmMetric.Scalar(10) }.CreateStepper(new SaddleProblem<double>(free, free, coupling), new(new()));
        stepper.Prepare(Changes.All | Changes.Cold);
        Assert.Equal(0.25, PullAfter(0), 1e-9);
        Assert.Equal(0.25 / 2, PullAfter(300), 1e-9);
        Assert.Equal(0.25 / 32, PullAfter(7000), 1e-9);
        stepper.Prepare(Changes.Vectors);
        Assert.Equal(0.25, PullAfter(0), 1e-9);

        double PullAfter(int steps)
        {
            stepper.Start([0, 0]);
            for (int k = 0; k < steps; k++)
            {
                stepper.Step(observed: false);
            }

            stepper.Start([0, 0]);
            stepper.Step(observed: true);
            return (stepper.Current()[0] / stepper.Average()[0]) - 1;
        }
    }

    [Fact]
    public void TheInnerSolveIsWithinAHundredthOfTheStep()
    {
        // H = [[30, 20], [20, 20]] + diag(0, 3) + I. With v2 held at its bound 0, 31 v1 = 31 + 20 - 4.
        var context = new SolveContext(new());
        var metric = new PlayerMetric<double>(
            new(new(Prox.NonNegative<double>(2)), context), MspAcmMetric.Of(new DenseMatrix<double>(2, 2, [30, 20, 20, 20])), MspAcmMetric.Diagonal([0, 3]), context);
        double[] result = new double[2];
        metric.Prepare();
        metric.Step([1, 1], [4, 40], shift: 1, result);
        Assert.Equal(47.0 / 31, result[0], 0.012);
        Assert.Equal(0, result[1]);
    }

    [Theory]
    [InlineData(Ties.None)]
    [InlineData(Ties.Affine)]
    [InlineData(Ties.SingularQuadratic)]
    public void EveryKindOfOperatorFindsThePlantedAnswer(Ties ties)
    {
        const int Size = 12;
        var game = new PlantedGame<double>(3, Size, ties);
        MspAcmMetric rankOne = MspAcmMetric.Of(new DenseMatrix<double>(Size, Size, [.. Enumerable.Range(0, Size * Size).Select(k => 3 * Math.Sin(k / Size) * Math.Sin(k % Size))]));
        foreach (MspAcmMetric metric in (MspAcmMetric[])[MspAcmMetric.Estimated, MspAcmMetric.Scalar(5), MspAcmMetric.Diagonal([.. Enumerable.Range(0, Size).Select(i => i % 4 * 2.0)]), rankOne])
        {
            game.AssertSolvedBy(game.Problem, new MspAcmMethod { XMajorization = metric, YMajorization = metric });
            game.AssertSolvedBy(game.Problem, new MspAcmMethod { XProximal = metric, YProximal = metric });
        }
    }

    [Fact]
    public void ANonsmoothCostAndAConstraintAreSolvedTogether()
    {
        // min |x|_inf + |x - (3, -4)|^2/2 with x1 + 2 x2 = 0 is at (3.2, -1.6). Projecting the prox (3, -3) would give (3.6, -1.8).
        var problem = new SaddleProblem<double>(
            new(Prox.MaxNorm(2, 1.0)) { Constraints = [Constraint.Equal(new DenseMatrix<double>(1, 2, [1, 2]), [0.0])] },
            new(Prox.Free<double>(2)),
            Pulled());
        foreach (Method method in (Method[])[new MspAcmMethod(), new MspAcmMethod { XProximal = MspAcmMetric.Diagonal([1, 5]) }, new SpAdmmMethod()])
        {
            using SaddleSolver<double> solver = problem.CreateSolver(new() { Method = method, Tolerance = 1e-10, MaxIterations = 10_000 });
            Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
            Assert.Equal([3.2, -1.6], solver.X.ToArray(), (p, q) => Math.Abs(p - q) < 1e-8);
        }

        static ScalarQuadraticCoupling<double> Pulled()
        {
            var coupling = new ScalarQuadraticCoupling<double>([1, 1], [0, 0], [1, 1]);
            coupling.UpdateLinear([-3, 4], [0, 0]);
            return coupling;
        }
    }

    [Fact]
    public void OperatorsThatDoNotFitAreRefused()
    {
        SaddleProblem<double> problem = new PlantedGame<double>(0, 3, Ties.None).Problem;
        string Refusal(MspAcmMethod method) => Assert.Throws<ArgumentException>(() => problem.CreateSolver(new() { Method = method })).Message;
        Assert.Contains("YProximal to take the player's 3 variables", Refusal(new() { YProximal = MspAcmMetric.Diagonal([1, 2]) }));
        Assert.Contains("number type", Refusal(new() { XMajorization = MspAcmMetric.Of(new DenseMatrix<float>(3, 3, new float[9])) }));
        Assert.Throws<ArgumentException>("entries", () => MspAcmMetric.Diagonal([1, -1]));
        Assert.Throws<ArgumentOutOfRangeException>("multiple", () => MspAcmMetric.Scalar(double.NaN));
        Assert.Throws<ArgumentException>("matrix", () => MspAcmMetric.Of(new DenseMatrix<double>(1, 2, [1, 2])));
    }
}
