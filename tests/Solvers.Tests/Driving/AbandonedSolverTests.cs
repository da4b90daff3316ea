using System.Runtime.CompilerServices;
using HpcSaddle.Kernels;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

public sealed class AbandonedSolverTests
{
    private static readonly TimeSpan s_patience = TimeSpan.FromSeconds(10);

    [SkippableFact]
    public void ItsThreadsEnd()
    {
        Skip.If(Environment.ProcessorCount < 2);
        Thread worker = SolveAndDrop();
        GC.Collect();
        GC.WaitForPendingFinalizers();
        Assert.True(worker.Join(s_patience));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Thread SolveAndDrop()
    {
        var coupling = new BilinearCoupling<double>(new DenseMatrix<double>(2, 2, [1, -1, -1, 2]));
        var problem = new SaddleProblem<double>(new(Prox.Simplex<double>(2)), new(Prox.Simplex<double>(2)), coupling);
        SaddleSolver<double> solver = problem.CreateSolver(new() { Method = new ExtragradientMethod(), Threads = 2 });
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Thread[] members = new Thread[2];
        using var both = new Barrier(2);
        solver.Context.Team.Run(new Meeting(members, both), 2);
        return members.Single(member => member != Thread.CurrentThread);
    }

    private readonly struct Meeting(Thread[] members, Barrier both) : IShardJob
    {
        public void Run(int shard)
        {
            members[shard] = Thread.CurrentThread;
            Assert.True(both.SignalAndWait(s_patience));
        }
    }
}
