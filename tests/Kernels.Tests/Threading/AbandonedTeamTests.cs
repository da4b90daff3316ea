using System.Runtime.CompilerServices;

namespace HpcSaddle.Kernels.Tests;

public sealed class AbandonedTeamTests
{
    private static readonly TimeSpan s_patience = TimeSpan.FromSeconds(10);

    [Fact]
    public void ItsThreadsOutliveTheLastJobAndThenEnd()
    {
        Thread[] members = new Thread[3];
        RunOnceAndDrop(members);
        Collect();
        Thread[] workers = [.. members.Except([Thread.CurrentThread])];
        Assert.Equal(2, workers.Length);
        Assert.All(workers, worker => Assert.True(worker.Join(s_patience)));
    }

    // Optimised code drops the team as soon as the job has begun.
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void RunOnceAndDrop(Thread[] members)
    {
        var team = new WorkerTeam(members.Length, members.Length);
        using var all = new Barrier(members.Length);
        team.Run(new Meeting(members, all, new(team)), members.Length);
    }

    private static void Collect()
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
    }

    private readonly struct Meeting(Thread[] members, Barrier all, WeakReference team) : IShardJob
    {
        public void Run(int shard)
        {
            members[shard] = Thread.CurrentThread;
            Assert.True(all.SignalAndWait(s_patience));
            Collect();
            Assert.True(team.IsAlive);
        }
    }
}
