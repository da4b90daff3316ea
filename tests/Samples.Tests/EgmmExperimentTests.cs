namespace HpcSaddle.Samples.Tests;

public class EgmmExperimentTests
{
    [SkippableFact]
    public void TwoSidedGameMeetsItsReference()
    {
        (Report report, Instance instance) = Experiments.RunShared("two-sided-game", "two_sided_game.json");
        Instance reference = instance.Child("reference");
        Assert.All(report.Rows, row => row.AssertSolved(reference.Number("value"), row.Method == "egmm" ? 1500 : 10_000));
        Assert.Equal(reference.Vector("x"), report.Find("egmm").X, (expected, actual) => Math.Abs(expected - actual) < 1e-6);
        Assert.Equal(reference.Vector("y"), report.Find("egmm").Y, (expected, actual) => Math.Abs(expected - actual) < 1e-6);
    }

    [SkippableFact]
    public void TeamRlMeetsItsReferences()
    {
        (Report report, Instance instance) = Experiments.RunShared("team-rl", "team_rl_4x60.json");
        foreach (Instance reference in instance.Children("references"))
        {
            string beta = reference.Text("beta");
            report.Find("egmm", beta).AssertSolved(reference.Number("value"), 80_000);
            report.Find("seg-admm", beta).AssertSolved(reference.Number("value"), 80_000);
            Assert.Equal(reference.Number("value"), report.Find("ssg-admm", beta).Value, 1e-2);
        }
    }

    [Fact]
    public void TeamUtilityHasTheRightGradients()
    {
        var random = new Random(3);
        var utility = new TeamUtility(random.Uniforms(24), actions: 2, clusters: 3, beta: 0.7);
        GradientCheckResult check = GradientCheck.Run(utility, random.Uniforms(24), random.Uniforms(3));
        Assert.True(check.Passed, check.ToString());
    }
}
