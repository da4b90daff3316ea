using HpcSaddle.Formats;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

/// <summary>PDHG on general problems. <see cref="EveryMethodTests"/> holds it to the promises on the plain planted shapes.</summary>
public class StackedFormTests
{
    private static readonly SolverOptions s_options = new() { Method = new PdhgMethod(), Tolerance = 1e-8, MaxIterations = 20_000 };

    private static readonly PlantedProblem s_twoSided = PlantedProblem.Shapes["two-sided"] with { Seed = 1 };

    public static TheoryData<string> Forms => [.. StatedProgram.Forms];

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void ABarrierBesideAQuadraticMovesWithoutAnOpponentsSlope(int strategies)
    {
        // x² + c x - 0.7 log x is least at the positive root of 2x² + c x = 0.7.
        double[] c = [-3, 0.8, -0.4, -5];
        var own = new Player<double>(Prox.AddLinear(Prox.LogBarrier(4, 0.7), c)) { Smooth = new QuadraticFunction<double>(LinearOperator.Diagonal<double>([2, 2, 2, 2])) };
        var idle = new BilinearCoupling<double>(new DenseMatrix<double>(strategies, 4, new double[4 * strategies]));
        using SaddleSolver<double> solver = new SaddleProblem<double>(own, new(Prox.Box(strategies, 0.0, 0)), idle).CreateSolver(s_options);
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Assert.All(c.Zip(solver.X.ToArray()), pair => Assert.Equal((Math.Sqrt((pair.First * pair.First) + 5.6) - pair.First) / 4, pair.Second, 1e-7));
    }

    [SkippableTheory]
    [MemberData(nameof(Forms))]
    public void AnLpCostsLittleMoreThanOnItsOwnModel(string form)
    {
        IEnumerable<ReferenceLine> smallest = SharedData.References("lp/").OrderBy(line => long.Parse(line.Nonzeros, null)).Take(12);
        double logarithm = smallest.Average(line =>
        {
            LinearProgram<double> program = MpsReader.Read(line.Path).LinearPart;
            var options = new SolverOptions { Method = new PdhgMethod(), MaxIterations = 200_000 };
            using ProgramSolver<double> own = program.CreateSolver(options);
            using SaddleSolver<double> general = StatedProgram.As(form, program).CreateSolver(options);
            Assert.Equal((SolveStatus.Optimal, SolveStatus.Optimal), (own.Solve().Status, general.Solve().Status));
            Programs.AssertClose(line.Value, general.Result.Objective + program.ObjectiveConstant, 1e-5);
            return Math.Log((double)general.Result.OperatorProducts / own.Result.OperatorProducts);
        });
        Assert.InRange(Math.Exp(logarithm), 0, 3);
    }

    [SeededProperty(MaxTest = 30)]
    public void FindsThePlantedSolutionUnderUnevenRows(Inputs any) =>
        (s_twoSided with { RowSpread = 1e3, Storage = (Storage)any.Choice("storage", 0, 1, 2) }).Build<double>(any).AssertSolved(s_options);

    [Theory]
    [InlineData(1e-8, 1)]
    [InlineData(1e6, 1)]
    [InlineData(1, 1e3)]
    public void TheFirstStepsSuitAnyUnits(double objective, double variables)
    {
        double[] solution = After(new(1, 1), restarts: true), restated = After(new(objective, variables), restarts: false);
        Assert.InRange(Distance(restated, solution), 0, 4 * Distance(After(new(1, 1), restarts: false), solution));
        Assert.InRange(Distance(restated, solution), 0, 0.05 * Distance(new double[solution.Length], solution));

        // The least absolute residuals plus a ridge, under a budget.
        static double[] After(Applications.Units units, bool restarts)
        {
            var any = new Inputs(5);
            Numbers entries = Numbers.Between(-1, 1);
            double[] ones = [.. Enumerable.Repeat(1.0, 12)];
            var model = new Player<double>(Prox.DiagonalQuadratic<double>(units.Costs(ones, 2), new double[12]))
            {
                Constraints = [Constraint.Equal(units.Matrix([ones]), [3])],
            };
            var signs = new Player<double>(Prox.AddLinear(Prox.MaxNormBall(20, units.Objective), any.Vector("targets", entries, 20)));
            var problem = new SaddleProblem<double>(model, signs, new BilinearCoupling<double>(units.Matrix(any.Rows("A", entries, 20, 12))));
            using SaddleSolver<double> solver = problem.CreateSolver(s_options with { Tolerance = 1e-15, Restarts = restarts });
            solver.Advance(5000);
            return [.. solver.X.ToArray().Select((value, j) => value / units.Of(j))];
        }
    }

