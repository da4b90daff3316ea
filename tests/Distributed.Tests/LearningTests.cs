using System.Globalization;
using HpcSaddle.Formats;
using HpcSaddle.Solvers;

namespace HpcSaddle.Distributed.Tests;

public class LearningTests
{
    [SkippableTheory]
    [MemberData(nameof(Mpirun.Layouts), MemberType = typeof(Mpirun))]
    public void PublicDataGivesItsReferences(Link link, int count)
    {
        SharedData.PathOf("libsvm");
        Mpirun.Run(link, count, FitAll);
    }

    [SkippableTheory]
    [InlineData(Link.SharedMemory)]
    [InlineData(Link.Tcp)]
    public void ARunRepeatsItsBitsAndAllocatesNothing(Link link) => Mpirun.Run(link, 3, Repeat);

    private static void FitAll(MpiWorld world)
    {
        foreach (IGrouping<string, ReferenceLine> lines in SharedData.References("libsvm/").GroupBy(line => line.Path))
        {
            LibSvmFile file = Read(lines.Key, world);
            bool hasClasses = lines.Any(line => line.Task.StartsWith("svm", StringComparison.Ordinal));
            double[] labels = [.. file.Labels.ToArray().Select(label => !hasClasses ? label : label > 0 ? 1 : -1)];
            foreach (ReferenceLine line in lines)
            {
                string[] words = line.Task.Split(" lambda=");
                var task = Enum.Parse<LearningTask>(words[0], ignoreCase: true);
                var share = new LearningModel<double>(
                    task, file.Features, labels, double.Parse(words[1], CultureInfo.InvariantCulture), isShare: true);
                using LearningSolver<double> solver = share.CreateSolver(world, new() { MaxIterations = 50_000 });
                SolveResult result = solver.Solve();
                Assert.True(
                    result.Status == SolveStatus.Optimal && Math.Abs(result.Objective - line.Value) <= 1e-6 * line.Value,
                    $"{line}: {result}");
            }
        }
    }

    private static void Repeat(MpiWorld world)
    {
        LibSvmFile file = Read(Path.Combine(SharedData.ProjectRoot, "samples", "data", "points.libsvm"), world);
        foreach (LearningTask task in Enum.GetValues<LearningTask>())
        {
            var share = new LearningModel<double>(task, file.Features, file.Labels, 0.01, isShare: true) { FitIntercept = true };
            using LearningSolver<double> first = share.CreateSolver(world), second = share.CreateSolver(world);
            Assert.Equal(SolveStatus.Optimal, first.Solve().Status);
            Assert.Equal(0, Allocation.Of(() => second.Solve()));
            Assert.Equal(first.Weights, second.Weights);
            Assert.Equal(first.DualVariables, second.DualVariables);
        }
    }

    private static LibSvmFile Read(string path, MpiWorld world) =>
        (LibSvmFile)ProblemFile.ReadShare(path, FileFormat.LibSvm, options: null, world.Rank, world.Count);
}
