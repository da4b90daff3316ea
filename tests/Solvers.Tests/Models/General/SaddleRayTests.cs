using System.Numerics;
using HpcSaddle.Kernels;
using HpcSaddle.Solvers.Tests.Functions;

namespace HpcSaddle.Solvers.Tests;

public sealed class SaddleRayInDoubleTests : SaddleRayTests<double>;

public sealed class SaddleRayInFloatTests : SaddleRayTests<float>;

/// <summary>Each ray is checked against the conditions that it must meet, worked out by hand.</summary>
public abstract class SaddleRayTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static double Flaw => typeof(T) == typeof(float) ? 1e-4 : 1e-7;

    private static Constraint<T>[] Contradiction => [Constraint.LessOrEqual(M(1, 1, 1), V(1)), Constraint.GreaterOrEqual(M(1, 2, 2), V(4))];

    [Fact]
    public void RowsThatContradict() =>
        AssertProved(new(new(Prox.Linear<T>(V(1, 1))) { Constraints = Contradiction }), SolveStatus.Infeasible, Along(0, 0, 1, -0.5));

    [Fact]
    public void TheMaximizersRowsUnderAGeneralCoupling() => AssertProved(
        new(new(Prox.Free<T>(1)), new(Prox.Free<T>(2)) { Constraints = Contradiction }, new ExponentialCoupling<T>(M(2, 1, -1))),
        SolveStatus.Infeasible,
        Along(0, 0, 0, 1, -0.5));

    [Fact]
    public void InfeasibleAlthoughTheObjectiveFallsForEver() =>
        AssertProved(new(new(Prox.Linear<T>(V(1, -1))) { Constraints = Contradiction }), SolveStatus.Infeasible, Along(0, 0, 1, -0.5));

    [Fact]
    public void BallsThatDoNotMeet() => AssertProved(
        new(new(new UserFunction<T>(Prox.L2Ball(2, T.One)))
        {
            Constraints = [Constraint.InSet(new UserFunction<T>(Prox.Shift(Prox.L2Ball(2, T.One), V(1.5, 2))))],
        }),
        SolveStatus.Infeasible,
        d => Assert.True((2 * double.Hypot(d[2], d[3])) + (1.5 * d[2]) + (2 * d[3]) < 0));

    /// <summary>|(a, b)| is at most a + b - 3, within the unit box. The ray lies in the polar cone.</summary>
    [Fact]
    public void AConeOutOfReach() => AssertProved(
        new(new(Prox.Box(2, -T.One, T.One)) { Constraints = [Constraint.InSet(M(3, 1, 1, 1, 0, 0, 1), V(3, 0, 0), Prox.SecondOrderCone<T>(3))] }),
        SolveStatus.Infeasible,
        d => Assert.True(double.Hypot(d[3], d[4]) <= Flaw - d[2] && Math.Abs(d[2] + d[3]) + Math.Abs(d[2] + d[4]) + (3 * d[2]) < 0));

    /// <summary>a + b is at most 1, and at least 2.</summary>
    [Fact]
    public void AnInfeasibleLagrangian() => AssertProved(
        new(new(Prox.Free<T>(2)), new(Prox.AddLinear(Prox.NonNegative<T>(2), V(1, -4))), new BilinearCoupling<T>(M(2, 1, 1, -2, -2))),
        SolveStatus.Infeasible,
        Along(0, 0, 1, 0.5));

    /// <summary>The least -a - b with a - 2b = 1, as a constraint and as a Lagrangian.</summary>
    [Fact]
    public void AnUnboundedProgram()
    {
        ProxFunction<T> cost = Prox.AddLinear(Prox.NonNegative<T>(2), V(-1, -1));
        static void Check(double[] x) => Assert.Equal(1, x[0] - (2 * x[1]), 1e-3);
        AssertProved(new(new(cost) { Constraints = [Constraint.Equal(M(1, 1, -2), V(1))] }), SolveStatus.Unbounded, Along(1, 0.5, 0), Check);

        // Supergradient steps in y are too slow to make the point feasible.
        var lagrangian = new SaddleProblem<T>(new(cost), new(Prox.Linear<T>(V(1))), new BilinearCoupling<T>(M(1, 1, -2)));
        AssertProved(lagrangian, SolveStatus.Unbounded, Along(1, 0.5, 0), Check, except: method => method is SsgAdmmMethod);
    }

    /// <summary>(a - 2b)^2 / 2 - a is flat but for its slope along (2, 1). Without curvature, the inner loops of APFB take seconds.</summary>
    [Fact]
    public void AValleyThatFallsForEver() => AssertProved(
        new(new(Prox.Free<T>(2)) { Smooth = new QuadraticFunction<T>(M(2, 1, -2, -2, 4), V(-1, 0)) }),
        SolveStatus.Unbounded,
        Along(1, 0.5),
        except: method => method is ApfbMethod or AipfbMethod);

    [Fact]
    public void ADirectionInsideACone() => AssertProved(
        new(new(Prox.Linear<T>(V(1, -2, 0))) { Constraints = [Constraint.InSet(Prox.SecondOrderCone<T>(3))] }),
        SolveStatus.Unbounded,
        d => Assert.True(double.Hypot(d[1], d[2]) <= d[0] + Flaw && d[0] < 2 * d[1]));

    /// <summary>Each has a solution, which is far away in the given units.</summary>
    [Theory]
    [InlineData(1e3), InlineData(1e6), InlineData(1e12)]
    public void ADistantSolutionIsNoRay(double far)
    {
        ProxFunction<T> falling = Prox.AddLinear(Prox.NonNegative<T>(2), V(-1, 0)), rising = Prox.AddLinear(Prox.NonNegative<T>(2), V(1, 1));
        Constraint<T> level = Constraint.Equal(M(1, 1, -1), V(1));
        Player<T>[] players =
        [
            new(rising) { Constraints = [Constraint.GreaterOrEqual(M(1, 1 / far, -1), V(1))] },
            new(rising) { Constraints = [level, Constraint.GreaterOrEqual(M(1, 1, 1), V(far))] },
            new(rising) { Constraints = [Constraint.InSet(Prox.Shift(Prox.L2Ball(2, (far / 100).To<T>()), V(far, far)))] },
            new(Prox.Linear<T>(V(4, 1), V(-1, 0), V(double.PositiveInfinity, double.PositiveInfinity)))
            {
                Constraints = [Constraint.InSet(M(1, 0, 1), V(0), Prox.Box(1, (100 * far).To<T>(), T.PositiveInfinity))],
            },
            new(falling) { Constraints = [level, Constraint.LessOrEqual(M(1, 1 / far, 0), V(1))] },
            new(falling) { Constraints = [level, Constraint.InSet(Prox.L2Ball(2, far.To<T>()))] },
            new(falling) { Constraints = [level, Constraint.InSet(Prox.Box(2, T.Zero, far.To<T>()))] },
            new(falling) { Constraints = [level], Smooth = new QuadraticFunction<T>(M(2, 1 / far, 0, 0, 0)) },
            new(Prox.DiagonalQuadratic<T>(V(1 / far, 0), V(-1, 0))) { Constraints = [level] },
            new(Prox.Linear<T>(V(-1, 0), V(0, 0), V(far, double.PositiveInfinity))) { Constraints = [level] },
            new(Prox.AddLinear(Prox.L2Ball(1, far.To<T>()), V(-1)), Prox.Free<T>(1)) { Constraints = [level] },
            new(Prox.L2Ball(1, (2 * far).To<T>()), Prox.NonNegative<T>(1)) { Constraints = [Constraint.Equal(M(1, 1, -1), V(far))] },
        ];
        Assert.All(players, player => ForEachMethod(new(player), 1000, solver =>
        {
            Assert.DoesNotContain(solver.Solve().Status, (SolveStatus[])[SolveStatus.Infeasible, SolveStatus.Unbounded]);
            Assert.True(solver.InfeasibilityRay.IsEmpty && solver.UnboundedRay.IsEmpty);
        }));
    }

    private static T[] V(params double[] entries) => Typed<T>.Vector(entries);

    private static Sparse.DenseMatrix<T> M(int rows, params double[] entries) => Typed<T>.Matrix(rows, entries);

    private static Action<double[]> Along(params double[] expected) => ray => Assert.Equal(expected, ray, (a, b) => Math.Abs(a - b) <= Flaw);

    private static void ForEachMethod(SaddleProblem<T> problem, int iterations, Action<SaddleSolver<T>> check, Predicate<Method> except = null)
    {
        List<string> failures = [];
        foreach (Method method in Method.All.Where(method => method.Fits(problem) && except?.Invoke(method) != true))
        {
            double tolerance = Math.Max(1e-6, Typed<T>.Tolerance);
            using SaddleSolver<T> solver = problem.CreateSolver(new() { Method = method, Tolerance = tolerance, MaxIterations = iterations });
            if (Record.Exception(() => check(solver)) is { } failure)
            {
                failures.Add($"{method} after {solver.Result.Iterations}, {solver.Result.Status}: {failure.Message.ReplaceLineEndings(" ")}");
            }
        }

        Assert.True(failures.Count == 0, string.Join("\n", failures));
    }

    /// <summary>Under every method that fits, also in slices and without allocating.</summary>
    private static void AssertProved(
        SaddleProblem<T> problem, SolveStatus expected, Action<double[]> checkRay, Action<double[]> checkPoint = null, Predicate<Method> except = null) =>
        ForEachMethod(problem, 50_000, except: except, check: solver =>
        {
            SolveResult whole = solver.Solve();
            Assert.Equal(expected, whole.Status);
            double[] ray = Typed<T>.Wide(expected == SolveStatus.Infeasible ? solver.InfeasibilityRay : solver.UnboundedRay);
            Assert.Equal(1, ray.Max(Math.Abs));
            checkRay(ray);
            checkPoint?.Invoke(Typed<T>.Wide(solver.X));
            Allocation.AssertNone(() =>
            {
                solver.Reset();
                while (solver.Advance(7).Status == SolveStatus.IterationLimit && solver.Result.Iterations < whole.Iterations)
                {
                }
            });
            Assert.Equal(whole with { Elapsed = default }, solver.Result with { Elapsed = default });
        });
}
