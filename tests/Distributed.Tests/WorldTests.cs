using HpcSaddle.Solvers;

namespace HpcSaddle.Distributed.Tests;

public class WorldTests
{
    [SkippableTheory]
    [InlineData(Link.SharedMemory, 1)]
    [InlineData(Link.SharedMemory, 3)]
    [InlineData(Link.Tcp, 2)]
    [InlineData(Link.Mpich, 2)]
    public void TheTransportCarriesEveryCollective(Link link, int count) =>
        Assert.Equal($"{count} processes", Mpirun.Run(link, count, Collectives).Trim());

    [SkippableFact]
    public void AProcessThatLeavesEarlyEndsTheOthers() => Mpirun.Run(Link.SharedMemory, 3, LeaveEarly);

    [SkippableFact]
    public void ALibraryOfAnotherMpiIsNoticed() => Mpirun.Run(Link.SharedMemory, 1, BelieveInMoreProcesses);

    [Fact]
    public void AMissingLibrarySaysWhatToInstall()
    {
        string before = Environment.GetEnvironmentVariable(MpiLibrary.Override);
        Environment.SetEnvironmentVariable(MpiLibrary.Override, Path.Combine(AppContext.BaseDirectory, "no-such-mpi"));
        try
        {
            Assert.Matches("no-such-mpi.*Install .*MPI", Assert.Throws<DllNotFoundException>(MpiWorld.Join).Message);
        }
        finally
        {
            Environment.SetEnvironmentVariable(MpiLibrary.Override, before);
        }
    }

    private static void Collectives(MpiWorld world)
    {
        Processes processes = world.Processes;
        int rank = world.Rank, count = world.Count, triangle = count * (count + 1) / 2;
        foreach (int length in (int[])[0, 1, 12, 100_000])
        {
            double[] doubles = [.. Enumerable.Range(0, length).Select(i => (rank + 1.0) * i)];
            float[] floats = [.. doubles.Select(value => (float)value)];
            long[] longs = [.. doubles.Select(value => (long)value << 40)];
            processes.Sum<double>(doubles);
            processes.Sum<float>(floats);
            processes.Sum<long>(longs);
            Assert.Equal(Enumerable.Range(0, length).Select(i => (double)triangle * i), doubles);
            Assert.Equal(doubles.Select(value => (float)value), floats);
            Assert.Equal(doubles.Select(value => (long)value << 40), longs);

            // Sums that round must still be the same everywhere.
            var random = new Random(rank);
            double[] rounded = [.. doubles.Select(_ => random.NextDouble() / 3)];
            processes.Sum<double>(rounded);
            processes.RequireSameEntries<double>("a sum", rounded);
            Allocation.AssertNone(() => processes.Sum<double>(rounded));
        }

        double[] maxima = [rank, -1 - rank, rank == count - 1 ? double.NaN : 1];
        processes.Max(maxima);
        Assert.Equal([count - 1, -1, double.NaN], maxima);
        Assert.Equal($"from {count - 1}", processes.Broadcast($"from {rank}", count - 1));

        // Process k gives k entries, so the first gives none.
        int[] gathered = rank > 0 ? [] : [.. Enumerable.Range(0, count).SelectMany(k => Enumerable.Repeat(k, k))];
        Assert.Equal(gathered.Select(k => (double)k), world.Gather<double>([.. Enumerable.Repeat((double)rank, rank)]));
        Assert.Equal(gathered.Select(k => (float)k), world.Gather<float>([.. Enumerable.Repeat((float)rank, rank)]));

        // The runtime raises this from a signal, which MPI must have left to it.
        string[] texts = [rank == count - 1 ? null : ""];
        SystemException failure = Assert.ThrowsAny<SystemException>(() => processes.Together(() => texts[0].Length));
        Assert.Contains("Object reference", failure.Message);

        Assert.Contains("has an open", Assert.Throws<InvalidOperationException>(MpiWorld.Join).Message);
        world.Dispose();
        Assert.Throws<ObjectDisposedException>(() => world.Gather<double>([]));
        Assert.Throws<ObjectDisposedException>(() => processes.Meet());
        Assert.Contains("cannot start twice", Assert.Throws<InvalidOperationException>(MpiWorld.Join).Message);
        Console.Write(rank == 0 ? $"{count} processes" : "");
    }

    private static void LeaveEarly(MpiWorld world)
    {
        for (int call = 0; call < 2 && world.Rank != 1; call++)
        {
            Assert.StartsWith("Process 1: It disposed", Assert.Throws<InvalidOperationException>(() => world.Gather<double>([1])).Message);
        }
    }

    private static void BelieveInMoreProcesses()
    {
        // Only managed code sees this, so MPI goes on believing in one.
        Environment.SetEnvironmentVariable("OMPI_COMM_WORLD_SIZE", "2");
        Assert.Contains("different MPIs", Assert.Throws<InvalidOperationException>(MpiWorld.Join).Message);
    }
}
