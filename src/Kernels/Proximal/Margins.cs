namespace HpcSaddle.Kernels;

/// <summary>Runs a formula on the margins labels[i] point[i]. Labels are +1 or -1, so multiplying again undoes them.</summary>
internal static class Margins<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static void Map<TFormula>(TFormula formula, ReadOnlySpan<T> point, ReadOnlySpan<T> labels, Span<T> destination, WorkerTeam? team)
        where TFormula : struct, IFormula<T>, allows ref struct
    {
        Guard.Length(point, destination.Length);
        Guard.Elementwise(labels, destination);
        Formula.Map(new Labelled<TFormula> { Inner = formula, Labels = labels, Restores = true }, point, destination, team);
    }

    public static double Sum<TFormula>(TFormula formula, ReadOnlySpan<T> point, ReadOnlySpan<T> labels)
        where TFormula : struct, IFormula<T>, allows ref struct
    {
        Guard.Length(labels, point.Length);
        return Formula.Sum(new Labelled<TFormula> { Inner = formula, Labels = labels }, point);
    }

    private ref struct Labelled<TFormula> : IFormula<T>
        where TFormula : struct, IFormula<T>, allows ref struct
    {
        public TFormula Inner;
        public ReadOnlySpan<T> Labels;
        public bool Restores;

        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T>
        {
            V result = Inner.Of(V.Load(Labels, i) * x, i);
            return Restores ? result * V.Load(Labels, i) : result;
        }
    }
}
