namespace HpcSaddle.Kernels;

/// <summary>The plain vector arithmetic of the solvers, on a team. The destination may be any of the inputs.</summary>
internal static class Elementwise
{
    /// <summary>destination = a x + b.</summary>
    public static void Scale<T>(T a, ReadOnlySpan<T> x, Span<T> destination, WorkerTeam? team = null, T b = default)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Formula.Map(new Scaling<T> { A = a, B = b }, x, destination, team);
    }

    /// <summary>destination = a x + b y.</summary>
    public static void Combine<T>(T a, ReadOnlySpan<T> x, T b, ReadOnlySpan<T> y, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(y, destination);
        Formula.Map(new TwoTerms<T> { A = a, B = b, Y = y }, x, destination, team);
    }

    /// <summary>destination = a x + b y + c z.</summary>
    public static void Combine<T>(T a, ReadOnlySpan<T> x, T b, ReadOnlySpan<T> y, T c, ReadOnlySpan<T> z, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(y, destination);
        Guard.Elementwise(z, destination);
        Formula.Map(new ThreeTerms<T> { A = a, B = b, Y = y, C = c, Z = z }, x, destination, team);
    }

    /// <summary>destination = x + share (y - x).</summary>
    public static void Interpolate<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y, T share, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(y, destination);
        Formula.Map(new Interpolation<T> { Y = y, Share = share }, x, destination, team);
    }

    /// <summary>destination[i] = x[i] y[i].</summary>
    public static void Multiply<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(y, destination);
        Formula.Map(new Product<T> { Y = y }, x, destination, team);
    }

    /// <summary>destination[i] = x[i] / y[i].</summary>
    public static void Divide<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(y, destination);
        Formula.Map(new Quotient<T> { Y = y }, x, destination, team);
    }

    /// <summary>destination[i] = x[i] + a steps[i] direction[i].</summary>
    public static void Step<T>(
        ReadOnlySpan<T> x, T a, ReadOnlySpan<T> steps, ReadOnlySpan<T> direction, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(steps, destination);
        Guard.Elementwise(direction, destination);
        Formula.Map(new Stepping<T> { A = a, Steps = steps, Direction = direction }, x, destination, team);
    }

    /// <summary>destination[i] = x[i] + a |y[i]|.</summary>
    public static void AddSizes<T>(ReadOnlySpan<T> x, T a, ReadOnlySpan<T> y, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(y, destination);
        Formula.Map(new Sizes<T> { A = a, Y = y }, x, destination, team);
    }

    /// <summary>Copies between float and double, or within one of them.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Convert<TFrom, TTo>(ReadOnlySpan<TFrom> source, Span<TTo> destination)
        where TFrom : unmanaged, IFloatingPointIeee754<TFrom>
        where TTo : unmanaged, IFloatingPointIeee754<TTo>
    {
        Guard.Length(source, destination.Length);
        if (typeof(TFrom) == typeof(TTo))
        {
            MemoryMarshal.Cast<TFrom, TTo>(source).CopyTo(destination);
            return;
        }

        for (int i = 0; i < source.Length; i++)
        {
            destination[i] = TTo.CreateTruncating(source[i]);
        }
    }

    private ref struct Scaling<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public T A, B;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => V.MultiplyAdd(V.Broadcast(A), x, V.Broadcast(B));
    }

    private ref struct TwoTerms<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Y;
        public T A, B;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => V.MultiplyAdd(V.Broadcast(B), V.Load(Y, i), V.Broadcast(A) * x);
    }

    private ref struct ThreeTerms<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Y, Z;
        public T A, B, C;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => V.MultiplyAdd(V.Broadcast(C), V.Load(Z, i), V.MultiplyAdd(V.Broadcast(B), V.Load(Y, i), V.Broadcast(A) * x));
    }

    private ref struct Interpolation<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Y;
        public T Share;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => V.MultiplyAdd(V.Broadcast(Share), V.Load(Y, i) - x, x);
    }

    private ref struct Product<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Y;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => x * V.Load(Y, i);
    }

    private ref struct Stepping<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Steps, Direction;
        public T A;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => V.MultiplyAdd(V.Broadcast(A) * V.Load(Steps, i), V.Load(Direction, i), x);
    }

    private ref struct Sizes<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Y;
        public T A;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => V.MultiplyAdd(V.Broadcast(A), V.Abs(V.Load(Y, i)), x);
    }

    private ref struct Quotient<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Y;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => x / V.Load(Y, i);
    }
}
