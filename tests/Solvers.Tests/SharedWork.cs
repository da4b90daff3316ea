using System.Reflection;
using HpcSaddle.Kernels;

namespace HpcSaddle.Solvers.Tests;

/// <summary>Compares a run on one thread with a paused run on several, and insists that the threads had work to share.</summary>
internal static class SharedWork
{
    /// <summary>Runs both for at most so many iterations. It skips the test on a machine with one processor.</summary>
    public static void AssertSameBits<TSolver>(Func<SolverOptions, TSolver> create, SolverOptions options, int iterations, Func<TSolver, double[]> answer)
        where TSolver : Solver<double>
    {
        Skip.If(Environment.ProcessorCount < 2, "A team needs two processors.");
        using TSolver alone = create(options with { Threads = 1 }), shared = create(options with { Threads = 3 });
        alone.Advance(iterations);
        shared.Advance(iterations / 2);
        shared.Advance(iterations - (iterations / 2));

        Assert.True(alone.Result.Iterations > 0 && double.IsFinite(alone.Result.Error), $"{alone.Result}");
        Assert.True(shared.Context.Team is { Threads: > 1 } team && HasShared(team), "No job was shared among threads.");
        Assert.Equal(alone.Result with { Elapsed = default }, shared.Result with { Elapsed = default });
        Assert.True(
            answer(alone).Select(BitConverter.DoubleToInt64Bits).SequenceEqual(answer(shared).Select(BitConverter.DoubleToInt64Bits)),
            "The answers differ.");
    }

    /// <summary>A team keeps a pointer to the last job that it handed to its workers, which it does only for two shards or more.</summary>
    public static unsafe bool HasShared(object team) => team.GetType().GetFields(BindingFlags.Instance | BindingFlags.NonPublic).Any(field =>
        field.FieldType == typeof(void*)
            ? Pointer.Unbox(field.GetValue(team)) != null
            : field.FieldType.IsClass && field.FieldType.Assembly == typeof(WorkerTeam).Assembly && field.GetValue(team) is { } part && HasShared(part));
}
