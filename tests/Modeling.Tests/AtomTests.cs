using HpcSaddle.Solvers;
using static HpcSaddle.Modeling.Tests.Solving;

namespace HpcSaddle.Modeling.Tests;

/// <summary>Every atom is reached in several ways, and each must give the point that a naive search cannot improve.</summary>
public class AtomTests
{
    private static readonly double[] s_target = [1.5, -0.4, 0.2, 2.5];
    private static readonly double[,] s_mixing = { { 1, 0.2, 0, 0 }, { 0, 1, -0.3, 0 }, { 0.1, 0, 2, 0 }, { 0, 0, 0.4, 1 } };

    public static TheoryData<string> Names => [.. NaiveAtom.All.Select(atom => atom.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void EveryStatementOfAProxHasTheSameOptimum(string name)
    {
        NaiveAtom atom = NaiveAtom.Named(name);
        foreach (bool isMixed in (bool[])[false, true])
        {
            double[] Argument(double[] v) => isMixed ? [.. v.Select((_, i) => v.Select((value, j) => s_mixing[i, j] * value).Sum() + 0.1)] : v;
            double Cost(double[] v) => (0.7 * atom.Curvature * atom.Values(Argument(v)).Sum()) + v.Zip(s_target, (a, b) => (a - b) * (a - b)).Sum();
            List<double> optima = [];
            foreach (string way in (string[])["objective", "constraint", "maximizer", "opposed", "under a product"])
            {
                var model = new Model();
                bool maximises = way is "maximizer" or "opposed";
                Func<string, int, Variable> own = maximises ? model.Maximizer : model.Minimizer, other = maximises ? model.Minimizer : model.Maximizer;
                Variable x = own("x", 4);
                Expression term = atom.Curvature * atom.Of(isMixed ? (s_mixing * x) + 0.1 : x), cost = 0.7 * Sum(term);
                if (way == "constraint")
                {
                    Variable above = own("above", term.Length);
                    model.Require(term <= above);
                    cost = 0.7 * Sum(above);
                }
                else if (way is "opposed" or "under a product")
                {
                    Variable weight = other("weight", 1);
                    model.Require(weight == 0.7);
                    cost = way == "opposed" ? cost + Sum(weight) - 0.7 : Sum(weight * term);
                }

                model.Objective = (maximises ? -1 : 1) * (cost + SumSquares(x - s_target));
                using ModelSolver solver = model.Solved();
                optima.Add((maximises ? -1 : 1) * solver.Result.Objective);
                if (way == "objective")
                {
                    double[] best = [.. solver[x]];
                    var random = new Random(1);
                    Assert.All(Enumerable.Range(0, 300), trial => Assert.False(
                        Cost([.. best.Select(value => value + (Math.Pow(0.1, trial % 4) * (random.NextDouble() - 0.5)))]) < optima[0] - 1e-7));
                    Close(optima[0], Cost([.. best.Select(value => value + 1e-8)]), 1e-6, model);
                }
            }

            Close(Enumerable.Repeat(optima[0], optima.Count), [.. optima], 1e-6, isMixed);
        }
    }

    [Fact]
    public void AnyFunctionOfTheCatalogueIsACost()
    {
        // The envelope of |x| with width 1 is Huber's function, whose slope at 2 is 1.
        var model = new Model();
        Variable x = model.Minimizer("x", 1);
        model.Objective = (2 * Cost(Prox.MoreauEnvelope(Prox.L1(1, 1.0), 1), 2 * x)) + (2 * Sum(Square(x - 2)));
        using ModelSolver solver = model.Solved();
        Close([1], solver[x], 1e-7);
        Close(5, solver.Result.Objective, 1e-7);
    }

    [Fact]
    public void AnySetOfTheCatalogueIsAConstraint()
    {
        double[] point = [0.9, -1, 2, 0.3];
        ProxFunction<double>[] sets =
        [
            Prox.Simplices(4, 2, 3.0), Prox.Box(4, 0.0, 1), Prox.L1Ball(4, 1.0), Prox.CappedSimplex(4, 1, 0.4), Prox.SecondOrderCone<double>(4),
            Prox.RotatedSecondOrderCones<double>(4, 4), Prox.SemidefiniteCone<double>(2), Prox.Halfspace<double>([1, 1, 1, 1], 0),
            Prox.KullbackLeiblerBall<double>([0.25, 0.25, 0.25, 0.25], 0.1), Prox.Conjugate(Prox.NuclearNorm(2, 2, 1.0)),
        ];
        foreach ((ProxFunction<double> set, double factor) in sets.SelectMany(set => ((ProxFunction<double>, double)[])[(set, 1), (set, 2)]))
        {
            var model = new Model();
            Variable x = model.Minimizer("x", 4);
            model.Require((factor * x).In(set));
            model.Objective = SumSquares((factor * x) - point);
            using ModelSolver solver = model.Solved();
            double[] projection = new double[4];
            set.ApplyProx(point, 1, projection, new double[set.ScratchLength]);
            Close(projection, solver[factor * x], 1e-6, model);
        }
    }

    [Fact]
    public void TheExponentialConeBoundsAnExponential()
    {
        var model = new Model();
        Variable z = model.Minimizer("z", 2);
        model.Require(ExponentialCone((double[])[1, -2], 2, z));
        model.Objective = Sum(z);
        Close((2 * Math.Exp(0.5)) + (2 / Math.E), model.Optimum(), 1e-7);
    }

    /// <summary>With weights on a simplex, the maximizer puts them all on the worst entry.</summary>
    [Theory]
    [InlineData("inner")]
    [InlineData("norm")]
    [InlineData("log-sum-exp")]
    public void ASaddleAtomKeepsItsWeightsNonnegative(string atom)
    {
        foreach (int sense in (int[])[1, -1])
        {
            var model = new Model();
            Variable x = sense > 0 ? model.Minimizer("x") : model.Maximizer("x"), y = sense > 0 ? model.Maximizer("y", 3) : model.Minimizer("y", 3);
            Expression errors = x - (double[])[1, 2, 5];
            model.Require(Sum(y) == 1);
            model.Objective = sense * atom switch
            {
                "inner" => SaddleInner(Abs(errors), y),
                "norm" => WeightedNorm2(errors, y),
                _ => WeightedLogSumExp(Abs(errors), y),
            };
            using ModelSolver solver = model.Solved(Tight with { Tolerance = 1e-8 });
            Close([3, 0.5, 0, 0.5, 2 * sense], [solver.Value(x), .. solver[y], solver.Result.Objective], 1e-5, model);
        }
    }

    [Fact]
    public void SaddleInnerTakesAConcaveSide()
    {
        // The largest a'sqrt(y) on the simplex is |a|, so this is the least |(x - 1)², (x + 1)²|, at x = 0.
        var model = new Model();
        Variable x = model.Minimizer("x"), y = model.Maximizer("y", 2);
        model.Require(Sum(y) <= 1);
        model.Objective = SaddleInner(Square(Concat(x - 1, x + 1)), Sqrt(y));
        Close(Math.Sqrt(2), model.Optimum(Tight with { Tolerance = 1e-8 }), 1e-6);
    }

    [Fact]
    public void AWeightedNormIsCertifiedAtItsKink()
    {
        var model = new Model();
        Variable x = model.Minimizer("x", 2), y = model.Maximizer("y", 2);
        model.Require(0.5 <= y <= 1);
        model.Objective = WeightedNorm2(x - 1, y) + (0.1 * Sum(x));
        Close(0.2, model.Optimum(), 1e-7);
    }

    [Fact]
    public void AQuasidefiniteFormHasItsStationaryPoint()
    {
        // 2x² + 2xy - 3y² - 10x + 2y is stationary where 4x + 2y = 10 and 2x - 6y = -2.
        var model = new Model();
        Variable x = model.Minimizer("x", 1), y = model.Maximizer("y", 1);
        model.Objective = QuasidefiniteQuadForm(x, y, new[,] { { 2.0 } }, new[,] { { -3.0 } }, new[,] { { 1.0 } }) - Sum((10 * x) - (2 * y));
        using ModelSolver solver = model.Solved();
        Close([2, 1], solver[Concat(x, y)], 1e-7);
    }

    [Fact]
    public void AFormWithAVariableMatrixKeepsItSemidefinite()
    {
        // Among semidefinite Y with trace 1 the largest x'Yx is |x|². Without that cone it would have no bound.
        var model = new Model();
        Variable x = model.Minimizer("x", 2), y = model.Maximizer("Y", 2, 2);
        model.Require(Sum(Diagonal(y)) == 1);
        model.Objective = QuadForm(x, y) - Dot((double[])[2, 4], x);
        using ModelSolver solver = model.Solved(Tight with { Tolerance = 1e-8 });
        Close([1, 2, -5], [.. solver[x], solver.Result.Objective], 1e-5);
    }
}
