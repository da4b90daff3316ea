namespace HpcSaddle.Kernels;

/// <summary>
/// The set lower &lt;= x &lt;= upper, normal'x = level. The projection of v is x(t) = clamp(v - t normal) at the root of the
/// falling, piecewise linear function normal'x(t) - level, which Newton's method finds inside a bracket.
/// </summary>
internal ref struct BoxSlice<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Every third step after these halves the bracket in the order of the floating-point numbers.</summary>
    private const int FreeSteps = 10;

    private const int MaxSteps = FreeSteps + (3 * 64);
    private const int MaxRounds = 24;

    public Coefficients<T> Normal, Lower, Upper;
    public T Level;

    /// <summary>Throws unless the set has a point, give or take rounding. It must precede the other members.</summary>
    public readonly void Check(int length, string name, WorkerTeam? team)
    {
        Normal.Check(length);
        Lower.Check(length);
        Upper.Check(length);
        (double least, double most) = Loop.Sum<T, Reach>(new() { Set = this }, length, team);
        double level = Level.ToDouble(), slack = Precision.RootEpsilon<T>() * (level == 0 ? 1 : Math.Abs(level));
        if (!(double.IsFinite(level) && least <= level + slack && most >= level - slack))
        {
            Guard.Throw(name, "cannot be reached within the bounds");
        }
    }

    public readonly void Project(ReadOnlySpan<T> point, Span<T> destination, WorkerTeam? team)
    {
        if (!double.IsFinite(Reduction.MaxNorm(point, team)))
        {
            destination.Fill(T.NaN);
            return;
        }

        // A large t has too few digits to meet the equality. Subtracting it leaves the projection alone, and the search repeats.
        T root;
        for (int round = 0; !FindRoot(point, out root, team) && round < MaxRounds; round++)
        {
            Formula.Map(new Moved { Set = new() { Normal = Normal, Lower = T.NegativeInfinity, Upper = T.PositiveInfinity }, Root = root }, point, destination, team);
            point = destination;
        }

        Formula.Map(new Moved { Set = this, Root = root }, point, destination, team);
    }

    /// <summary>
    /// Minimises direction'x over a bounded set: finds neighbouring prices of the equality whose cheapest corners lie on
    /// either side of it, and mixes the two.
    /// </summary>
    public readonly void MinimizeLinear(ReadOnlySpan<T> direction, Span<T> destination)
    {
        T high = Precision.Largest<T>().To<T>(), low = -high;
        for (T middle = T.Zero; middle > low && middle < high; middle = Midway(low, high))
        {
            (low, high) = CornerExcess(direction, middle) > 0 ? (middle, high) : (low, middle);
        }

        double above = CornerExcess(direction, low), below = CornerExcess(direction, high);
        T share = (above > below ? Math.Clamp(above / (above - below), 0, 1) : 0).To<T>();
        Formula.Map(new CornerMix { Set = this, Low = low, High = high, Share = share }, direction, destination, null);
    }

    /// <summary>The number with as many doubles between it and either end.</summary>
    private static T Midway(T low, T high)
    {
        static long Rank(double value) => value < 0 ? -BitConverter.DoubleToInt64Bits(-value) : BitConverter.DoubleToInt64Bits(Math.Abs(value));
        long middle = (long)(((Int128)Rank(low.ToDouble()) + Rank(high.ToDouble())) / 2);
        T result = double.CopySign(BitConverter.Int64BitsToDouble(Math.Abs(middle)), middle).To<T>();

        // In float the middle of the doubles can round to an end while floats remain between.
        return result > low && result < high ? result : (low + high) / (T.One + T.One);
    }

    /// <summary>Returns false if t ran out of digits before the equality held to rounding.</summary>
    private readonly bool FindRoot(ReadOnlySpan<T> point, out T root, WorkerTeam? team)
    {
        double epsilon = Precision.Epsilon<T>(), lowExcess = 0, highExcess = 0, lastSlope = double.NaN;
        T low = T.NegativeInfinity, high = T.PositiveInfinity;
        root = T.Zero;
        for (int step = 0; step < MaxSteps; step++)
        {
            (double product, double slope) = Loop.Sum<T, Evaluation>(new() { Set = this, Point = point, Root = root }, point.Length, team);
            double excess = product - Level.ToDouble(), at = root.ToDouble(), size = Math.Abs(Level.ToDouble());

            // An unchanged slope suggests that the last step stayed on one piece, so what is left may be rounding.
            if (step == 0 || slope == lastSlope)
            {
                size += Formula.Sum(new Magnitudes { Set = this, Root = root }, point, team);
            }

            if (double.IsNaN(excess) || (Math.Abs(excess) <= 4 * epsilon * size && double.IsFinite(excess)))
            {
                return true;
            }

            (low, lowExcess, high, highExcess) = excess > 0 ? (root, excess, high, highExcess) : (low, lowExcess, root, excess);
            if (Math.Abs(excess) <= 2 * epsilon * Math.Abs(at) * slope)
            {
                return false;
            }

            T next = (at + (excess / slope)).To<T>();
            if (T.IsFinite(low) && T.IsFinite(high))
            {
                next = next > low && next < high ? next : double.Lerp(low.ToDouble(), high.ToDouble(), lowExcess / (lowExcess - highExcess)).To<T>();
                next = next > low && next < high && (step < FreeSteps || step % 3 != 0) ? next : Midway(low, high);
            }
            else if (!T.IsFinite(next) || step >= FreeSteps)
            {
                double sign = Math.Sign(excess), last = Formula.Max(new Breakpoints { Set = this, Sign = sign.To<T>() }, point, team);
                last = Math.Min(last + (Math.Abs(last) * Precision.RootEpsilon<T>()), Precision.Largest<T>());
                next = last.To<T>() > (sign * at).To<T>() ? (sign * last).To<T>() : next;
                if (!T.IsFinite(next))
                {
                    // Every entry is at its last bound: the set is this one corner.
                    return true;
                }
            }

            if (!(next > low && next < high))
            {
                return root == T.Zero;
            }

            (root, lastSlope) = (next, slope);
        }

        return false;
    }

    private readonly double CornerExcess(ReadOnlySpan<T> direction, T price) =>
        Formula.Sum(new CornerProducts { Set = this, Price = price }, direction) - Level.ToDouble();

    [MethodImpl(Compile.Inline)]
    private readonly V Move<V>(V v, T root, nuint i)
        where V : struct, ILanes<V, T> => V.MultiplyAdd(V.Broadcast(-root), Normal.At<V>(i), v);

    [MethodImpl(Compile.Inline)]
    private readonly V Clamp<V>(V x, nuint i)
        where V : struct, ILanes<V, T> => LaneMath<T>.Clamp(x, Lower.At<V>(i), Upper.At<V>(i));

    [MethodImpl(Compile.Inline)]
    private readonly V Corner<V>(V direction, T price, nuint i)
        where V : struct, ILanes<V, T> =>
        V.IfGreater(Move(direction, -price, i), default, Lower.At<V>(i), Upper.At<V>(i));

    private ref struct Reach : IFold<T>
    {
        public BoxSlice<T> Set;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i, ref V first, ref V second)
            where V : struct, ILanes<V, T>
        {
            V normal = Set.Normal.At<V>(i), left = normal * Set.Lower.At<V>(i), right = normal * Set.Upper.At<V>(i);
            first += V.IfEqual(normal, default, default, V.Min(left, right));
            second += V.IfEqual(normal, default, default, V.Max(left, right));
        }
    }

    private ref struct Evaluation : IFold<T>
    {
        public BoxSlice<T> Set;
        public ReadOnlySpan<T> Point;
        public T Root;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i, ref V first, ref V second)
            where V : struct, ILanes<V, T>
        {
            V normal = Set.Normal.At<V>(i), moved = Set.Move(V.Load(Point, i), Root, i), x = Set.Clamp(moved, i);
            first = V.MultiplyAdd(normal, x, first);
            second += V.IfEqual(x, moved, normal * normal, default);
        }
    }

    private ref struct Moved : IFormula<T>
    {
        public BoxSlice<T> Set;
        public T Root;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => Set.Clamp(Set.Move(x, Root, i), i);
    }

    private ref struct Magnitudes : IFormula<T>
    {
        public BoxSlice<T> Set;
        public T Root;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => V.Abs(Set.Normal.At<V>(i) * Set.Clamp(Set.Move(x, Root, i), i));
    }

    /// <summary>Sign times the last t, in the direction of the sign, at which an entry meets a bound.</summary>
    private ref struct Breakpoints : IFormula<T>
    {
        public BoxSlice<T> Set;
        public T Sign;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T>
        {
            V normal = V.Broadcast(Sign) * Set.Normal.At<V>(i), infinity = V.Broadcast(T.PositiveInfinity);
            V left = (x - Set.Lower.At<V>(i)) / normal, right = (x - Set.Upper.At<V>(i)) / normal;
            return V.Max(V.IfGreater(infinity, left, left, -infinity), V.IfGreater(infinity, right, right, -infinity));
        }
    }

    private ref struct CornerProducts : IFormula<T>
    {
        public BoxSlice<T> Set;
        public T Price;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => Set.Normal.At<V>(i) * Set.Corner(x, Price, i);
    }

    private ref struct CornerMix : IFormula<T>
    {
        public BoxSlice<T> Set;
        public T Low, High, Share;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T>
        {
            V from = Set.Corner(x, Low, i);
            return Set.Clamp(V.MultiplyAdd(V.Broadcast(Share), Set.Corner(x, High, i) - from, from), i);
        }
    }
}
