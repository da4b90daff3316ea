using System.Numerics;

namespace HpcSaddle.Solvers.Tests;

/// <summary>What processes found for a program, put back together. Its results leave out the time, which is each one's own.</summary>
internal sealed record SplitAnswer(SolveResult Result, double[] X, double[] RowDuals, double[] ReducedCosts, double[] Ray, int Worst)
{
    /// <summary>Solves on threads, and asserts that all processes hold the same bits of whatever is replicated.</summary>
    public static SplitAnswer Of<T>(
        LinearProgram<T> whole, bool byColumns, int count, SolverOptions options, Action<ProgramSolver<T>, Processes> run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        SplitAnswer[] shares = ThreadProcesses.Run(count, processes =>
        {
            using ProgramSolver<T> solver = Create(whole, byColumns, processes, options);
            (run ?? ((own, _) => own.Solve()))(solver, processes);
            return Of(solver);
        });

        Assert.All(shares, share => Assert.Equal((shares[0].Result, shares[0].Worst), (share.Result, share.Worst)));
        return shares[0] with
        {
            X = Join(share => share.X, byColumns),
            RowDuals = Join(share => share.RowDuals, !byColumns),
            ReducedCosts = Join(share => share.ReducedCosts, byColumns),
            Ray = Join(share => share.Ray, byColumns == (shares[0].Result.Status == SolveStatus.Unbounded)),
        };

        double[] Join(Func<SplitAnswer, double[]> vector, bool isSplit)
        {
            Assert.All(isSplit ? [] : shares, share => Assert.Equal(vector(shares[0]), vector(share)));
            return isSplit ? [.. shares.SelectMany(vector)] : vector(shares[0]);
        }
    }

    public static SplitAnswer Of<T>(ProgramSolver<T> solver)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        static double[] Wide(ReadOnlySpan<T> values) => [.. values.ToArray().Select(double.CreateChecked)];
        double[] ray = [.. Wide(solver.InfeasibilityRay), .. Wide(solver.UnboundedRay)];
        return new(solver.Result with { Elapsed = default }, Wide(solver.X), Wide(solver.RowDuals), Wide(solver.ReducedCosts), ray, solver.Worst.Entry);
    }

    public static ProgramSolver<T> Create<T>(
        LinearProgram<T> whole, bool byColumns, Processes processes, SolverOptions options = null, CancellationToken cancellation = default)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        whole.Share(byColumns, processes.Rank, processes.Count).CreateSolver(processes, byColumns ? Split.X : Split.Y, options, cancellation);

    public void AssertSameBits(SplitAnswer other)
    {
        Assert.Equal(Result, other.Result);
        Assert.Equal(X, other.X);
        Assert.Equal(RowDuals, other.RowDuals);
    }
}
