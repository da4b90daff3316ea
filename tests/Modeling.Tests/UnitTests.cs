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

    private static double Optimum(Func<Variable, Expression> objective, Func<Variable, Relation> constraint = null)
    {
        var model = new Model();
        Variable x = model.Minimizer("x", 3);
        model.Objective = objective(x);
        model.Require(constraint is null ? [] : [constraint(x)]);
        return model.Optimum(new() { MaxIterations = 5000 });
    }
}
