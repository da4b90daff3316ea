using System.Numerics;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Functions;

/// <summary>The conjugate of a function that gives no conjugate value, beside the same function from the catalogue.</summary>
public sealed class UserConjugateTests
{
    public static TheoryData<string> Nestings => ["plain", "scale", "shift", "tilt", "sum", "inside"];

    [SeededProperty(MaxTest = 20)]
    public void TheValueIsTheClosedFormInDouble(Inputs any) => CompareValues<double>(any, 1e-9);

    [SeededProperty(MaxTest = 20)]
    public void TheValueIsTheClosedFormInFloat(Inputs any) => CompareValues<float>(any, 1e-3);

    [Theory]
    [InlineData(0.1f, 2)]
    [InlineData(0.1f, 3)]
    [InlineData(0.1f, 4)]
    [InlineData(0.01f, 0.3f)]
    public void AFarMaximiserIsReachedInFloat(float weight, float y)
    {
        ProxFunction<float> conjugate = Prox.Conjugate(new UserFunction<float>(Prox.Entropy(2, weight)));
        double expected = weight * (Math.Exp(((double)y / weight) - 1) + Math.Exp((-1.0 / weight) - 1));
        Assert.Equal(1, conjugate.Value([y, -1], new float[conjugate.ScratchLength]) / expected, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Nestings))]
    public void EveryMethodThatFitsSolvesIt(string nesting)
    {
        ProxFunction<double> known = Prox.L1(2, 0.5);
        using SaddleSolver<double> reference = Problem(Nest(known, nesting)).CreateSolver(new() { Tolerance = 1e-10 });
        double expected = reference.Solve().Objective;
        SaddleProblem<double> problem = Problem(Nest(new UserFunction<double>(known), nesting));
        Assert.All(Method.All.Where(method => method.Fits(problem)), method =>
        {
            using SaddleSolver<double> solver = problem.CreateSolver(new() { Method = method, Tolerance = 1e-7, MaxIterations = 100_000 });
            Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
            Assert.Equal(expected, solver.Result.Objective, 1e-5);
            Allocation.AssertNone(() =>
            {
                solver.Reset();
                solver.Advance(20);
            });
        });
    }

    [Fact]
    public void ItServesAsTheSetOfAConstraint()
    {
        // The conjugate of |x|_1 / 2 is the box of half-width 1/2, and the free minimiser is (3, -0.25).
        var problem = new SaddleProblem<double>(new(Prox.DiagonalQuadratic<double>([1, 1], [-3, 0.25]))
        {
            Constraints = [Constraint.InSet(Prox.Conjugate(new UserFunction<double>(Prox.L1(2, 0.5))))],
        });
        Assert.All(Method.All.Where(method => method.Fits(problem)), method =>
        {
            using SaddleSolver<double> solver = problem.CreateSolver(new() { Method = method, Tolerance = 1e-7, MaxIterations = 100_000 });
            Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
            Assert.Equal(0.125 - 1.5 - 0.03125, solver.Result.Objective, 1e-5);
        });
    }

    [Fact]
    public void AStartOutsideTheDomainIsMovedIn()
    {
        using SaddleSolver<double> solver = Problem(Prox.Conjugate(new UserFunction<double>(Prox.L1(2, 0.5)))).CreateSolver();
        solver.SetStart([0, 0], [7, -0.25]);
        solver.Advance(0);
        Assert.Equal([0.5, -0.25], solver.Y.ToArray());
    }

    [Fact]
    public void AValueThatRefusesItsOwnProxByRoundingDoesNoHarm()
    {
        // The conjugate of 5 x[0] on the unit ball is |y - (5, 0)|.
        ProxFunction<double> known = Prox.AddLinear<double>(Prox.L2Ball(2, 1.0), [5, 0]);
        ProxFunction<double> conjugate = Prox.Conjugate(new UserFunction<double>(known, x => (x[0] * x[0]) + (x[1] * x[1]) <= 1));
        for (double angle = 0; angle < 7; angle += 0.01)
        {
            Assert.Equal(3, conjugate.Value([5 + (3 * Math.Cos(angle)), 3 * Math.Sin(angle)], new double[conjugate.ScratchLength]), 1e-9);
        }
    }

    [Fact]
    public void TheFunctionItselfStillOffersNoConjugateValue()
    {
        ProxFunction<double> scaled = Prox.Scale(new UserFunction<double>(Prox.L1(1, 1.0)), 2);
        Assert.False(scaled.HasConjugateValue);
        Assert.Throws<NotSupportedException>(() => scaled.ConjugateValue([0], new double[scaled.ScratchLength]));
    }

    private static void CompareValues<T>(Inputs any, double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var catalogue = new FunctionCatalogue<T>(any);
        foreach ((string name, Entry<T> entry) in catalogue.Entries())
        {
            ProxFunction<T> known = Prox.Conjugate(entry.Function), found = Prox.Conjugate(new UserFunction<T>(entry.Function));
            T[] point = FunctionCatalogue<T>.Narrow(catalogue.Draw("point", -3, 3)), inside = new T[point.Length];
            T[] scratch = new T[found.ScratchLength];
            found.ApplyProx(point, T.CreateTruncating(0.7), inside, scratch);
            foreach (T[] y in (T[][])[point, inside])
            {
                double expected = known.Value(y, scratch), actual = found.Value(y, scratch);
                bool close = double.IsFinite(expected) && Math.Abs(actual - expected) <= tolerance * (1 + Math.Abs(expected));
                Assert.True(actual == expected || close, $"{name}: {actual} for {expected}");
            }
        }
    }

    private static ProxFunction<double> Nest(ProxFunction<double> f, string nesting) => nesting switch
    {
        "scale" => Prox.Scale(Prox.Conjugate(f), 3),
        "shift" => Prox.Shift<double>(Prox.Conjugate(f), [2, -1]),
        "tilt" => Prox.AddLinear<double>(Prox.Conjugate(f), [1, -2]),
        "sum" => Prox.SeparableSum(Prox.Free<double>(0), Prox.Conjugate(f)),
        "inside" => Prox.Conjugate(Prox.Shift<double>(Prox.Scale(Prox.AddLinear<double>(f, [1, 0]), 2), [1, -2])),
        _ => Prox.Conjugate(f),
    };

    private static SaddleProblem<double> Problem(ProxFunction<double> maximizer) => new(
        new(Prox.DiagonalQuadratic<double>([1, 2], [-3, 0.25])),
        new(maximizer),
        new BilinearCoupling<double>(new DenseMatrix<double>(2, 2, [1, 0.5, -0.25, 1])));
}
