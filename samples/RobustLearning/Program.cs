// Fits a classifier to the average sample and to the worst group. With a file name, it also draws both there as SVG.
using HpcSaddle.Modeling;
using HpcSaddle.RobustLearning;
using HpcSaddle.Solvers;

Sample[] samples = WorstGroup.Draw();
(Model model, Parameter reach) = WorstGroup.State(samples);
using ModelSolver solver = model.CreateSolver(new() { MaxIterations = 100_000 });
List<(string Name, double[] Weights)> fits = [];
Console.WriteLine("fit          right in the large group  in the small one");
foreach ((string name, double distance) in ((string, double)[])[("ordinary", 0), ("worst group", 1)])
{
    solver.Update(reach, distance);
    if (solver.Solve().Status != SolveStatus.Optimal)
    {
        Console.Error.WriteLine($"The solve ended as {solver.Result.Status}.");
        return 1;
    }

    double[] weights = [.. solver["weights"]];
    fits.Add((name, weights));
    Console.WriteLine($"{name,-12} {WorstGroup.Accuracy(samples, 0, weights),24:0%} {WorstGroup.Accuracy(samples, 1, weights),17:0%}");
}

if (args is [var file])
{
    File.WriteAllText(file, Picture.Draw(samples, fits));
}

return 0;
