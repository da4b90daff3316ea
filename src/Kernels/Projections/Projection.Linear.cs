namespace HpcSaddle.Kernels;

public static partial class Projection
{
    /// <summary>
    /// Projects onto { normal'x = level } for a nonzero normal: destination = point - normal (normal'point - level) / |normal|^2,
    /// in three passes. NaN anywhere makes every entry NaN.
    /// </summary>
    public static void Hyperplane<T>(ReadOnlySpan<T> point, ReadOnlySpan<T> normal, T level, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        AlongNormal(point, normal, level, double.NegativeInfinity, destination, team);

    /// <summary>Projects onto { normal'x &lt;= level }: as <see cref="Hyperplane"/>, but a point inside stays where it is.</summary>
    public static void Halfspace<T>(ReadOnlySpan<T> point, ReadOnlySpan<T> normal, T level, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        AlongNormal(point, normal, level, 0, destination, team);

    /// <summary>
    /// Projects onto { 0 &lt;= x &lt;= cap, sum x = radius }, which must not be empty: destination[i] = clamp(point[i] - t, 0, cap).
    /// It takes about ten passes. NaN or infinity anywhere makes every entry NaN.
    /// </summary>
    public static void CappedSimplex<T>(ReadOnlySpan<T> point, T radius, T cap, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(point, destination);
        Guard.NonNegative(radius);
        Guard.NonNegative(cap);
        var slice = new BoxSlice<T> { Normal = T.One, Upper = cap, Level = radius };
        slice.Check(point.Length, nameof(radius), team);
        slice.Project(point, destination, team);
    }

    /// <summary>
    /// Projects onto { lower &lt;= x &lt;= upper, normal'x = level }, which must not be empty:
    /// destination[i] = clamp(point[i] - t normal[i], lower[i], upper[i]). Bounds may be infinite. It takes about ten passes.
    /// NaN or infinity anywhere in the point makes every entry NaN. Only the point may be the destination.
    /// </summary>
    public static void BoxWithEquality<T>(
        ReadOnlySpan<T> point, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, ReadOnlySpan<T> normal, T level, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(point, destination);
        Guard.Length(lower, point.Length);
        Guard.Length(upper, point.Length);
        Guard.Length(normal, point.Length);
        Guard.Separate(lower, destination);
        Guard.Separate(upper, destination);
        Guard.Separate(normal, destination);
        var slice = new BoxSlice<T> { Normal = normal, Lower = lower, Upper = upper, Level = level };
        slice.Check(point.Length, nameof(level), team);
        slice.Project(point, destination, team);
    }

    private static void AlongNormal<T>(ReadOnlySpan<T> point, ReadOnlySpan<T> normal, T level, double leastDistance, Span<T> destination, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(point, destination);
        Guard.Elementwise(normal, destination);
        Guard.Finite(level);
        double norm = Reduction.Norm(normal, team);

        // Working with the unit normal keeps the products in range whatever the normal's length.
        T unit = (1 / norm).To<T>();
        if (!T.IsNormal(unit) && !T.IsNaN(unit))
        {
            Guard.Throw(nameof(normal), "is zero, or too short or too long for its length to be inverted");
        }

        double height = Formula.Sum(new UnitProducts<T> { Normal = normal, Unit = unit }, point, team);
        T distance = Math.Max(leastDistance, height - (level.ToDouble() / norm)).To<T>();
        Formula.Map(new UnitMove<T> { Normal = normal, Unit = unit, Distance = distance }, point, destination, team);
    }

    private ref struct UnitProducts<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Normal;
        public T Unit;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => V.Load(Normal, i) * V.Broadcast(Unit) * x;
    }

    private ref struct UnitMove<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Normal;
        public T Unit, Distance;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => V.MultiplyAdd(V.Load(Normal, i) * V.Broadcast(Unit), V.Broadcast(-Distance), x);
    }
}
