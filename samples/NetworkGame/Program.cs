// Solves a network game in which both players have constraints, and shows what those constraints are worth.
using HpcSaddle.Modeling;
using HpcSaddle.NetworkGame;
using HpcSaddle.Solvers;

using ModelSolver solver = Interdiction.State().CreateSolver(new() { Tolerance = 1e-8, MaxIterations = 100_000 });
SolveResult result = solver.Solve();
if (result.Status != SolveStatus.Optimal)
{
    Console.Error.WriteLine($"The solve ended as {result.Status}.");
    return 1;
}

Console.WriteLine("road    flow  delay  minutes saved by one more unit of capacity");
foreach ((int k, Road road) in Interdiction.Roads.Index())
{
    Console.WriteLine($"{road.From} to {road.To} {solver["flow"][k],5:F1} {solver["delay"][k],6:F1} {Math.Max(0, -solver.Dual("capacity")[k]),6:F1}");
}

Console.WriteLine($"The load takes {result.Objective:F1} minutes in all. One more minute of the attacker's budget would add {solver.Dual("budget")[0]:F2}.");
return 0;
