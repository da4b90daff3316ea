namespace HpcSaddle.Samples.Tests;

internal static class Experiments
{
    /// <summary>Runs an experiment on a file of the shared paper instances; skips the test when they are absent.</summary>
    public static (Report Report, Instance Instance) RunShared(string name, string file)
    {
        string path = SharedData.PathOf(Path.Combine("papers", file));
        return (Host.Run(Named(name), path), Instance.Load(path));
    }

    public static Experiment Named(string name) => Experiment.All.Single(experiment => experiment.Name == name);

    public static Row Find(this Report report, string method, string caseName = null) =>
        report.Rows.Single(row => row.Method == method && row.Case == caseName);

    /// <summary>Asserts a certified answer within 1e-6 of the reference, in at most so many iterations.</summary>
    public static void AssertSolved(this Row row, double reference, long iterations)
    {
        Assert.Equal(SolveStatus.Optimal, row.Result.Status);
        Assert.Equal(reference, row.Value, 1e-6);
        Assert.InRange(row.Result.Iterations, 0, iterations);
    }
}
