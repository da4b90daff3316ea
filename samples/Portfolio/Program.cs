// Shows how a portfolio changes as the investor doubts the estimated returns more.
using HpcSaddle.Modeling;
using HpcSaddle.Portfolio;
using HpcSaddle.Solvers;

(Model model, Parameter doubt) = RobustPortfolio.State(Market.Assets);
using ModelSolver solver = model.CreateSolver(new() { Tolerance = 1e-8, MaxIterations = 100_000 });
Console.WriteLine($"{model}\n\ndoubt{string.Concat(Market.Assets.Select(asset => $"{asset.Name,12}"))}  worst risk-adjusted return");
for (int errors = 0; errors <= 4; errors++)
{
    solver.Update(doubt, errors);
    SolveResult result = solver.Solve();
    if (result.Status != SolveStatus.Optimal)
    {
        Console.Error.WriteLine($"The solve ended as {result.Status}.");
        return 1;
    }

    Console.WriteLine($"{errors,5}{string.Concat(solver["weights"].ToArray().Select(weight => $"{weight,12:0.0%}"))}  {-result.Objective:0.00%}");
}

return 0;
