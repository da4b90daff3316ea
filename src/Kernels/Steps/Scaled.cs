namespace HpcSaddle.Kernels;

/// <summary>Vectors of either precision, measured in a unit for each entry.</summary>
internal static class Scaled
{
    /// <summary>destination[i] = |to[i] - from[i]| / units[i]. An empty start is the origin.</summary>
    public static void Distances<T>(
        ReadOnlySpan<T> from, ReadOnlySpan<T> to, ReadOnlySpan<double> units, Span<double> destination, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T> => Formula.Map(new Distance<T>(from, to, units.Length), units, destination, team);

    /// <summary>The largest |x[i]| / units[i]: 0 without entries, and NaN if any is NaN.</summary>
    public static double MaxNorm<T>(ReadOnlySpan<T> x, ReadOnlySpan<double> units, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Math.Max(0, Formula.Max(new Distance<T>(default, x, units.Length), units, team));

    /// <summary>scales[i] /= sqrt(scales[i] sums[i]), unless that product is under the least or NaN.</summary>
    public static void Bound<T>(Span<T> scales, ReadOnlySpan<T> sums, T least, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Length(sums, scales.Length);
        Formula.Map(new Bounding<T> { Sums = sums, Least = least }, scales, scales, team);
    }

    private ref struct Bounding<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Sums;
        public T Least;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V scale, nuint i)
            where V : struct, ILanes<V, T>
        {
            V total = scale * V.Load(Sums, i);
            return V.IfGreater(total, V.Broadcast(Least), scale / V.Sqrt(total), scale);
        }
    }

    private readonly ref struct Distance<T> : IFormula<double>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private readonly ReadOnlySpan<T> _from, _to;

        public Distance(ReadOnlySpan<T> from, ReadOnlySpan<T> to, int length)
        {
            Guard.Length(from, from.IsEmpty ? 0 : length);
            Guard.Length(to, length);
            _from = from;
            _to = to;
        }

        [MethodImpl(Compile.Inline)]
        public V Of<V>(V unit, nuint i)
            where V : struct, ILanes<V, double> => V.Abs(_from.IsEmpty ? Load<V>(_to, i) : Load<V>(_to, i) - Load<V>(_from, i)) / unit;

        [MethodImpl(Compile.Inline)]
        private static V Load<V>(ReadOnlySpan<T> source, nuint i)
            where V : struct, ILanes<V, double> => typeof(T) == typeof(double)
                ? V.Load(new ReadOnlySpan<double>(in Unsafe.As<T, double>(ref MemoryMarshal.GetReference(source))), i)
                : V.LoadSingles(ref Unsafe.Add(ref Unsafe.As<T, float>(ref MemoryMarshal.GetReference(source)), i));
    }
}
