namespace HpcSaddle.Samples.Tests;

public class SplittingExperimentTests
{
    [SkippableFact]
    public void PowerAllocationFindsTheWaterFilling()
    {
        (Report report, Instance instance) = Experiments.RunShared("power-allocation", "power_allocation.json");
        Instance reference = instance.Child("reference");
        foreach (Row row in (Row[])[report.Find("sp-admm"), report.Find("sp-admm, built-in block solver")])
        {
            row.AssertSolved(2.8596682079, 200);
            AssertNear(reference.Vector("x"), row.X, 1e-5);
            AssertNear(reference.Vector("y"), row.Y, 1e-5);
        }

        report.Find("mspacm").AssertSolved(2.8596682079, 2000);
        Assert.Equal(2.8596682079, report.Find("frank-wolfe").Value, 1e-4);
    }

    [SkippableTheory]
    [InlineData("routing_20.json", 250)]
    [InlineData("routing_100.json", 750)]
    public void RoutingMeetsItsReferenceWellAheadOfFrankWolfe(string file, int iterations)
    {
        (Report report, Instance instance) = Experiments.RunShared("routing", file);
        Instance reference = instance.Child("reference");
        report.Find("sp-admm").AssertSolved(reference.Number("value"), iterations);
        AssertNear(reference.Vector("x"), report.Find("sp-admm").X, 1e-6);
        Assert.Equal(reference.Number("value"), report.Find("frank-wolfe").Value, 5e-3);
        Assert.InRange(report.Find("frank-wolfe").Result.Error, 1e-4, 0.1);
    }

    [SkippableFact]
    public void InfNormRegressionMeetsAllFourReferences()
    {
        (Report report, Instance instance) = Experiments.RunShared("infnorm-regression", "infnorm_regression.json");
        Assert.Equal(4, instance.Children("cases").Length);
        foreach (Instance variant in instance.Children("cases"))
        {
            Instance reference = variant.Child("reference");
            foreach (Row row in (Row[])[report.Find("mspacm", variant.Text("name")), report.Find("mspacm, majorised", variant.Text("name"))])
            {
                row.AssertSolved(reference.Number("value"), 1000);
                AssertNear(reference.Vector("x"), row.X, 1e-5);
                AssertNear(reference.Vector("y"), row.Y, 1e-5);
            }
        }
    }

    [Theory]
    [InlineData("power-allocation", 4)]
    [InlineData("infnorm-regression", 25)]
    public void StudiesSolveEverySize(string name, int sizes)
    {
        var report = new Report();
        Experiments.Named(name).Study(report);
        Assert.Equal(sizes, Assert.Single(report.Tables).Lines.Count(line => line.Contains(SolveStatus.Optimal)));
    }

    private static void AssertNear(double[] expected, double[] actual, double tolerance) =>
        Assert.Equal(expected, actual, (p, q) => Math.Abs(p - q) <= tolerance);
}
