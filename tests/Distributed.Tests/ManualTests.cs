using System.Text.RegularExpressions;
using HpcSaddle.Solvers;
using HpcSaddle.Sparse;

namespace HpcSaddle.Distributed.Tests;

/// <summary>The first example of docs/distributed.md, which needs mpirun and so cannot run with the manual's others.</summary>
public class ManualTests
{
    [SkippableFact]
    public void TheExampleRunsAsPrinted()
    {
        static string Text(string path) =>
            Regex.Replace(File.ReadAllText(Path.Combine(SharedData.ProjectRoot, path)).ReplaceLineEndings("\n"), "^ +", "", RegexOptions.Multiline);

        Match example = Regex.Match(Text("docs/distributed.md"), "```cs\nusing HpcSaddle.Distributed;\n\n(.+?)```\n+```text\n(.+?)```", RegexOptions.Singleline);
        Assert.True(example.Success);
        Assert.Contains(example.Groups[1].Value, Text("tests/Distributed.Tests/ManualTests.cs"), StringComparison.Ordinal);
        Assert.Equal(example.Groups[2].Value, Mpirun.Run(Link.SharedMemory, 3, Example).ReplaceLineEndings("\n"));
    }

    private static void Example()
    {
        using MpiWorld world = MpiWorld.Join();

        // Each process runs one plant, which can make 4 units at its own price. Together they must make 10.
        var share = new LinearProgram<double>(
            costs: [1 + world.Rank], CsrMatrix.FromDense(new double[,] { { 1 } }), rowLower: [10], rowUpper: [10], lower: [0], upper: [4]);

        using ProgramSolver<double> solver = share.CreateSolver(world, ProgramSplit.Columns);
        SolveResult result = solver.Solve();
        double[] x = world.Gather(solver.X);
        if (world.Rank == 0)
        {
            Console.WriteLine($"{result.Status}: make {string.Join(", ", x.Select(units => $"{units:F0}"))} for {result.Objective:F0}");
        }
    }
}
