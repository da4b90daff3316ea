using HpcSaddle.Solvers;
using static HpcSaddle.Modeling.Tests.Solving;

namespace HpcSaddle.Modeling.Tests;

/// <summary>A dual is the rate of the optimum, whatever became of its constraint. So each is compared with solving again.</summary>
public class DualTests
{
    private static readonly double[] s_target = [1.5, -0.4, 0.7], s_row = [1, 2, 0.5];

    // Each gives constraints on x, of which the first has its data moved by d. d has an entry for each of x's.
    private static readonly Dictionary<string, Func<Model, Variable, Expression, Relation[]>> s_cases = new()
    {
        ["upper"] = (_, x, d) => [x <= 0.5 + d],
        ["lower, written first"] = (_, x, d) => [d <= 2 * x],
        ["range"] = (_, x, d) => [d <= x <= 1 + d],
        ["falling range"] = (_, x, d) => [1 + d >= x >= d],
        ["fixed"] = (_, x, d) => [-2 * x == 0.3 + d],
        ["the tighter bound"] = (_, x, d) => [x <= 0.5 + d, x[0] <= 0.2],
        ["row"] = (_, x, d) => [Dot(s_row, x) <= d[0] - 0.5],
        ["row from below"] = (_, x, d) => [Dot(s_row, x) >= 4 + d[0]],
        ["equality"] = (_, x, d) => [Dot(s_row, x) == 0.1 + d[0], x >= -0.5],
        ["sum of a simplex"] = (_, x, d) => [2 * Sum(x) == 2 + d[0], x >= 0],
        ["bounds of a simplex"] = (_, x, d) => [x >= d, Sum(x) == 1],
        ["simplex as a set"] = (_, x, d) => [Simplex(x - d)],
        ["cap of a simplex"] = (_, x, d) => [x <= 0.6 + d, Simplex(x)],
        ["sum under caps"] = (_, x, d) => [Sum(x) == 1 + d[0], 0 <= x <= 0.6],
        ["absolute value"] = (_, x, d) => [Abs(x) <= 0.3 + d],
        ["largest entry"] = (_, x, d) => [NormInf(x + 1) <= 0.3 + d[0]],
        ["L1 ball"] = (_, x, d) => [Norm1(x - 0.1) <= 0.5 + d[0]],
        ["L2 ball"] = (_, x, d) => [0.5 + d[0] >= Norm2(x - 0.1)],
        ["L2 ball over bounds"] = (_, x, d) => [Norm2(x) <= 0.5 + d[0], x >= 0.01],
        ["sum of squares"] = (_, x, d) => [SumSquares(s_row * x) <= 0.3 + d[0]],
        ["cone"] = (_, x, d) => [Norm2(x[1..]) <= d[0] - x[0]],
        ["set"] = (_, x, d) => [(x - d).In(Prox.L2Ball(3, 0.5))],
        ["bounds under a set"] = (_, x, d) => [x <= 0.4 + d, x.In(Prox.KullbackLeiblerBall<double>([0.3, 0.3, 0.4], 0.05))],
        ["nonlinear"] = (_, x, d) => [Sum(Exp(x)) <= 3 + d[0]],
        ["robust"] = (model, x, d) => model.Uncertain("u", 3) is var u ? [(Dot(s_row + u, x) <= 0.2 + d[0]).ForAll(Norm2(u) <= 0.3)] : [],
    };

    public static TheoryData<string> Names => [.. s_cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void ADualIsTheRateOfTheOptimum(string name)
    {
        foreach (string way in (string[])["minimizer", "maximizer", "first player", "second player", "with an L1 cost"])
        {
            Check(way, s_cases[name], x => SumSquares(x - s_target) + (way == "with an L1 cost" ? 0.3 * Norm1((2 * x) - 1.4) : 0));
        }
    }

    [Fact]
    public void ASumUnderAnEntropyHasItsDual() => Check("first player", s_cases["sum of a simplex"], x => Dot(s_target, x) - Entropy(x));

    [Fact]
    public void AGameHasDuals()
    {
        var model = new Model();
        Variable x = model.Minimizer("x", 3), y = model.Maximizer("y", 2);
        Relation signs = model.Require(x >= 0), mine = model.Require(Sum(x) == 1), theirs = model.Require("theirs", Sum(y) == 1);
        model.Require(y >= 0);
        model.Objective = 10 + Dot(y, new double[,] { { 3, -1, 2 }, { -2, 1, 2 } } * x);
        using ModelSolver solver = model.Solved();
        Assert.Equal(ModelForm.MatrixGame, solver.Form);
        Close([10 + (1 / 7.0), 3 / 7.0, 4 / 7.0], [solver.Result.Objective, .. solver["y"]], 1e-9);
        Close([0, 0, 13 / 7.0, 1 / 7.0, 1 / 7.0], [.. solver.Dual(signs), .. solver.Dual(mine), .. solver.Dual("theirs")], 1e-9);
        Close([1 / 7.0], solver.Dual(theirs), 1e-9);
    }

    private static void Check(string way, Func<Model, Variable, Expression, Relation[]> constraints, Func<Variable, Expression> cost)
    {
        const double Step = 1e-4;
        (Model model, Relation first) = Build(new double[3]);
        using ModelSolver solver = model.Solved();
        double Optimum(int k, double step) => Build([.. s_row.Select((_, j) => j == k ? step : 0)]).Model.Optimum(Tight with { Tolerance = 1e-10 });
        double[] duals = [.. solver.Dual(first)], rates = [.. duals.Select((_, k) => (Optimum(k, Step) - Optimum(k, -Step)) / (2 * Step))];
        Assert.Contains(rates, rate => Math.Abs(rate) > 0.01);
        Close(rates, duals, 1e-4, $"{model}\n{model.Explain()}");

        (Model Model, Relation First) Build(double[] shift)
        {
            var model = new Model();
            int sense = way is "maximizer" or "second player" ? -1 : 1;
            Variable x = sense > 0 ? model.Minimizer("x", 3) : model.Maximizer("x", 3);
            Relation[] relations = constraints(model, x, shift);
            model.Require(relations);
            Expression objective = cost(x);
            if (way is not ("minimizer" or "maximizer"))
            {
                Variable y = sense > 0 ? model.Maximizer("y") : model.Minimizer("y");
                objective += (0.2 * y * Dot(s_row, x)) - Square(y);
            }

            model.Objective = sense * objective;
            return (model, relations[0]);
        }
    }
}
