namespace HpcSaddle.Kernels;

/// <summary>The plain vector arithmetic of the solvers, on a team. The destination may be any of the inputs.</summary>
internal static class Elementwise
{
    /// <summary>destination = a x + b.</summary>
    public static void Scale<T>(T a, ReadOnlySpan<T> x, Span<T> destination, WorkerTeam? team = null, T b = default)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(x, destination);
        Loop.For<T, Scaling<T>>(new() { A = a, X = x, B = b, Result = destination }, x.Length, team);
    }

    /// <summary>destination = a x + b y.</summary>
    public static void Combine<T>(T a, ReadOnlySpan<T> x, T b, ReadOnlySpan<T> y, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(x, destination);
        Guard.Elementwise(y, destination);
        Loop.For<T, TwoTerms<T>>(new() { A = a, X = x, B = b, Y = y, Result = destination }, x.Length, team);
    }

    /// <summary>destination = a x + b y + c z.</summary>
    public static void Combine<T>(T a, ReadOnlySpan<T> x, T b, ReadOnlySpan<T> y, T c, ReadOnlySpan<T> z, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(x, destination);
        Guard.Elementwise(y, destination);
        Guard.Elementwise(z, destination);
        Loop.For<T, ThreeTerms<T>>(new() { A = a, X = x, B = b, Y = y, C = c, Z = z, Result = destination }, x.Length, team);
    }

    /// <summary>destination = x + share (y - x).</summary>
    public static void Interpolate<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y, T share, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(x, destination);
        Guard.Elementwise(y, destination);
        Loop.For<T, Interpolation<T>>(new() { X = x, Y = y, Share = share, Result = destination }, x.Length, team);
    }

    /// <summary>destination[i] = x[i] y[i].</summary>
    public static void Multiply<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(x, destination);
        Guard.Elementwise(y, destination);
        Loop.For<T, Product<T>>(new() { X = x, Y = y, Result = destination }, x.Length, team);
    }

    /// <summary>destination[i] = x[i] / y[i].</summary>
    public static void Divide<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(x, destination);
        Guard.Elementwise(y, destination);
        Loop.For<T, Quotient<T>>(new() { X = x, Y = y, Result = destination }, x.Length, team);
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

    private ref struct Scaling<T> : IMap<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> X;
        public Span<T> Result;
        public T A, B;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i)
            where V : struct, ILanes<V, T> =>
            V.Store(V.MultiplyAdd(V.Broadcast(A), V.Load(X, i), V.Broadcast(B)), Result, i);
    }

    private ref struct TwoTerms<T> : IMap<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> X, Y;
        public Span<T> Result;
        public T A, B;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i)
            where V : struct, ILanes<V, T> =>
            V.Store(V.MultiplyAdd(V.Broadcast(B), V.Load(Y, i), V.Broadcast(A) * V.Load(X, i)), Result, i);
    }

    private ref struct ThreeTerms<T> : IMap<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> X, Y, Z;
        public Span<T> Result;
        public T A, B, C;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i)
            where V : struct, ILanes<V, T>
        {
            V sum = V.MultiplyAdd(V.Broadcast(B), V.Load(Y, i), V.Broadcast(A) * V.Load(X, i));
            V.Store(V.MultiplyAdd(V.Broadcast(C), V.Load(Z, i), sum), Result, i);
        }
    }

    private ref struct Interpolation<T> : IMap<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> X, Y;
        public Span<T> Result;
        public T Share;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i)
            where V : struct, ILanes<V, T> =>
            V.Store(V.MultiplyAdd(V.Broadcast(Share), V.Load(Y, i) - V.Load(X, i), V.Load(X, i)), Result, i);
    }

    private ref struct Product<T> : IMap<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> X, Y;
        public Span<T> Result;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i)
            where V : struct, ILanes<V, T> =>
            V.Store(V.Load(X, i) * V.Load(Y, i), Result, i);
    }

    private ref struct Quotient<T> : IMap<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> X, Y;
        public Span<T> Result;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i)
            where V : struct, ILanes<V, T> =>
            V.Store(V.Load(X, i) / V.Load(Y, i), Result, i);
    }
}
