namespace HpcSaddle.Samples.Tests;

public class BilinearTests
{
    [SkippableFact]
    public void MeetsTheCountsOnTheBalancedInstance()
    {
        Report report = Solved("bilinear_balanced.json");
        Assert.InRange(report.Find("dppa").Result.Iterations, 1, 300);
        Assert.InRange(report.Find("apfb").Result.Iterations, 1, 3300);
        Assert.InRange(report.Find("dippa").Result.GradientCalls, 1, 25_000);
        Assert.InRange(report.Find("dippa").Result.OperatorProducts, 1, report.Find("dippa-apfb").Result.OperatorProducts / 4);
    }

    [SkippableFact]
    public void CatalystSavesGradientsOnTheUnbalancedInstance()
    {
        Report report = Solved("bilinear_unbalanced.json");
        Assert.InRange(report.Find("catalyst-dippa").Result.GradientCalls, 1, report.Find("dippa").Result.GradientCalls);
    }

    [Fact]
    public void DippaWinsOnlyWhereTheCouplingIsStrong()
    {
        var report = new Report();
        Experiments.Named("bilinear").Study(report);
        object[][] lines = report.Tables.Single().Lines;
        Assert.True((long)lines[0][1] < (long)lines[0][2]);
        Assert.True((long)lines[^1][1] > 3 * (long)lines[^1][2]);
    }

    private static Report Solved(string file)
    {
        (Report report, Instance instance) = Experiments.RunShared("bilinear", file);
        Instance reference = instance.Child("reference");
        double[] solution = [.. reference.Vector("x"), .. reference.Vector("y")];
        Assert.All(report.Rows, row =>
        {
            row.AssertSolved(reference.Number("value"), Report.Defaults.MaxIterations);
            Assert.InRange(row.Result.Error, 0, 1e-8);
            Assert.InRange(Kernels.Reduction.Distance<double>([.. row.X, .. row.Y], solution), 0, 1e-8 * Kernels.Reduction.Norm<double>(solution));
        });
        return report;
    }
}
