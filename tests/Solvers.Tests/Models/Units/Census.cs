using System.Globalization;
using Xunit.Abstractions;

namespace HpcSaddle.Solvers.Tests.Units;

/// <summary>Counts how many random cases end unsolved. RESTATED_CASES raises their number.</summary>
internal static class Census
{
    public static bool HasVerdict(SolveResult result) => result.Status is SolveStatus.Optimal or SolveStatus.Infeasible or SolveStatus.Unbounded;

    /// <summary>Runs a case that asserts that its status is not wrong, and gives that status.</summary>
    public static void AssertNearlyAllSolved(Func<Inputs, SolveResult> solve, ITestOutputHelper output)
    {
        int count = int.Parse(Environment.GetEnvironmentVariable("RESTATED_CASES") ?? "250", CultureInfo.InvariantCulture);
        int unsolved = 0, wrong = 0;
        for (int seed = 0; seed < count; seed++)
        {
            var any = new Inputs(seed);
            SolveResult result = default;
            Exception failure = Record.Exception(() => result = solve(any));
            if (failure is not null || !HasVerdict(result))
            {
                wrong += failure is null ? 0 : 1;
                unsolved += failure is null ? 1 : 0;
                string outcome = failure?.Message ?? $"{result.Status}, error {result.Error:G2}";
                output.WriteLine($"seed {seed}: {outcome} | {any}".ReplaceLineEndings("; "));
            }
        }

        output.WriteLine($"{count} cases: {wrong} wrong, {unsolved} unsolved");
        Assert.Equal(0, wrong);
        Assert.InRange(unsolved, 0, 0.005 * count);
    }
}
