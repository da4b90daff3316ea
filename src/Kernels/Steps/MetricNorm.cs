namespace HpcSaddle.Kernels;

/// <summary>Lengths in the norm that a diagonal of step sizes defines.</summary>
internal static class MetricNorm
{
    /// <summary>The sum of x[i]^2 / steps[i].</summary>
    public static double Squared<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> steps, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Length(steps, x.Length);
        return Formula.Sum(new Quotients<T> { Steps = steps }, x, team);
    }

    private ref struct Quotients<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Steps;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => x / V.Load(Steps, i) * x;
    }
}
