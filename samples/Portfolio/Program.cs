// Shows how a portfolio changes as the investor doubts the estimated returns more.
using HpcSaddle.Portfolio;
using HpcSaddle.Solvers;

Console.WriteLine($"doubt{string.Concat(Market.Assets.Select(asset => $"{asset.Name,12}"))}  worst risk-adjusted return");
for (int doubt = 0; doubt <= 4; doubt++)
{
    using SaddleSolver<double> solver = RobustPortfolio.Problem(Market.Assets, doubt).CreateSolver(new() { Tolerance = 1e-8, MaxIterations = 100_000 });
    SolveResult result = solver.Solve();
    if (result.Status != SolveStatus.Optimal)
    {
        Console.Error.WriteLine($"The solve ended as {result.Status}.");
        return 1;
    }

    Console.WriteLine($"{doubt,5}{string.Concat(solver.X.ToArray().Select(weight => $"{weight,12:0.0%}"))}  {-result.Objective:0.00%}");
}

return 0;