    [Fact]
    public void ASmoothCostIsOnlyCalledInsideTheDomain()
    {
        // With the multiplier -1 each entry is exp(c), or its bound. The gradient is infinite at 0.
        double[] c = new Inputs(1).Vector("c", Numbers.Between(-3, 1), 200);
        double[] solution = [.. c.Select(value => Math.Min(Math.Exp(value), 0.6))];
        double[] ones = [.. c.Select(_ => 1.0)], start = [.. c.Select(_ => 0.01)];
        var cost = new TiltedEntropy(c);
        var player = new Player<double>(Prox.Box(c.Length, 0, 0.6))
        {
            Smooth = cost,
            Constraints = [Constraint.Equal(new DenseMatrix<double>(1, c.Length, ones), [solution.Sum()])],
        };
        using SaddleSolver<double> solver = new SaddleProblem<double>(player).CreateSolver(s_options);
        Allocation.AssertNone(() =>
        {
            solver.Reset();
            solver.SetStart(start, []);
            solver.Solve();
        });
        Assert.Equal(SolveStatus.Optimal, solver.Result.Status);
        Assert.InRange(Distance(solver.X.ToArray(), solution), 0, 1e-7);
        Assert.InRange(cost.Least, 0, 0.6);
        Assert.InRange(cost.Most, 0, 0.6);
    }

