namespace HpcSaddle.Solvers.Tests;

/// <summary>False properties of programs and games, each of which must shrink to a tiny counterexample.</summary>
public class ShrinkingTests
{
    [Fact]
    public void AProgramShrinksToOneVariableAndStaysSolvedOnTheWay()
    {
        var errors = new List<double>();
        string smallest = Counterexample.Of(any =>
        {
            var planted = PlantedProgram.Draw(any, any.Axis("rows", 1, _ => 20), any.Axis("columns", 1, _ => 30), any.Axis("rank", 0, _ => 9));
            var (linear, hessian, value) = planted.Build<double>();
            using ProgramSolver<double> solver = new QuadraticProgram<double>(linear, hessian).CreateSolver(Programs.Tight);
            errors.Add(Math.Abs(solver.Solve().Objective - value) / (1 + Math.Abs(value)));
            Assert.DoesNotContain(double.NegativeInfinity, linear.Lower.ToArray());
        });
        Assert.StartsWith(
            "rows = 1\ncolumns = 1\nrank = 0\nmatrix = []\nfactor = []\nx if inside, else reduced cost = [1]\nplaces = [Free]\nduals = [0]\n",
            smallest,
            StringComparison.Ordinal);
        Assert.All(errors, error => Assert.InRange(error, 0, 1e-6));
    }

    [Fact]
    public void AGameWithoutAPureEquilibriumShrinksToTwoByTwo() => Assert.Matches(
        @"^rows = 2\ncolumns = 2\npayoffs = \[\[\d, \d\], \[\d, \d\]\]$",
        Counterexample.Of(any =>
        {
            double[][] payoffs = any.Rows("payoffs", Numbers.Whole(0, 999), any.Axis("rows", 1, 40), any.Axis("columns", 1, 40));
            Assert.Equal(payoffs.Max(row => row.Min()), payoffs[0].Select((_, j) => payoffs.Max(row => row[j])).Min());
        }));

    [Fact]
    public void ATreeShrinksToOneMove() => Assert.Equal(
        "root = player 1\nroot signals = 0\nroot.L = leaf\nroot.L pays = 0\nroot.R = leaf\nroot.R pays = 0",
        Counterexample.Of(any => Assert.Equal(1, new RandomTree(any).Builder.Build<double>().Payoffs.Length)));
}
