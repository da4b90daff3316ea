namespace HpcSaddle.Kernels;

/// <summary>How firmly each entry of a program's point is held where it is: 0 if it is not held, and negative if it would leave.</summary>
internal static class Pricing
{
    /// <summary>The gradient for a variable at its lower bound, and its negative for one at its upper.</summary>
    public static void OfVariables<T>(
        ReadOnlySpan<T> x, ReadOnlySpan<T> gradient, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, Span<T> firmness, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Check(x.Length, gradient, lower, upper);
        Formula.Map(new Variables<T> { Gradient = gradient, Lower = lower, Upper = upper }, x, firmness, team);
    }

    /// <summary>The room to the nearer bound for a row whose multiplier is 0.</summary>
    public static void OfRows<T>(
        ReadOnlySpan<T> y, ReadOnlySpan<T> activities, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, Span<T> firmness, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Check(y.Length, activities, lower, upper);
        Formula.Map(new Rows<T> { Activities = activities, Lower = lower, Upper = upper }, y, firmness, team);
    }

    private static void Check<T>(int length, ReadOnlySpan<T> gradient, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Length(gradient, length);
        Guard.Length(lower, length);
        Guard.Length(upper, length);
    }

    private ref struct Variables<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Gradient, Lower, Upper;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T>
        {
            V gradient = V.Load(Gradient, i);
            return V.IfEqual(x, V.Load(Lower, i), gradient, V.IfEqual(x, V.Load(Upper, i), -gradient, default));
        }
    }

    private ref struct Rows<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Activities, Lower, Upper;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V y, nuint i)
            where V : struct, ILanes<V, T>
        {
            V activity = V.Load(Activities, i);
            return V.IfEqual(y, default, V.Min(activity - V.Load(Lower, i), V.Load(Upper, i) - activity), default);
        }
    }
}
