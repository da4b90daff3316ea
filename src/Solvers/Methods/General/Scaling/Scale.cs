namespace HpcSaddle.Solvers;

/// <summary>
/// The units D of one part of z. A method that steps by D^2 and measures by 1 / D behaves as it would on the variables z / D,
/// while the problem stays as the user wrote it. D is diagonal, unless a <see cref="DenseMetric{T}"/> stands in for it.
/// </summary>
internal sealed class Scale<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ProxFunction<T> _function;
    private readonly SolveContext _context;
    private readonly Buffer<T> _squares, _inverseSquares, _steps, _scratch;

    /// <summary>Begins as the identity.</summary>
    public Scale(ProxFunction<T> function, SolveContext context, Spread spread = default)
    {
        (_function, _context) = (function, context);
        Spread = spread;
        int length = function.Dimension;
        (_squares, _inverseSquares, _steps, _scratch) = (new(length), new(length), new(length), new(length + function.ScratchLength));
        Reset();
    }

    /// <summary>Where the part lies. Every length here is that of the whole part.</summary>
    public Spread Spread { get; }

    /// <summary>The diagonal of D^2. Call <see cref="Multiply"/> after writing it.</summary>
    public Span<T> Squares => _squares;

    public ReadOnlySpan<T> InverseSquares => _inverseSquares;

    /// <summary>The scratch of a prox with a step for each entry.</summary>
    public Span<T> Scratch => _scratch;

    public DenseMetric<T>? Dense { get; set; }

    public void Reset()
    {
        Dense = null;
        Squares.Fill(T.One);
        Multiply(1);
    }

    /// <summary>Multiplies D by a factor.</summary>
    public void Multiply(double factor)
    {
        Dense?.Multiply(1 / (factor * factor));
        Elementwise.Scale<T>((factor * factor).To<T>(), _squares, _squares, _context.Team);
        _inverseSquares.Span.Fill(T.One);
        Elementwise.Divide<T>(_inverseSquares, _squares, _inverseSquares, _context.Team);
    }

    /// <summary>result = the root of step D^2, for the diagonal D.</summary>
    [MethodImpl(Compile.Hot)]
    public void Roots(double step, Span<T> result)
    {
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = Math.Sqrt(step * _squares[i].ToDouble()).To<T>();
        }
    }

    /// <summary>step D^2 for some entries, valid until the next call.</summary>
    public ReadOnlySpan<T> Steps(double step, Range entries)
    {
        Elementwise.Scale<T>(step.To<T>(), _squares[entries], _steps[entries], _context.Team);
        return _steps[entries];
    }

    /// <summary>result = argmin of f(v) + direction'v + |v - center|^2 / (2 step), in these units. It may be either input.</summary>
    public void Step(ReadOnlySpan<T> center, ReadOnlySpan<T> direction, double step, Span<T> result)
    {
        if (!(step.To<T>() > T.Zero && T.IsFinite(step.To<T>())))
        {
            result.Fill(T.NaN);
        }
        else if (Dense is not null)
        {
            Dense.Step(center, direction, step, result);
        }
        else if (!result.IsEmpty)
        {
            Elementwise.Step(center, -T.One, Steps(step, ..), direction, result, _context.Team);
            _function.ApplyEach(conjugate: false, result, _steps, result, _scratch, _context.Team);
        }
    }

    /// <summary>|(point - other) / D|.</summary>
    public double Distance(ReadOnlySpan<T> point, ReadOnlySpan<T> other) => Dense?.Distance(point, other) ?? Spread.Norm(
        point.IsEmpty ? 0 : Root(Reduction.WeightedSquaredDistance(point, other, _inverseSquares, _context.Team), point, other));

    /// <summary>|point / D|.</summary>
    public double Norm(ReadOnlySpan<T> point) => Dense?.Distance(point, default)
        ?? Spread.Norm(Root(MetricNorm.Squared(point, _squares, _context.Team), point, default));

    /// <summary>|point / D|^2, for the diagonal D.</summary>
    public double SquaredNorm(ReadOnlySpan<T> point) => Spread.Sum(MetricNorm.Squared(point, _squares, _context.Team));

    /// <summary>|D gradient|.</summary>
    public double DualNorm(ReadOnlySpan<T> gradient)
    {
        Precondition(gradient, _steps);
        return Math.Sqrt(Spread.Dot(gradient, _steps, _context.Team));
    }

    /// <summary>result = D^2 gradient, in place if need be.</summary>
    public void Precondition(ReadOnlySpan<T> gradient, Span<T> result)
    {
        if (Dense is not null)
        {
            Dense.Solve(gradient, result);
        }
        else
        {
            Elementwise.Multiply(gradient, _squares, result, _context.Team);
        }
    }

    /// <summary>How far a point has come from another; 0 if that is only rounding.</summary>
    public double Travel(ReadOnlySpan<T> point, ReadOnlySpan<T> start) => Weight.Travel<T>(Distance(point, start), Norm(point));

    /// <summary>The root of a squared distance, which is measured again with care if the square left the range of T.</summary>
    private double Root(double square, ReadOnlySpan<T> point, ReadOnlySpan<T> other)
    {
        if (T.IsNormal(square.To<T>()) || point.SequenceEqual(other))
        {
            return Math.Sqrt(square);
        }

        Span<T> move = _scratch[..point.Length];
        Elementwise.Combine(T.One, point, other.IsEmpty ? T.Zero : -T.One, other.IsEmpty ? point : other, move, _context.Team);
        Roots(1, _steps);
        Elementwise.Divide<T>(move, _steps, move, _context.Team);
        return Reduction.Norm<T>(move, _context.Team);
    }
}
