using System.Numerics;
using static HpcSaddle.Solvers.Tests.Programs;

namespace HpcSaddle.Solvers.Tests;

/// <summary>The thresholds of docs/statuses.md, on points and rays that are handed to the certifier.</summary>
public class ProofTests
{
    /// <summary>For x ≥ 1 and x ≤ 0, weights that differ by the flaw prove only that x is at least 1 / flaw in size.</summary>
    [Theory]
    [InlineData(false, 1e-7, 0, false)]
    [InlineData(false, 1e-9, 0, true)]
    [InlineData(false, 1e-9, 1e3, false)]
    [InlineData(false, 1e-12, 1e7, true)]
    [InlineData(false, 1e-12, 1e9, false)]
    [InlineData(true, 1e-5, 0, false)]
    [InlineData(true, 1e-7, 0, true)]
    public void AFlawedRayMustPutAnySolutionFarBeyondTheDataAndTheIterate(bool inFloat, double flaw, double x, bool isProof)
    {
        var program = new DenseProgram([0], null, [[1], [1]], [1, -Inf], [Inf, 0], [-Inf], [Inf]);
        Assert.Equal(isProof, inFloat ? ProvesInfeasible<float>(program, x, -1, 1 - flaw) : ProvesInfeasible<double>(program, x, -1, 1 - flaw));
    }

    [Theory]
    [InlineData(1e-13, false)]
    [InlineData(1e-8, true)]
    public void AGainThatIsRoundingProvesNothing(double gain, bool isProof) =>
        Assert.Equal(isProof, ProvesInfeasible<double>(new([0], null, [[1], [1]], [1 + gain, -Inf], [Inf, 1], [-Inf], [Inf]), 0, -3, 3));

    [Theory]
    [InlineData(1, 1e-3, SolveStatus.Infeasible)]
    [InlineData(-1, 1e-3, SolveStatus.Infeasible)]
    [InlineData(1, 1e-8, SolveStatus.Optimal)]
    [InlineData(-1, 1e-8, SolveStatus.Optimal)]
    public void ARowBeyondItsVariablesIsRefusedAtOnceUnlessItIsWithinTheTolerance(double sign, double excess, SolveStatus status)
    {
        double bound = sign * (1 + excess);
        using ProgramSolver<double> solver = Small([0], new double[,] { { sign } }, [bound], [bound], [1], [1]).CreateSolver();
        Assert.Equal(status, solver.Advance(0).Status);
    }

    [Fact]
    public void ARayHasALargestEntryOfOne()
    {
        using ProgramSolver<double> infeasible = Small([1], new double[,] { { 1 }, { 4 } }, [3, -Inf], [Inf, 4]).CreateSolver();
        using ProgramSolver<double> unbounded = Small([-1, 0], new double[,] { { 1, -4 } }, [0], [0]).CreateSolver();
        Assert.Equal((SolveStatus.Infeasible, SolveStatus.Unbounded), (infeasible.Solve().Status, unbounded.Solve().Status));
        Assert.Equal(1, infeasible.InfeasibilityRay.ToArray().Max(Math.Abs), 1e-15);
        Assert.Equal([1, 0.25], unbounded.UnboundedRay.ToArray(), (a, b) => Math.Abs(a - b) < 1e-7);
    }

    [Fact]
    public void CrossedBoundsAreTheResidualAndTheConflict()
    {
        using ProgramSolver<double> solver = Small([0, 0], new double[,] { { 1, 1 } }, [-Inf], [Inf], [0, 5], [1, 2]).CreateSolver();
        Assert.Equal((SolveStatus.Infeasible, 3), (solver.Solve().Status, solver.Result.PrimalResidual));
        Assert.Equal([new(1, false, 5), new(1, true, 2)], solver.FindConflict(default));
    }

    [Fact]
    public void ACancelledSearchForAConflictGivesTheBoundsOfTheRay()
    {
        using ProgramSolver<double> solver = Small([1, 1], new double[,] { { 1, 1 } }, [3], [9], [0, 0], [1, 1]).CreateSolver();
        Assert.Equal(SolveStatus.Infeasible, solver.Solve().Status);
        Assert.Equal([new(0, true, 1), new(1, true, 1), new(2, false, 3)], solver.FindConflict(new(canceled: true)));
    }

    /// <summary>The start is optimal but for a reduced cost of 1e-5, which presses on the bound.</summary>
    [Theory]
    [InlineData(1e2, 1e-3)]
    [InlineData(1e4, 0)]
    public void InFloatADistantBoundIsLeftOutOfTheGap(float distance, double gap)
    {
        using ProgramSolver<float> solver = new LinearProgram<float>([1e-5f], new(0, 1, [0], [], []), [], [], [-distance], [1]).CreateSolver();
        Assert.Equal(gap, solver.Advance(0).Gap, 1e-9);
    }

    [Fact]
    public void TermsThatOverflowProveNothing()
    {
        LinearProgram<double> program = Small([0, 0], new double[,] { { 1e200, 1e200 } }, [-Inf], [1]);
        using ProgramSolver<double> solver = program.CreateSolver(new() { Test = OptimalityTest.UnitFree });
        solver.SetStart([1e200, 1e200]);
        Assert.NotEqual(SolveStatus.Optimal, solver.Advance(0).Status);
    }

    private static bool ProvesInfeasible<T>(DenseProgram program, params double[] z)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using ProgramSolver<T> solver = program.CreateSolver<T>(new());
        var rays = new RayFinder<T>(solver.Data, new(z.Length), new(new()));
        rays.Reset();
        return rays.Find([.. z.Select(T.CreateTruncating)], new Still<T>(), iterations: 64, isFeasible: false).Status == SolveStatus.Infeasible;
    }

    private sealed class Still<T> : IDrifting<T>
    {
        public bool IsRunningAway => false;

        public ReadOnlySpan<T> Drift() => default;
    }
}
