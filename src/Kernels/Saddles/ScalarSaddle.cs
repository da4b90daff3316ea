namespace HpcSaddle.Kernels;

/// <summary>
/// Many scalar functions (a/2) x^2 + b x y - (c/2) y^2 + p x + q y, one for each entry, with a and c nonnegative. Every
/// span has the same length.
/// </summary>
internal readonly ref struct ScalarSaddle<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<T> _a, _b, _c, _p, _q;

    public ScalarSaddle(ReadOnlySpan<T> a, ReadOnlySpan<T> b, ReadOnlySpan<T> c, ReadOnlySpan<T> p, ReadOnlySpan<T> q)
    {
        Guard.Length(b, a.Length);
        Guard.Length(c, a.Length);
        Guard.Length(p, a.Length);
        Guard.Length(q, a.Length);
        _a = a;
        _b = b;
        _c = c;
        _p = p;
        _q = q;
    }

    /// <summary>gradient = a x + b y + p.</summary>
    public void GradientX(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient) => Slope(T.One, _a, x, y, _p, gradient);

    /// <summary>gradient = -c y + b x + q.</summary>
    public void GradientY(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient) => Slope(-T.One, _c, y, x, _q, gradient);

    /// <summary>The sum of the functions.</summary>
    public double Value(ReadOnlySpan<T> x, ReadOnlySpan<T> y)
    {
        Guard.Length(x, _a.Length);
        Guard.Length(y, _a.Length);
        return Loop.Sum<T, Values>(new() { Of = this, X = x, Y = y }, x.Length).First;
    }

    /// <summary>The saddle point of each function with the two sides' penalties, over their intervals.</summary>
    public void Solve(in PenalisedInterval<T> forX, in PenalisedInterval<T> forY, Span<T> x, Span<T> y)
    {
        forX.CheckLength(_a.Length);
        forY.CheckLength(_a.Length);
        Guard.Length(x, _a.Length);
        Guard.Length(y, _a.Length);
        Loop.For<T, Solving>(new() { Of = this, ForX = forX, ForY = forY, X = x, Y = y }, x.Length);
    }

    private void Slope(T sign, ReadOnlySpan<T> curvature, ReadOnlySpan<T> own, ReadOnlySpan<T> other, ReadOnlySpan<T> linear, Span<T> gradient)
    {
        Guard.Length(gradient, _a.Length);
        Guard.Elementwise(own, gradient);
        Guard.Elementwise(other, gradient);
        Loop.For<T, Slopes>(new() { Sign = sign, Curvature = curvature, Own = own, Cross = _b, Other = other, Linear = linear, Result = gradient }, own.Length);
    }

    private ref struct Slopes : IMap<T>
    {
        public ReadOnlySpan<T> Curvature, Own, Cross, Other, Linear;
        public Span<T> Result;
        public T Sign;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i)
            where V : struct, ILanes<V, T>
        {
            V rest = V.MultiplyAdd(V.Load(Cross, i), V.Load(Other, i), V.Load(Linear, i));
            V.Store(V.MultiplyAdd(V.Broadcast(Sign) * V.Load(Curvature, i), V.Load(Own, i), rest), Result, i);
        }
    }

    private ref struct Values : IFold<T>
    {
        public ScalarSaddle<T> Of;
        public ReadOnlySpan<T> X, Y;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i, ref V first, ref V second)
            where V : struct, ILanes<V, T>
        {
            V x = V.Load(X, i), y = V.Load(Y, i), half = V.Broadcast(0.5.To<T>());
            first += (x * ((half * V.Load(Of._a, i) * x) + (V.Load(Of._b, i) * y) + V.Load(Of._p, i)))
                + (y * (V.Load(Of._q, i) - (half * V.Load(Of._c, i) * y)));
        }
    }

    private ref struct Solving : IMap<T>
    {
        public ScalarSaddle<T> Of;
        public PenalisedInterval<T> ForX, ForY;
        public Span<T> X, Y;

        // The first x is optimal if y has no bounds. The maximizer's value is concave in y alone, so clipping the best
        // reply to that x gives the true y, and the best reply to it the true x. A reply divides a difference by a
        // penalty, which loses digits when that is small, so it is used only against a clipped value.
        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i)
            where V : struct, ILanes<V, T>
        {
            V xPenalty = V.Broadcast(ForX.Penalty), yPenalty = V.Broadcast(ForY.Penalty), b = V.Load(Of._b, i);
            V a = V.Load(Of._a, i) + xPenalty, c = V.Load(Of._c, i) + yPenalty;
            V xPull = (xPenalty * V.Load(ForX.Center, i)) - V.Load(Of._p, i);
            V yPull = (yPenalty * V.Load(ForY.Center, i)) + V.Load(Of._q, i);
            V determinant = V.MultiplyAdd(a, c, b * b);
            V freeX = ((xPull * c) - (b * yPull)) / determinant, x = ForX.Clip(freeX, i);
            V reply = V.IfEqual(x, freeX, ((yPull * a) + (b * xPull)) / determinant, V.MultiplyAdd(b, x, yPull) / c), y = ForY.Clip(reply, i);
            V.Store(V.IfEqual(y, reply, x, ForX.Clip((xPull - (b * y)) / a, i)), X, i);
            V.Store(y, Y, i);
        }
    }
}

/// <summary>One side of <see cref="ScalarSaddle{T}.Solve"/>: it pays (Penalty/2)(v - Center)^2, and stays between its bounds.</summary>
internal ref struct PenalisedInterval<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public ReadOnlySpan<T> Center, Lower, Upper;
    public T Penalty;

    public readonly void CheckLength(int length)
    {
        Guard.Length(Center, length);
        Guard.Length(Lower, length);
        Guard.Length(Upper, length);
    }

    [MethodImpl(Compile.Inline)]
    public readonly V Clip<V>(V value, nuint i)
        where V : struct, ILanes<V, T> => V.Max(V.Load(Lower, i), V.Min(V.Load(Upper, i), value));
}