    [Fact]
    public void NoStepOvershootsACurvedDomain()
    {
        // The ball lies among the positive numbers, and the cost pulls away from it.
        double[] c = new Inputs(1).Vector("c", Numbers.Between(1, 3), 20), center = [.. c.Select(_ => 2.0)];
        var cost = new TiltedEntropy(c) { Center = 2 };
        var player = new Player<double>(Prox.Shift(Prox.L2Ball(c.Length, 1.0), center))
        {
            Smooth = cost,
            Constraints = [Constraint.Equal(new DenseMatrix<double>(1, c.Length, center), [4.0 * c.Length])],
        };
        using SaddleSolver<double> solver = new SaddleProblem<double>(player).CreateSolver(s_options);
        solver.SetStart(center, []);
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Assert.Equal(1, cost.Farthest, 1e-12);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void PausesChangeNoBitPastTheFirstProbes(int storage)
    {
        LinearProgram<double> program = Programs.Planted<double>(1, 100, 200).Program;
        LinearOperator<double> matrix = storage == 0 ? program.Matrix : storage == 1 ? new PackedMatrix<double>(program.Matrix)
            : new HiddenMatrix<double>(program.Matrix);
        SaddleProblem<double> stated = StatedProgram.As("lagrangian", program);
        var problem = new SaddleProblem<double>(stated.Minimizer, stated.Maximizer, new BilinearCoupling<double>(matrix));
        SolverOptions options = s_options with { Tolerance = 1e-10, MaxIterations = 200_000 };
        using SaddleSolver<double> unbroken = problem.CreateSolver(options), paused = problem.CreateSolver(options);
        Allocation.AssertNone(() =>
        {
            paused.Reset();
            while (paused.Advance(37).Status == SolveStatus.IterationLimit && paused.Result.Iterations < options.MaxIterations)
            {
            }
        });
        Assert.Equal(SolveStatus.Optimal, unbroken.Solve().Status);
        Assert.InRange(unbroken.Result.Iterations, storage == 0 ? 100 : 800, long.MaxValue);
        Assert.Equal(unbroken.Result with { Elapsed = default }, paused.Result with { Elapsed = default });
        Assert.Equal(unbroken.X, paused.X);
    }

    [Fact]
    public void RefreshTakesInEveryMatrixAndRightHandSide()
    {
        Planted<double> first = (s_twoSided with { Storage = Storage.Sparse }).Build<double>();
        Planted<double> second = (s_twoSided with { Storage = Storage.Sparse, Seed = 2 }).Build<double>();
        using SaddleSolver<double> solver = first.Problem.CreateSolver(s_options);
        solver.Solve();
        Copy(second.Matrix, first.Matrix);
        foreach ((Player<double> from, Player<double> to) in Players(second).Zip(Players(first)))
        {
            Copy(((QuadraticFunction<double>)from.Smooth).Hessian, ((QuadraticFunction<double>)to.Smooth).Hessian);
            ((QuadraticFunction<double>)to.Smooth).UpdateLinear(((QuadraticFunction<double>)from.Smooth).Linear);
            foreach ((Constraint<double> source, Constraint<double> target) in from.Constraints.Zip(to.Constraints))
            {
                Copy(source.Matrix, target.Matrix);
                target.UpdateRightHandSide(source.RightHandSide);
            }
        }

        solver.Refresh();
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Assert.InRange(second.DistanceOf(solver), 0, 1e-6);

        static Player<double>[] Players(Planted<double> planted) => [planted.Problem.Minimizer, planted.Problem.Maximizer];
        static void Copy(LinearOperator<double> from, LinearOperator<double> to) =>
            ((CsrMatrix<double>)to).UpdateValues(((CsrMatrix<double>)from).Values);
    }

    [Fact]
    public void TheDriftIsLaidOutLikeThePoint()
    {
        SaddleProblem<double> problem = s_twoSided.Build<double>().Problem;
        Stepper<double> stepper = new PdhgMethod().CreateStepper(problem, new(s_options));
        double[] start = [.. Enumerable.Range(1, problem.Length).Select(i => 0.01 * i)];
        stepper.Prepare(Changes.All | Changes.Cold);
        stepper.Start(start);
        stepper.Step(observed: true);
        Assert.Equal(stepper.Current().ToArray().Zip(start, (now, before) => now - before), stepper.Drift().ToArray());
    }

    private static double Distance(double[] left, double[] right) => Math.Sqrt(left.Zip(right, (a, b) => (a - b) * (a - b)).Sum());

    /// <summary>sum (x log x - c x), which remembers the range of its arguments.</summary>
    private sealed class TiltedEntropy(double[] c) : SmoothFunction<double>(c.Length)
    {
        public double Least { get; private set; } = double.PositiveInfinity;

        public double Most { get; private set; } = double.NegativeInfinity;

        public double Center { get; init; }

        public double Farthest { get; private set; }

        public override void Gradient(ReadOnlySpan<double> point, Span<double> gradient)
        {
            double squares = 0;
            for (int i = 0; i < point.Length; i++)
            {
                (Least, Most) = (Math.Min(Least, point[i]), Math.Max(Most, point[i]));
                gradient[i] = 1 + Math.Log(point[i]) - c[i];
                squares += (point[i] - Center) * (point[i] - Center);
            }

            Farthest = Math.Max(Farthest, Math.Sqrt(squares));
        }

        public override double Value(ReadOnlySpan<double> point, Span<double> scratch)
        {
            double sum = 0;
            for (int i = 0; i < point.Length; i++)
            {
                sum += point[i] > 0 ? point[i] * (Math.Log(point[i]) - c[i]) : 0;
            }

            return sum;
        }
    }
}
