namespace HpcSaddle.Solvers.Tests.Applications;

/// <summary>The shared applications at default settings, against references computed without this library.</summary>
public class ApplicationTests
{
    public static TheoryData<string> Names => [.. Catalogue.Names];

    [SkippableTheory]
    [MemberData(nameof(Names))]
    public void MatchesItsReferenceInAnyUnitsWithLittleMoreWork(string name)
    {
        long plain = Solve(name, Units.Plain);
        Assert.True(!name.StartsWith("dro", StringComparison.Ordinal) || plain <= 10_000, $"{plain} gradient calls");

        // The two largest take seconds each, so they run in their own units alone.
        Units[] others = name.Split(' ')[0] is "poisson" or "topkfit" ? [] : [new(1e-8, 1), new(1e6, 1), new(1, 1e3)];
        Assert.All(others.Where(units => Catalogue.Takes(name, units)), units => Assert.InRange(Solve(name, units), 0, 4 * plain));
    }

    private static long Solve(string name, Units units)
    {
        Application application = Catalogue.Build(SharedData.PathOf("applications"), name, units);
        using SaddleSolver<double> solver = application.Problem.CreateSolver(new() { MaxIterations = 40_000 });
        SolveResult result = solver.Solve();
        (double objective, double x) = application.Deviation(solver, units);
        Assert.True(result.Status == SolveStatus.Optimal && objective <= 1e-5 && x <= 1e-3, $"{units}: off by {objective} and {x}; {result}");
        return name.StartsWith("dro", StringComparison.Ordinal) ? result.GradientCalls : result.Iterations;
    }
}
