using CommunityToolkit.HighPerformance;

namespace HpcSaddle.Solvers;

/// <summary>
/// A positive definite metric M on one part of z, and the prox of a separable function f in it. That prox is a small problem of
/// its own, solved by Newton's method on its forward-backward envelope (Patrinos and Bemporad), which is smooth and convex:
/// <code>
/// p(v) = prox of f with safe diagonal steps s, at v - s (g + M (v - center))
/// r(v) = (1 / s - M) (v - p)                the envelope's gradient, and the residual of p
/// v   += a (p - (M + C)^-1 r - v)           C is f's curvature at p, huge where a bound or a kink holds an entry
/// </code>
/// Each round settles about one bound or kink. Where none changes, one is enough.
/// </summary>
internal sealed class DenseMetric<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The error of a step, as a share of its length.
    private const double Accuracy = 0.02;
    private const int MaxRounds = 30;

    // The curvature of an entry that cannot move, times its safe step.
    private const double Pinned = 1e8;

    private readonly ProxFunction<T> _function;
    private readonly int _size;
    private readonly double[] _matrix, _lower;
    private readonly LdlNumeric<double> _whole, _face;

    // s; C, as it is and as it was factored; the center and g; v and p, with M times their moves from the center; r.
    private readonly double[] _safe, _curvatures, _factored, _center, _slope, _trial, _trialImage, _point, _image, _residual;

    // The search direction, M times it, and scratch.
    private readonly double[] _direction, _directionImage, _move;
    private readonly Buffer<T> _steps, _argument, _result, _nudged, _scratch;
    private double _factor = 1;
    private bool _isFree;

    public DenseMetric(ProxFunction<T> function)
    {
        int n = _size = function.Dimension;
        _function = function;
        _matrix = new double[n * n];
        _lower = new double[n * (n + 1) / 2];
        IEnumerable<int> rows = Enumerable.Range(0, n);
        LdlPattern pattern = LdlPattern.TryAnalyze(
            n, [.. rows.Append(n).Select(row => row * (row + 1) / 2)], [.. rows.SelectMany(row => Enumerable.Range(0, row + 1))], LdlLimits.None)!;
        (_whole, _face) = (new(pattern), new(pattern));
        (_safe, _factored, _curvatures, _center, _slope, _trial) = (Vector(), Vector(), Vector(), Vector(), Vector(), Vector());
        (_trialImage, _point, _image, _residual) = (Vector(), Vector(), Vector(), Vector());
        (_direction, _directionImage, _move) = (Vector(), Vector(), Vector());
        (_steps, _argument, _result, _nudged, _scratch) = (new(n), new(n), new(n), new(n), new(n + function.ScratchLength));

        double[] Vector() => new double[n];
    }

    /// <summary>M, by rows. Call <see cref="TryFactor"/> after writing it.</summary>
    public Span<double> Matrix => _matrix;

    /// <summary>The rounds of all steps since the last factorisation, and the number of those steps.</summary>
    public (long Rounds, long Steps) Effort { get; private set; }

    /// <summary>Factors M with a share of its diagonal added. False if that is not positive definite.</summary>
    [MethodImpl(Compile.Hot)]
    public bool TryFactor(double share)
    {
        for (int i = 0, next = 0; i < _size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                _lower[next++] = _matrix[(i * _size) + j] * (i == j ? 1 + share : 1);
            }
        }

        return Factor(_whole, default);
    }

    /// <summary>Takes the matrix that <see cref="TryFactor"/> last accepted as M.</summary>
    [MethodImpl(Compile.Hot)]
    public void Accept()
    {
        for (int i = 0, next = 0; i < _size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                _matrix[(i * _size) + j] = _matrix[(j * _size) + i] = _lower[next++];
            }

            _move[i] = 1 / Math.Sqrt(_lower[next - 1]);
        }

        for (int i = 0; i < _size; i++)
        {
            _safe[i] = 0.9 * _move[i] / Reduction.DotOfSizes<double>(_matrix.AsSpan(i * _size, _size), _move);
        }

        Array.Fill(_factored, double.NaN);
        Effort = default;
        _factor = 1;
        _isFree = _function.IsSet == true && Holds(Precision.Largest<T>()) && Holds(-Precision.Largest<T>());

        bool Holds(double entry)
        {
            _result.Span.Fill(entry.To<T>());
            _function.Project(_result, _scratch, null);
            return !_result.Span.ContainsAnyExcept(entry.To<T>());
        }
    }

    /// <summary>Multiplies M by a factor.</summary>
    public void Multiply(double factor) => _factor *= factor;

    /// <summary>The distance in M. An empty second point is the origin.</summary>
    public double Distance(ReadOnlySpan<T> point, ReadOnlySpan<T> other)
    {
        for (int i = 0; i < _size; i++)
        {
            _move[i] = (other.IsEmpty ? point[i] : point[i] - other[i]).ToDouble();
        }

        Multiply(_move, _image);
        return Math.Sqrt(_factor * Math.Abs(Reduction.Dot<double>(_move, _image)));
    }

    /// <summary>result = M^-1 vector.</summary>
    public void Solve(ReadOnlySpan<T> vector, Span<T> result)
    {
        Elementwise.Convert<T, double>(vector, _move);
        _whole.Solve(_move);
        Elementwise.Scale<double>(1 / _factor, _move, _move);
        Elementwise.Convert<double, T>(_move, result);
    }

    /// <inheritdoc cref="Scale{T}.Step"/>
    [MethodImpl(Compile.Hot)]
    public void Step(ReadOnlySpan<T> center, ReadOnlySpan<T> direction, double step, Span<T> result)
    {
        if (_isFree)
        {
            Solve(direction, _result);
            Elementwise.Combine(T.One, center, -step.To<T>(), _result, result);
            return;
        }

        step /= _factor;
        for (int i = 0; i < _size; i++)
        {
            _trial[i] = _center[i] = center[i].ToDouble();
            _slope[i] = step * direction[i].ToDouble();
            _steps[i] = (step * _safe[i]).To<T>();
        }

        Array.Clear(_trialImage);
        Descend(0);
        int rounds = 0;
        while (!IsAccurate(isWorthAsking: rounds > 0) && ++rounds < MaxRounds)
        {
            FindDirection();
            double share = Search();
            Elementwise.Combine<double>(1, _trial, share, _direction, _trial);
            Elementwise.Combine<double>(1, _trialImage, share, _directionImage, _trialImage);
        }

        Effort = (Effort.Rounds + rounds, Effort.Steps + 1);
        _result.Span.CopyTo(result);
    }

    private bool Factor(LdlNumeric<double> numeric, ReadOnlySpan<double> extraDiagonal)
    {
        numeric.Begin(_lower, extraDiagonal);
        numeric.Continue(long.MaxValue);
        return numeric.ReplacedCount == 0;
    }

    private void Multiply(ReadOnlySpan<double> vector, Span<double> result) =>
        DenseProduct.Multiply(1, new ReadOnlySpan2D<double>(_matrix, _size, _size), vector, 0, result);

    private void Prox(ReadOnlySpan<T> argument, Span<T> result) => _function.ApplyEach(conjugate: false, argument, _steps, result, _scratch, null);

    /// <summary>Finds p at v + share times the direction, and gives the envelope's slope there along the direction.</summary>
    [MethodImpl(Compile.Hot)]
    private double Descend(double share)
    {
        for (int i = 0; i < _size; i++)
        {
            (double move, double image) = share == 0 ? default : (share * _direction[i], share * _directionImage[i]);
            _move[i] = _trial[i] + move;
            _argument[i] = (_move[i] - (_safe[i] * (_slope[i] + _trialImage[i] + image))).To<T>();
        }

        Prox(_argument, _result);
        double slope = 0;
        for (int i = 0; i < _size; i++)
        {
            _point[i] = _result[i].ToDouble();
            slope += (_move[i] - _point[i]) * ((_direction[i] / _safe[i]) - _directionImage[i]);
        }

        return slope;
    }

    /// <summary>Finds r. Its length in the inverse of M bounds the error of p.</summary>
    [MethodImpl(Compile.Hot)]
    private bool IsAccurate(bool isWorthAsking)
    {
        Elementwise.Combine<double>(1, _point, -1, _center, _move);
        Multiply(_move, _image);
        double squaredLength = Reduction.Dot<double>(_move, _image);
        bool isRounding = true;
        for (int i = 0; i < _size; i++)
        {
            _move[i] = _residual[i] = _slope[i] + _image[i] + ((_argument[i].ToDouble() - _point[i]) / _safe[i]);
            isRounding &= !(Math.Abs(_residual[i]) * _safe[i] > 4 * Precision.Epsilon<T>() * (Math.Abs(_argument[i].ToDouble()) + Math.Abs(_point[i])));
        }

        if (isRounding || !isWorthAsking)
        {
            return isRounding;
        }

        _whole.Solve(_move);
        return !(Reduction.Dot<double>(_move, _residual) > Accuracy * Accuracy * squaredLength);
    }

    [MethodImpl(Compile.Hot)]
    private void FindDirection()
    {
        // An entry whose prox follows a nudge either way is free. The share by which it lags gives the curvature.
        double reach = Math.Cbrt(Precision.Epsilon<T>()), resolution = 4 * Precision.Epsilon<T>() / reach;
        Array.Clear(_curvatures);
        for (int sign = -1; sign <= 1; sign += 2)
        {
            for (int i = 0; i < _size; i++)
            {
                _nudged[i] = _argument[i] + ((sign * reach).To<T>() * (T.Abs(_argument[i]) + T.Abs(_result[i])));
                _move[i] = (_nudged[i] - _argument[i]).ToDouble();
            }

            Prox(_nudged, _nudged);
            for (int i = 0; i < _size; i++)
            {
                double lag = (_move[i] / (_nudged[i] - _result[i]).ToDouble()) - 1;
                _curvatures[i] = Math.Max(_curvatures[i], (Math.Abs(lag) < Pinned ? lag : Pinned) / _safe[i]);
            }
        }

        bool isStale = false;
        for (int i = 0; i < _size; i++)
        {
            isStale |= !(Math.Abs(_curvatures[i] - _factored[i]) <= (0.2 * _curvatures[i]) + (resolution / _safe[i]));
        }

        if (isStale)
        {
            _curvatures.CopyTo(_factored, 0);
            Factor(_face, _factored);
        }

        _residual.CopyTo(_direction, 0);
        _face.Solve(_direction);
        Elementwise.Combine<double>(1, _point, -1, _trial, -1, _direction, _direction);
        Multiply(_direction, _directionImage);
    }

    /// <summary>The share of the direction at which the envelope about levels off, by bisection. It leaves p there.</summary>
    private double Search()
    {
        double flat = -0.1 * Reduction.Dot<double>(_residual, _direction), share = 1, slope = Descend(share);
        for (double stride = 0.5; slope > flat || (share < 1 && slope < -flat); stride /= 2)
        {
            share += slope > 0 ? -stride : stride;
            slope = Descend(share) is var next && stride > 1e-12 && flat > 0 ? next : double.NaN;
        }

        return share;
    }
}
