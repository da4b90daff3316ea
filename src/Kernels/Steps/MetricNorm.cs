namespace HpcSaddle.Kernels;

/// <summary>Lengths in the norm that a diagonal of step sizes defines.</summary>
internal static class MetricNorm
{
    /// <summary>The sum of x[i]^2 / steps[i].</summary>
    public static double Squared<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> steps, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Length(steps, x.Length);
        return Loop.Sum<T, Quotients<T>>(new() { X = x, Steps = steps }, x.Length, team).First;
    }

    private ref struct Quotients<T> : IFold<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> X, Steps;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i, ref V first, ref V second)
            where V : struct, ILanes<V, T> => first = V.MultiplyAdd(V.Load(X, i) / V.Load(Steps, i), V.Load(X, i), first);
    }
}
