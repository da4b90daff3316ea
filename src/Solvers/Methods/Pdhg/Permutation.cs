namespace HpcSaddle.Solvers;

/// <summary>Moves a vector between its own order and a selection of its entries.</summary>
internal static class Permutation
{
    /// <summary>selected[k] = all[order[k]].</summary>
    [MethodImpl(Compile.Hot)]
    public static void Gather<TFrom, TTo>(ReadOnlySpan<TFrom> all, ReadOnlySpan<int> order, Span<TTo> selected)
        where TFrom : INumberBase<TFrom>
        where TTo : INumberBase<TTo>
    {
        for (int k = 0; k < order.Length; k++)
        {
            selected[k] = TTo.CreateTruncating(all[order[k]]);
        }
    }

    /// <summary>all[order[k]] = selected[k].</summary>
    [MethodImpl(Compile.Hot)]
    public static void Scatter<TFrom, TTo>(ReadOnlySpan<TFrom> selected, ReadOnlySpan<int> order, Span<TTo> all)
        where TFrom : INumberBase<TFrom>
        where TTo : INumberBase<TTo>
    {
        for (int k = 0; k < order.Length; k++)
        {
            all[order[k]] = TTo.CreateTruncating(selected[k]);
        }
    }
}
