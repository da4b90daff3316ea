using static HpcSaddle.Solvers.Tests.Programs;

namespace HpcSaddle.Solvers.Tests;

public class RaysUnderEveryMethodTests
{
    public static TheoryData<string> Methods =>
        ["pdhg", "egmm", "seg-admm", "ssg-admm", "extragradient", "optimistic-gradient", "mirror-prox", "proximal-point", "mspacm", "rpd",
            "interior-point"];

    [Theory]
    [MemberData(nameof(Methods))]
    public void AnUnboundedProgramIsProvedSo(string method)
    {
        Assert.All(
            [
                Small([-1, -1], new double[,] { { 1, -2 } }, [-Inf], [1]),
                Small([-1, -2, 1], new double[,] { { 1, -1, 0 }, { -2, 1, 1 }, { 0, 0, 1 } }, [-Inf, -Inf, 2], [1, 5, 3]),
                Small([1, 1], new double[,] { { 1, -1 } }, [3], [3], [-Inf, -Inf]),
            ],
            program =>
            {
                using ProgramSolver<double> solver = Solve(program, method, SolveStatus.Unbounded);
                AssertProvesUnbounded(program, solver.UnboundedRay);
                Assert.InRange(solver.Result.PrimalResidual, 0, 1e-5);
            });
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AnInfeasibleProgramIsProvedSo(string method)
    {
        Assert.All(
            [
                Small([1, 2], new double[,] { { 1, 1 }, { 1, 1 } }, [-Inf, 2], [1, Inf]),
                Small([-1, -1], new double[,] { { 1, -1 }, { 1, -1 } }, [1, -Inf], [Inf, 0]),
            ],
            program =>
            {
                using ProgramSolver<double> solver = Solve(program, method, SolveStatus.Infeasible);
                AssertProvesInfeasible(program, solver.InfeasibilityRay);
            });
    }

    /// <summary>Also in slices, and again after a reset, since the search for a feasible point starts the method anew.</summary>
    private static ProgramSolver<double> Solve(LinearProgram<double> program, string method, SolveStatus expected)
    {
        ProgramSolver<double> solver = program.CreateSolver(new() { Method = Method.FromName(method), MaxIterations = 200_000 });
        SolveResult whole = solver.Solve();
        Assert.Equal(expected, whole.Status);
        solver.Reset();
        while (solver.Advance(7).Status == SolveStatus.IterationLimit)
        {
        }

        Assert.Equal(whole with { Elapsed = default }, solver.Result with { Elapsed = default });
        return solver;
    }
}
