namespace HpcSaddle.Kernels;

/// <summary>Products of differences, which line searches take between nearby points.</summary>
internal static class Secant
{
    /// <summary>(a - b)'(c - d), in one pass and without the cancellation of four separate products.</summary>
    public static double Dot<T>(ReadOnlySpan<T> a, ReadOnlySpan<T> b, ReadOnlySpan<T> c, ReadOnlySpan<T> d, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Length(b, a.Length);
        Guard.Length(c, a.Length);
        Guard.Length(d, a.Length);
        return Loop.Sum<T, Products<T>>(new() { A = a, B = b, C = c, D = d }, a.Length, team).First;
    }

    private ref struct Products<T> : IFold<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> A, B, C, D;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i, ref V first, ref V second)
            where V : struct, ILanes<V, T> =>
            first = V.MultiplyAdd(V.Load(A, i) - V.Load(B, i), V.Load(C, i) - V.Load(D, i), first);
    }
}
