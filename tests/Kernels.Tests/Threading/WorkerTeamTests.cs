namespace HpcSaddle.Kernels.Tests;

public sealed class WorkerTeamTests
{
    private static readonly TimeSpan s_patience = TimeSpan.FromSeconds(30);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(8)]
    public void EveryShardRunsExactlyOnce(int threads)
    {
        using var team = new WorkerTeam(threads, threads);
        int[] counts = new int[40];
        var job = new Job(shard => Interlocked.Increment(ref counts[shard]));
        for (int round = 0; round < 2000; round++)
        {
            int shards = round % 41;
            Array.Clear(counts);
            team.Run(job, shards);
            Assert.True(counts.AsSpan(0, shards).IndexOfAnyExcept(1) < 0 && counts.AsSpan(shards).IndexOfAnyExcept(0) < 0);
            if (round % 100 == 0)
            {
                Thread.Sleep(2);
            }
        }
    }

    [Theory]
    [InlineData(3)]
    [InlineData(8)]
    public void IdleWorkersSleepAndAllWakeWithoutAllocating(int threads)
    {
        using var team = new WorkerTeam(threads, threads);
        var members = new Thread[threads];
        long[] allocated = new long[threads];
        long Meet()
        {
            // No shard ends until all have begun, so each is on a thread of its own.
            int arrived = 0;
            var job = new Job(shard =>
            {
                members[shard] = Thread.CurrentThread;
                allocated[shard] = Thread.CurrentThread.Name == "HpcSaddle worker" ? GC.GetAllocatedBytesForCurrentThread() : 0;
                Interlocked.Increment(ref arrived);
                long deadline = Environment.TickCount64 + (long)s_patience.TotalMilliseconds;
                while (Volatile.Read(ref arrived) < threads && Environment.TickCount64 < deadline)
                {
                    Thread.Yield();
                }
            });
            team.Run(job, threads);
            Assert.Equal(threads, members.Distinct().Count());
            Thread[] workers = [.. members.Except([Thread.CurrentThread])];
            Assert.True(SpinWait.SpinUntil(() => workers.All(worker => worker.ThreadState.HasFlag(ThreadState.WaitSleepJoin)), s_patience));
            return allocated.Sum();
        }

        Assert.Equal(Meet(), Meet());
    }

    [Fact]
    public void AnExceptionReachesTheCallerAndTheTeamLivesOn()
    {
        using var team = new WorkerTeam(3, 3);
        for (int failing = 0; failing < 9; failing++)
        {
            var failure = new InvalidOperationException();
            Assert.Same(failure, Record.Exception(() => team.Run(new Job(shard => _ = shard == failing ? throw failure : 0), 9)));
        }

        int sum = 0;
        team.Run(new Job(shard => Interlocked.Add(ref sum, shard)), 9);
        Assert.Equal(36, sum);
    }

    [Fact]
    public void NestedAndConcurrentCallsAllFinish()
    {
        using var team = new WorkerTeam(3, 3);
        int count = 0;
        var inner = new Job(_ => Interlocked.Increment(ref count));
        Parallel.For(0, 200, _ => team.Run(new Job(_ => team.Run(inner, 5)), 4));
        Assert.Equal(200 * 4 * 5, count);
    }

    [Fact]
    public void AJobSurvivesCollectionsThatMoveItsArrays()
    {
        using var team = new WorkerTeam(3, 3);
        int[] squares = new int[12];
        team.Run(new Collecting { Squares = squares }, squares.Length);
        Assert.Equal(Enumerable.Range(0, 12).Select(k => k * k), squares);
    }

    [Fact]
    public void DisposingInsideAJobLetsItFinish()
    {
        var team = new WorkerTeam(3, 3);
        int count = 0;
        team.Run(
            new Job(_ =>
            {
                team.Dispose();
                Interlocked.Increment(ref count);
            }),
            30);
        Assert.Equal(30, count);
        Assert.Throws<ObjectDisposedException>(() => team.Run(new Job(_ => { }), 1));
    }

    [Fact]
    public void NoMoreThreadsStartThanThereAreProcessors()
    {
        using var team = new WorkerTeam(int.MaxValue);
        Assert.Equal(Environment.ProcessorCount, team.Threads);
        Assert.Throws<ArgumentOutOfRangeException>("threads", () => new WorkerTeam(0));
    }

    private readonly struct Job(Action<int> work) : IShardJob
    {
        public void Run(int shard) => work(shard);
    }

    private ref struct Collecting : IShardJob
    {
        public Span<int> Squares;

        public readonly void Run(int shard)
        {
            GC.Collect(1, GCCollectionMode.Forced, blocking: true, compacting: true);
            Squares[shard] = shard * shard;
        }
    }
}
