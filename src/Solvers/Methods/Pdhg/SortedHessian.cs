namespace HpcSaddle.Solvers;

/// <summary>A program's Q in the order of the working set, which holds every variable that Q touches.</summary>
internal sealed class SortedHessian<T>(CsrMatrix<T> source)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly PackedMatrix<T> _packed = PackedMatrix<T>.Reserve(source);
    private readonly int[] _order = new int[source.Rows];
    private readonly Buffer<T> _point = new(source.Rows), _product = new(source.Rows), _gradient = new(source.Rows);
    private readonly double[] _bound = new double[source.Rows];
    private int _length;

    public void Repack(CancellationToken cancellation) => _packed.Repack(cancellation);

    /// <summary>Takes the working set's order, and bounds Q by the diagonal of Gershgorin's theorem in the scaled variables.</summary>
    [MethodImpl(Compile.Hot)]
    public void Bound(ReadOnlySpan<int> order, ReadOnlySpan<double> scales)
    {
        order.CopyTo(_order);
        _length = order.Length;
        ReadOnlySpan<int> starts = source.RowStarts, indices = source.ColumnIndices;
        for (int slot = 0; slot < order.Length; slot++)
        {
            int row = order[slot];
            double sum = 0;
            for (int k = starts[row]; k < starts[row + 1]; k++)
            {
                sum += Math.Abs(source.Values[k].ToDouble()) * scales[indices[k]];
            }

            _bound[slot] = sum / scales[row];
        }
    }

    /// <summary>Adds the bound on Q to the inverse of each step.</summary>
    [MethodImpl(Compile.Hot)]
    public void Shorten(Span<T> steps)
    {
        for (int slot = 0; slot < steps.Length; slot++)
        {
            steps[slot] = (1 / ((1 / steps[slot].ToDouble()) + _bound[slot])).To<T>();
        }
    }

    /// <summary>Qx + costs.</summary>
    [MethodImpl(Compile.Hot)]
    public ReadOnlySpan<T> Gradient(ReadOnlySpan<T> x, ReadOnlySpan<T> costs, SolveContext context)
    {
        Span<T> gradient = _gradient[.._length];
        Permutation.Scatter(x, _order.AsSpan(0, _length), _point.Span);
        _packed.Multiply(_point, _product, context.Team);
        Permutation.Gather(_product.Span, _order.AsSpan(0, _length), gradient);
        Elementwise.Combine(T.One, gradient, T.One, costs, gradient, context.Team);
        context.GradientCalls++;
        return gradient;
    }
}
