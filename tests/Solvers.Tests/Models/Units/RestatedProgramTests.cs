using Xunit.Abstractions;

namespace HpcSaddle.Solvers.Tests.Units;

public class RestatedProgramTests(ITestOutputHelper output)
{
    [SeededProperty]
    public void AProgramKeepsItsStatusAndPointInAnyUnits(Inputs any) => Assert.True(Census.HasVerdict(Solve(any, method: null)));

    [SeededProperty]
    public void PdhgAloneClaimsNothingWrong(Inputs any) => Solve(any, new PdhgMethod());

    [Fact]
    public void NearlyAllAreSolvedAndNoneWrongly() => Census.AssertNearlyAllSolved(any => Solve(any, method: null), output);

    [SeededProperty]
    public void AConflictIsInfeasibleAndNoBoundOfItCanBeSpared(Inputs any)
    {
        DenseProgram p = DenseProgram.Draw(any) with { Hessian = null };
        using ProgramSolver<double> solver = p.CreateSolver<double>(new());
        Inputs.Assume(solver.Solve().Status == SolveStatus.Infeasible);
        List<Limit> conflict = solver.FindConflict(default);
        Assert.Equal(SolveStatus.Infeasible, Lemke.Solve(Only(conflict)).Status);
        Assert.All(conflict, spared => Assert.NotEqual(SolveStatus.Infeasible, Lemke.Solve(Only(conflict.Except([spared]))).Status));

        DenseProgram Only(IEnumerable<Limit> limits)
        {
            int n = p.Costs.Length;
            double[] lower = [.. p.Lower.Concat(p.RowLower).Select((bound, i) => limits.Contains(new(i, false, bound)) ? bound : -Programs.Inf)];
            double[] upper = [.. p.Upper.Concat(p.RowUpper).Select((bound, i) => limits.Contains(new(i, true, bound)) ? bound : Programs.Inf)];
            return p with { Lower = lower[..n], Upper = upper[..n], RowLower = lower[n..], RowUpper = upper[n..] };
        }
    }

    private static SolveResult Solve(Inputs any, Method method)
    {
        bool inFloat = any.Flag("float");
        var restated = new RestatedProgram(any, inFloat);
        var options = new SolverOptions { Tolerance = inFloat ? 1e-4 : 1e-6, MaxIterations = 20_000, Method = method };
        (SolveResult result, string fault) = inFloat ? restated.Solve<float>(options) : restated.Solve<double>(options);
        Assert.True(fault is null, $"{fault}: {restated.Program}");
        return result;
    }
}
