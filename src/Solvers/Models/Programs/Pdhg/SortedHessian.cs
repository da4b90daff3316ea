namespace HpcSaddle.Solvers;

/// <summary>A program's Q in the order of the working set, which holds every variable that Q touches.</summary>
internal sealed class SortedHessian<T>(CsrMatrix<T> source)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly PackedMatrix<T> _packed = PackedMatrix<T>.Reserve(source);
    private readonly int[] _order = new int[source.Rows];
    private readonly Buffer<T> _point = new(source.Rows, zeroed: false), _product = new(source.Rows, zeroed: false);
    private readonly Buffer<T> _gradient = new(source.Rows, zeroed: false);
    private readonly double[] _units = new double[source.Rows], _bound = new double[source.Rows];
    private int _length;

    public void Repack(CancellationToken cancellation) => _packed.Repack(cancellation);

    /// <summary>
    /// Takes the working set's order, and adds a diagonal bound on Q to the inverse of each step. The bound is Gershgorin's,
    /// in the units that the steps and Q's own diagonal give the variables.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void Shorten(ReadOnlySpan<int> order, Span<T> steps)
    {
        order.CopyTo(_order);
        _length = order.Length;
        for (int slot = 0; slot < order.Length; slot++)
        {
            _units[order[slot]] = 1 / Math.Sqrt((1 / steps[slot].ToDouble()) + source[order[slot], order[slot]].ToDouble());
        }

        ReadOnlySpan<int> starts = source.RowStarts, indices = source.ColumnIndices;
        for (int slot = 0; slot < order.Length; slot++)
        {
            int row = order[slot];
            double sum = 0;
            for (int k = starts[row]; k < starts[row + 1]; k++)
            {
                sum += Math.Abs(source.Values[k].ToDouble()) * _units[indices[k]];
            }

            _bound[slot] = sum > 0 ? sum / _units[row] : 0;
            steps[slot] = (1 / ((1 / steps[slot].ToDouble()) + _bound[slot])).To<T>();
        }
    }

    /// <summary>Whether it is Q that limits this move, so that a lower primal weight would only slow the other side.</summary>
    [MethodImpl(Compile.Hot)]
    public bool Limits(ReadOnlySpan<T> move, ReadOnlySpan<T> steps)
    {
        double own = 0, whole = 0;
        for (int slot = 0; slot < move.Length; slot++)
        {
            double square = move[slot].ToDouble() * move[slot].ToDouble();
            (own, whole) = (own + (square * _bound[slot]), whole + (square / steps[slot].ToDouble()));
        }

        return own > 0.99 * whole;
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
