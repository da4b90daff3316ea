using static HpcSaddle.Modeling.Tests.Solving;

namespace HpcSaddle.Modeling.Tests;

/// <summary>Terms that a cone would tie to the number 1, in units far from it.</summary>
public class UnitTests
{
    private static readonly double[] s_weights = [1, 2, 5];

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1)]
    [InlineData(1e5)]
    public void SquaresAndRootsAreSolvedInAnyUnits(double unit)
    {
        // The worst of the three errors is least at 3, and their sum of squares at the mean.
        Close(4, Optimum(x => Max(Square(x[0] - (unit * Data(s_weights))))) / (unit * unit), 1e-5);
        Close(26 / 3.0, Optimum(x => Max(SumSquares(x[0] - (unit * Data(s_weights))), 0)) / (unit * unit), 1e-5);

        // By Cauchy and Schwarz.
        Close(-Math.Sqrt(30), Optimum(x => -Dot(s_weights, Sqrt(x)), x => Sum(x) <= unit) / Math.Sqrt(unit), 1e-5);
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e5)]
    public void ABoundOnSquaresHoldsToItsOwnSize(double unit)
    {
        Close(-1, Optimum(x => -x[0], x => Square(x) <= unit * unit) / unit, 1e-5);
        Close(-Math.Sqrt(30), Optimum(x => Dot(s_weights, x), x => Sum(Square(x)) <= unit * unit) / unit, 1e-5);
    }

    [Fact]
    public void AHugeCapCostsNoDigits() => Close(3, Optimum(x => x[0], x => Min(x, (double[])[1e20, 5, double.PositiveInfinity]) >= 3), 1e-9);

    [Fact]
    public void AScalarDivergesFromEachReference() => Close(1, Optimum(x => KullbackLeibler(x[0], (double[])[1, 2, 4])), 1e-5);

    [Fact]
    public void AConflictKeepsARowInOtherUnits()
    {
        var model = new Model();
        Variable x = model.Minimizer("x", 2);
        model.Require("a", 1e8 * Sum(x) <= 1e8);
        model.Require("b", Sum(x) >= 5);
        model.Objective = Norm2(x);
        using ModelSolver solver = model.CreateSolver(new() { MaxIterations = 5000 });
        solver.Solve();
        Assert.Equal(["a", "b"], solver.FindConflict());
    }

    private static double Optimum(Func<Variable, Expression> objective, Func<Variable, Relation> constraint = null)
    {
        var model = new Model();
        Variable x = model.Minimizer("x", 3);
        model.Objective = objective(x);
        model.Require(constraint is null ? [] : [constraint(x)]);
        return model.Optimum(new() { MaxIterations = 5000 });
    }
}
