using static HpcSaddle.Modeling.Tests.Solving;

namespace HpcSaddle.Modeling.Tests;

/// <summary>A robust constraint against the same one written at each corner of its set, or with the set's known worst case.</summary>
public class RobustTests
{
    private static readonly double[][] s_square = [[1, 1], [1, -1], [-1, 1], [-1, -1]];

    private static readonly Dictionary<string, (Func<Variable, Relation[]> Set, double[][] Corners)> s_polytopes = new()
    {
        ["box"] = (u => [-1 <= u <= 1], s_square),
        ["largest entry"] = (u => [NormInf(u) <= 1], s_square),
        ["L1 ball"] = (u => [Norm1(u - 0.5) <= 1], [[1.5, 0.5], [-0.5, 0.5], [0.5, 1.5], [0.5, -0.5]]),
        ["simplex"] = (u => [Simplex(u)], [[1, 0], [0, 1]]),
        ["polytope"] = (u => [u >= 0, u[0] + (2 * u[1]) <= 2, u <= (double[])[1, double.PositiveInfinity]], [[0, 0], [1, 0], [1, 0.5], [0, 1]]),
    };

    [SeededProperty(MaxTest = 60)]
    public void APolytopeIsAsItsCorners(Inputs any)
    {
        (Func<Variable, Relation[]> set, double[][] corners) = s_polytopes[any.Choice("set", [.. s_polytopes.Keys])];
        Axis rows = any.Axis("rows", 1, 3), n = any.Axis("n", 1, 3);
        Testing.Numbers small = Testing.Numbers.Multiples(0.25, -1, 1);
        bool maximises = any.Flag("maximises"), isRange = any.Flag("range");
        double Optimum(bool isRobust)
        {
            var model = new Model();
            Variable x = maximises ? model.Maximizer("x", n.Length) : model.Minimizer("x", n.Length), u = model.Uncertain("u", 2);
            Expression Side(Expression at) => (any.Matrix("A", small, rows, n) * x) + (at[0] * (any.Matrix("B", small, rows, n) * x))
                + ((at[1] + 1) * Sum(x)) + (any.Matrix("C", small, rows, 2) * at);
            Relation Holds(Expression at) => isRange ? -4 <= Side(at) <= 4 : 4 - Norm1(x) >= Side(at);
            model.Require(isRobust ? [Holds(u).ForAll(set(u))] : corners.Select(corner => Holds(corner)));
            model.Require(Abs(x) <= 10);
            model.Objective = Dot(any.Vector("c", small, n), x);
            Assert.StartsWith("a linear program", model.Explain());
            return model.Optimum();
        }

        Close(Optimum(isRobust: false), Optimum(isRobust: true), 1e-7);
    }

    [Theory]
    [InlineData("ball")]
    [InlineData("squares")]
    [InlineData("ellipsoid")]
    public void AnEllipsoidAddsANorm(string way)
    {
        double[] a = [1, 2], axes = [0.5, 0.25];
        var model = new Model();
        Variable x = model.Maximizer("x", 2), u = model.Uncertain("u", 2);
        model.Require((Dot(a + u, x) <= 3).ForAll(way switch
        {
            "ball" => Norm2(u / axes) <= 1,
            "squares" => Square(2 * u[0]) + Square(4 * u[1]) <= 1,
            _ => QuadForm(u, new double[,] { { 16, 0 }, { 0, 64 } }) <= 4,
        }));
        model.Objective = x[0] + (2.2 * x[1]);
        using ModelSolver solver = model.Solved();

        // The constraint is homogeneous, so the best direction decides.
        double best = Enumerable.Range(0, 200_000).Select(k => Math.SinCos(k * Math.PI / 200_000)).Max(
            d => (d.Cos + (2.2 * d.Sin)) is > 0 and var gain ? 3 * gain / (d.Cos + (2 * d.Sin) + double.Hypot(0.5 * d.Cos, 0.25 * d.Sin)) : 0);
        Close(best, solver.Result.Objective, 1e-7);
    }

    [Fact]
    public void NonnegativeUncertainWeightsMayWeighConvexTerms()
    {
        var model = new Model();
        Variable x = model.Minimizer("x"), level = model.Minimizer("level"), u = model.Uncertain("u", 3);
        model.Require((Dot(u, Abs(x - (double[])[1, 2, 5])) <= level).ForAll(Simplex(u)));
        model.Objective = level;
        Close(2, model.Optimum(), 1e-9);
    }

    [Fact]
    public void ALargestOfUncertainPiecesHoldsPieceByPiece()
    {
        // The newsvendor's worst costs meet where 4 (order - 80) = 6 (120 - order), unless the order may not be so far from 80.
        var model = new Model();
        Variable order = model.Minimizer("order"), cost = model.Minimizer("cost"), demand = model.Uncertain("demand");
        model.Require((Max(4 * (order - demand), 6 * (demand - order)) <= cost).ForAll(80 <= demand <= 120));
        model.Objective = cost;
        Close(96, model.Optimum(), 1e-9);

        Relation near = model.Require((Abs(order - demand) <= 22).ForAll(80 <= demand <= 120));
        using ModelSolver solver = model.Solved();
        Close([108, -6], [solver.Result.Objective, .. solver.Dual(near)], 1e-9);
    }

    [Fact]
    public void ARowPricesOnlyItsOwnUncertainty()
    {
        const int N = 30;
        var model = new Model();
        Variable x = model.Maximizer("x", N), u = model.Uncertain("U", N, N);
        model.Require(x >= 0, ((1 + u) * x <= 3).ForAll(Abs(u) <= 0.5));
        model.Objective = Sum(x);
        Assert.StartsWith($"a linear program: {N + (2 * N * N)} variables", model.Explain());
        Close(2, model.Optimum(), 1e-8);
    }

    [Fact]
    public void TwoConstraintsMayShareASet()
    {
        var model = new Model();
        Variable x = model.Maximizer("x", 2), u = model.Uncertain("u", 2);
        Relation set = Sum(Abs(u)) <= 1;
        model.Require((x[0] + u[0] <= 3).ForAll(set), (x[1] + (2 * u[1]) <= 3).ForAll(set));
        model.Objective = Sum(x);
        Close(3, model.Optimum(), 1e-9);
    }
}
