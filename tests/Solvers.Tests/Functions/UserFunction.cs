using System.Numerics;
using HpcSaddle.Kernels;

namespace HpcSaddle.Solvers.Tests.Functions;

/// <summary>A function as a user would write it: a prox and a value, and nothing else.</summary>
internal sealed class UserFunction<T>(ProxFunction<T> known, Func<ReadOnlySpan<T>, bool> accepts = null) : ProxFunction<T>(known.Dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override int ScratchLength => known.ScratchLength;

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam team) =>
        known.ApplyProx(point, stepSize, destination, scratch, team);

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        accepts?.Invoke(point) == false ? double.PositiveInfinity : known.Value(point, scratch);
}
