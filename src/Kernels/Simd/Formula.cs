namespace HpcSaddle.Kernels;

/// <summary>A function of one entry, which may also read other vectors at the entry's index.</summary>
internal interface IFormula<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    V Of<V>(V x, nuint i)
        where V : struct, ILanes<V, T>;
}

/// <summary>Runs a formula over a vector on the shared loops. The caller has checked the vectors that the formula holds.</summary>
internal static class Formula
{
    /// <summary>destination[i] = formula(point[i]).</summary>
    [MethodImpl(Compile.Inline)]
    public static void Map<T, TFormula>(TFormula formula, ReadOnlySpan<T> point, Span<T> destination, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TFormula : struct, IFormula<T>, allows ref struct
    {
        Guard.Elementwise(point, destination);
        Loop.For<T, Mapping<T, TFormula>>(new() { Formula = formula, Point = point, Result = destination }, point.Length, team);
    }

    /// <summary>The sum of formula(point[i]).</summary>
    [MethodImpl(Compile.Inline)]
    public static double Sum<T, TFormula>(TFormula formula, ReadOnlySpan<T> point, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TFormula : struct, IFormula<T>, allows ref struct =>
        Loop.Sum<T, Summing<T, TFormula>>(new() { Formula = formula, Point = point }, point.Length, team).First;

    /// <summary>The largest formula(point[i]), and NaN if any is NaN.</summary>
    [MethodImpl(Compile.Inline)]
    public static double Max<T, TFormula>(TFormula formula, ReadOnlySpan<T> point, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TFormula : struct, IFormula<T>, allows ref struct =>
        Loop.Max<T, Maximizing<T, TFormula>>(new() { Formula = formula, Point = point }, point.Length, team).First;

    private ref struct Mapping<T, TFormula> : IMap<T>
        where T : unmanaged, IFloatingPointIeee754<T>
        where TFormula : struct, IFormula<T>, allows ref struct
    {
        public TFormula Formula;
        public ReadOnlySpan<T> Point;
        public Span<T> Result;

        [MethodImpl(Compile.Inline)]
        public void At<V>(nuint i)
            where V : struct, ILanes<V, T> => V.Store(Formula.Of(V.Load(Point, i), i), Result, i);
    }

    private ref struct Summing<T, TFormula> : IFold<T>
        where T : unmanaged, IFloatingPointIeee754<T>
        where TFormula : struct, IFormula<T>, allows ref struct
    {
        public TFormula Formula;
        public ReadOnlySpan<T> Point;

        [MethodImpl(Compile.Inline)]
        public void At<V>(nuint i, ref V first, ref V second)
            where V : struct, ILanes<V, T> => first += Formula.Of(V.Load(Point, i), i);
    }

    private ref struct Maximizing<T, TFormula> : IFold<T>
        where T : unmanaged, IFloatingPointIeee754<T>
        where TFormula : struct, IFormula<T>, allows ref struct
    {
        public TFormula Formula;
        public ReadOnlySpan<T> Point;

        [MethodImpl(Compile.Inline)]
        public void At<V>(nuint i, ref V first, ref V second)
            where V : struct, ILanes<V, T> => first = Loop.MaxOrNaN<T, V>(Formula.Of(V.Load(Point, i), i), first);
    }
}
