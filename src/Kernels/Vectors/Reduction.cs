namespace HpcSaddle.Kernels;

/// <summary>
/// Sums, norms and extremes. Each costs one pass and gives NaN if any entry is NaN. Lanes accumulate in the input's own
/// precision and shards in double; the bits depend on neither the team nor the address.
/// </summary>
public static class Reduction
{
    /// <summary>The sum of x[i] y[i].</summary>
    public static double Dot<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Length(y, x.Length);
        return Loop.Sum<T, Products<T>>(new() { X = x, Y = y }, x.Length, team).First;
    }

    /// <summary>The sum of x[i].</summary>
    public static double Sum<T>(ReadOnlySpan<T> x, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Loop.Sum<T, Sums<T>>(new() { X = x }, x.Length, team).First;

    /// <summary>The sum of |x[i]|.</summary>
    public static double L1Norm<T>(ReadOnlySpan<T> x, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Loop.Sum<T, Sums<T>>(new() { X = x }, x.Length, team).Second;

    /// <summary>The Euclidean norm. Takes two more passes where the squares would overflow or underflow.</summary>
    public static double Norm<T>(ReadOnlySpan<T> x, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double squares = Dot(x, x, team);
        if (IsSafe<T>(squares))
        {
            return Math.Sqrt(squares);
        }

        double largest = MaxNorm(x, team);
        return double.IsFinite(largest) ? Rescaled(x, x, T.Zero, largest, team) : largest;
    }

    /// <summary>The Euclidean norm of x - y, as safe from overflow and underflow as <see cref="Norm"/>.</summary>
    public static double Distance<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Length(y, x.Length);
        (double squares, double absolutes) = Loop.Sum<T, Differences<T>>(new() { X = x, Y = y, Weight = T.One, Scale = T.One }, x.Length, team);
        return IsSafe<T>(squares) ? Math.Sqrt(squares) : Rescaled(x, y, T.One, absolutes, team);
    }

    /// <summary>The largest |x[i]|; 0 for an empty span.</summary>
    public static double MaxNorm<T>(ReadOnlySpan<T> x, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (double min, double max) = Range(x, team);
        return Math.Max(0, Math.Max(max, -min));
    }

    /// <summary>The smallest and the largest entry; plus and minus infinity for an empty span.</summary>
    public static (double Min, double Max) Range<T>(ReadOnlySpan<T> x, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (double max, double negatedMin) = Loop.Max<T, Extremes<T>>(new() { X = x }, x.Length, team);
        return (-negatedMin, max);
    }

    /// <summary>The sum of weights[i] (x[i] - y[i])^2.</summary>
    internal static double WeightedSquaredDistance<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> weights, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Length(y, x.Length);
        Guard.Length(weights, x.Length);
        return Loop.Sum<T, WeightedDifferences<T>>(new() { X = x, Y = y, Weights = weights }, x.Length, team).First;
    }

    /// <summary>The sum of |x[i] y[i]|.</summary>
    internal static double DotOfSizes<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Length(y, x.Length);
        return Formula.Sum(new ProductSizes<T> { Y = y }, x, team);
    }

    private static bool IsSafe<T>(double squares) => squares > (typeof(T) == typeof(double) ? 1e-280 : 1e-26) && double.IsFinite(squares);

    /// <summary>The norm of x - weight y, whose entries are at most <paramref name="size"/>.</summary>
    private static double Rescaled<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y, T weight, double size, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (size == 0 || double.IsNaN(size))
        {
            return size;
        }

        int limit = typeof(T) == typeof(double) ? 1000 : 120;
        int exponent = Math.Clamp(Math.ILogB(size), -limit, limit);
        var body = new Differences<T> { X = x, Y = y, Weight = weight, Scale = T.ScaleB(T.One, -exponent) };
        return Math.ScaleB(Math.Sqrt(Loop.Sum<T, Differences<T>>(body, x.Length, team).First), exponent);
    }

    private ref struct Products<T> : IFold<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> X, Y;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i, ref V first, ref V second)
            where V : struct, ILanes<V, T> =>
            first = V.MultiplyAdd(V.Load(X, i), V.Load(Y, i), first);
    }

    private ref struct ProductSizes<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Y;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => V.Abs(x * V.Load(Y, i));
    }

    private ref struct Sums<T> : IFold<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> X;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i, ref V first, ref V second)
            where V : struct, ILanes<V, T>
        {
            V x = V.Load(X, i);
            first += x;
            second += V.Abs(x);
        }
    }

    private ref struct Differences<T> : IFold<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> X, Y;
        public T Weight, Scale;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i, ref V first, ref V second)
            where V : struct, ILanes<V, T>
        {
            V difference = V.MultiplyAdd(V.Broadcast(-Weight), V.Load(Y, i), V.Load(X, i)) * V.Broadcast(Scale);
            first = V.MultiplyAdd(difference, difference, first);
            second += V.Abs(difference);
        }
    }

    private ref struct WeightedDifferences<T> : IFold<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> X, Y, Weights;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i, ref V first, ref V second)
            where V : struct, ILanes<V, T>
        {
            V difference = V.Load(X, i) - V.Load(Y, i);
            first = V.MultiplyAdd(difference * V.Load(Weights, i), difference, first);
        }
    }

    private ref struct Extremes<T> : IFold<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> X;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i, ref V first, ref V second)
            where V : struct, ILanes<V, T>
        {
            V x = V.Load(X, i);
            first = Loop.MaxOrNaN<T, V>(x, first);
            second = Loop.MaxOrNaN<T, V>(-x, second);
        }
    }
}
