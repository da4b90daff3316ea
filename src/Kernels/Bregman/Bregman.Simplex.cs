namespace HpcSaddle.Kernels;

public static partial class Bregman
{
    /// <summary>
    /// Entropy on the simplex: destination is center exp(-step gradient), scaled to sum to the radius, in three passes with
    /// one exponential an entry. The center need not sum to the radius, but its entries count as at most 2^32 times the radius.
    /// NaN anywhere, or minus infinity in the gradient, makes every entry NaN.
    /// </summary>
    public static void EntropySimplex<T>(ReadOnlySpan<T> center, ReadOnlySpan<T> gradient, T step, T radius, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        EntropySimplices(center, gradient, step, Math.Max(1, center.Length), radius, destination, team);

    /// <summary>
    /// <see cref="EntropySimplex"/> on every <paramref name="blockLength"/> consecutive entries. NaN stays in its own block.
    /// </summary>
    public static void EntropySimplices<T>(
        ReadOnlySpan<T> center, ReadOnlySpan<T> gradient, T step, int blockLength, T radius, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Check(center, gradient, step, destination);
        Guard.NonNegative(radius);
        Batch.Run(new SimplexSteps<T> { Gradient = gradient, Step = step, Radius = radius }, center, blockLength, destination, team);
    }

    /// <summary>
    /// An entry before normalising. Measuring the gradient from its least entry keeps every weight normal and their sum at
    /// least 1; the cap on the center keeps the sum finite.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    private static V Weight<T, V>(V center, V inverseRadius, V gradient, V least, V step)
        where T : unmanaged, IFloatingPointIeee754<T>
        where V : struct, ILanes<V, T> =>
        LaneMath<T>.Clamp(center * inverseRadius, V.Broadcast(Interior<T>.Floor), LaneMath<T>.Constant<V>(1L << 32))
        * Interior<T>.RaisedExp((least - gradient) * step);

    [MethodImpl(Compile.Inline)]
    private static V Normalized<T, V>(V weight, V sum, V inverseSum, V radius)
        where T : unmanaged, IFloatingPointIeee754<T>
        where V : struct, ILanes<V, T> =>
        V.Max(sum * V.Broadcast(Interior<T>.Floor), weight) * inverseSum * radius;

    private ref struct SimplexSteps<T> : IBlockwise<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Gradient;
        public T Step, Radius;

        public readonly int ShortLength => Batch.MaxLength;

        private readonly T InverseRadius => T.One / T.Max(Radius, Interior<T>.Floor * Interior<T>.Floor);

        [MethodImpl(Compile.Hot)]
        public readonly void One(int start, ReadOnlySpan<T> point, Span<T> destination, WorkerTeam? team)
        {
            var pass = new SimplexWeights<T> { Center = point, Gradient = Gradient.Slice(start, point.Length), Result = destination, Step = Step };
            (pass.InverseRadius, pass.Least) = (InverseRadius, -Formula.Max(default(Negating<T>), pass.Gradient, team).To<T>());
            T sum = Loop.SumRolled<T, SimplexWeights<T>>(pass, point.Length, team).First.To<T>();
            Formula.Map(new Normalizing<T>(sum, Radius), destination, destination, team);
        }

        [MethodImpl(Compile.Hot)]
        public readonly bool Across<V>(Span<V> entries, int start, ref int offsets)
            where V : struct, ILanes<V, T>
        {
            Batch.Registers<V> room = default;
            Span<V> gradient = MemoryMarshal.CreateSpan(ref room[0], entries.Length);
            Batch.Gather(Gradient.Slice(start, V.Count * entries.Length), ref offsets, gradient);
            V one = V.Broadcast(T.One), least = gradient[0], sum = default;
            for (int k = 0; k < entries.Length; k++)
            {
                least = V.Min(least, gradient[k]);
            }

            V inverse = V.Broadcast(InverseRadius);
            for (int k = 0; k < entries.Length; k++)
            {
                sum += entries[k] = Weight<T, V>(entries[k], inverse, gradient[k], least, V.Broadcast(Step));
            }

            inverse = one / sum;
            foreach (ref V entry in entries)
            {
                entry = Normalized<T, V>(entry, sum, inverse, V.Broadcast(Radius));
            }

            return true;
        }
    }

    private readonly struct Negating<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => -x;
    }

    private ref struct SimplexWeights<T> : IFold<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Center, Gradient;
        public Span<T> Result;
        public T InverseRadius, Least, Step;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i, ref V first, ref V second)
            where V : struct, ILanes<V, T>
        {
            V weight = Weight<T, V>(V.Load(Center, i), V.Broadcast(InverseRadius), V.Load(Gradient, i), V.Broadcast(Least), V.Broadcast(Step));
            V.Store(weight, Result, i);
            first += weight;
        }
    }

    private readonly struct Normalizing<T>(T sum, T radius) : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private readonly T _inverse = T.One / sum, _sum = sum;

        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => Normalized<T, V>(x, V.Broadcast(_sum), V.Broadcast(_inverse), V.Broadcast(radius));
    }
}
