namespace HpcSaddle.Kernels;

/// <summary>
/// The singular values of one matrix, and the matrices that differ from it in those alone. It lives in scratch of three times the
/// matrix's length, and holds the matrix transposed if that gives it fewer rows.
/// </summary>
internal readonly ref struct SingularValues<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Span<T> _matrix, _vectors, _squares;
    private readonly int _width, _rowStride, _columnStride;
    private readonly double _size;

    /// <summary>Decomposes a row-major matrix that is not empty.</summary>
    public SingularValues(ReadOnlySpan<T> point, int rows, Span<T> scratch)
    {
        int columns = point.Length / rows;
        _width = Math.Max(rows, columns);
        (_rowStride, _columnStride) = rows <= columns ? (columns, 1) : (1, columns);
        _matrix = scratch[..point.Length];
        _vectors = scratch.Slice(point.Length, point.Length);
        _squares = scratch.Slice(2 * point.Length, Math.Min(rows, columns));
        for (int i = 0; i < _squares.Length; i++)
        {
            for (int j = 0; j < _width; j++)
            {
                _matrix[(i * _width) + j] = point[(i * _rowStride) + (j * _columnStride)];
            }
        }

        _size = OneLane<T>.Sum(LaneRows<T, OneLane<T>>.Normalize(Lanes(_matrix))).ToDouble();
        _matrix.CopyTo(_vectors);
        Jacobi<T>.Orthogonalize(Lanes(_vectors), Lanes(_squares));
    }

    public double Largest => _size * Math.Sqrt(Reduction.MaxNorm<T>(_squares));

    public double Sum
    {
        get
        {
            double sum = 0;
            foreach (T square in _squares)
            {
                sum += Math.Sqrt(square.ToDouble());
            }

            return _size * sum;
        }
    }

    /// <summary>Writes the matrix with each singular value lowered by the amount, as far as 0. This uses up the decomposition.</summary>
    public void Shrink(double amount, Span<T> destination)
    {
        foreach (ref T square in _squares)
        {
            square = Coefficient(square, 1 - (amount / _size / Math.Sqrt(square.ToDouble())));
        }

        Compose(_size, destination);
    }

    /// <summary>Writes the matrix with no singular value above the radius. This uses up the decomposition.</summary>
    public void Cap(double radius, Span<T> destination)
    {
        double unit = Math.Min(_size, radius);
        foreach (ref T square in _squares)
        {
            square = Coefficient(square, Math.Min(_size / unit, radius / unit / Math.Sqrt(square.ToDouble())));
        }

        Compose(unit, destination);
    }

    private static Span<OneLane<T>> Lanes(Span<T> values) => MemoryMarshal.Cast<T, OneLane<T>>(values);

    /// <summary>What multiplies w w', for the vector w of this squared length, to scale its direction by the factor.</summary>
    private static T Coefficient(T square, double factor) =>
        square.ToDouble() > Jacobi<T>.Negligible && factor > 0 ? (factor / square.ToDouble()).To<T>() : T.Zero;

    /// <summary>destination = unit A (sum of coefficient w w'), with the coefficients in place of the squares.</summary>
    private void Compose(double unit, Span<T> destination)
    {
        Span<T> sum = destination[.._width];
        for (int i = 0; i < _squares.Length; i++)
        {
            Span<T> row = _matrix.Slice(i * _width, _width);
            sum.Clear();
            for (int k = 0; k < _squares.Length; k++)
            {
                if (_squares[k] > T.Zero)
                {
                    Span<T> vector = _vectors.Slice(k * _width, _width);
                    Elementwise.Combine(T.One, sum, _squares[k] * Reduction.Dot<T>(row, vector).To<T>(), vector, sum);
                }
            }

            Elementwise.Scale(unit.To<T>(), sum, row);
        }

        for (int i = 0; i < _squares.Length; i++)
        {
            for (int j = 0; j < _width; j++)
            {
                destination[(i * _rowStride) + (j * _columnStride)] = _matrix[(i * _width) + j];
            }
        }
    }
}
