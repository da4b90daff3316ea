namespace HpcSaddle.Solvers;

/// <summary>A function's own copy of its bounds.</summary>
internal sealed class Bounds<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _lower, _upper;

    public Bounds(int dimension, T lower, T upper)
    {
        (_lower, _upper) = (new(dimension), new(dimension));
        Update(lower, upper);
    }

    public ReadOnlySpan<T> Lower => _lower;

    public ReadOnlySpan<T> Upper => _upper;

    /// <summary>Whether there is an entry, and all have the same interval; loops then need not read the vectors.</summary>
    public bool IsUniform { get; private set; }

    public bool IsFinite { get; private set; }

    public Coefficients<T> LowerTerms => IsUniform ? _lower[0] : Lower;

    public Coefficients<T> UpperTerms => IsUniform ? _upper[0] : Upper;

    /// <summary>The function that is 0 within the bounds.</summary>
    public PiecewiseQuadratic<T> Indicator => new() { Lower = LowerTerms, Upper = UpperTerms };

    public static Bounds<T> Free(int dimension) => new(dimension, T.NegativeInfinity, T.PositiveInfinity);

    public static Bounds<T> Copy(int dimension, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper)
    {
        Bounds<T> bounds = Free(dimension);
        bounds.Update(lower, upper);
        return bounds;
    }

    public void Update(T lower, T upper)
    {
        Guard.Interval(lower, upper);
        _lower.Span.Fill(lower);
        _upper.Span.Fill(upper);
        (IsUniform, IsFinite) = (_lower.Length > 0, T.IsFinite(lower) && T.IsFinite(upper));
    }

    [MethodImpl(Compile.Hot)]
    public void Update(ReadOnlySpan<T> lower, ReadOnlySpan<T> upper)
    {
        Guard.Length(lower, _lower.Length);
        Guard.Length(upper, _upper.Length);
        bool uniform = !lower.IsEmpty, finite = true;
        for (int i = 0; i < lower.Length; i++)
        {
            Guard.Interval(lower[i], upper[i]);
            uniform &= lower[i] == lower[0] && upper[i] == upper[0];
            finite &= T.IsFinite(lower[i]) && T.IsFinite(upper[i]);
        }

        // Either argument may be one of these two vectors, so both are read before either is written.
        Span<T> lowers = _lower, uppers = _upper;
        for (int i = 0; i < lower.Length; i++)
        {
            (lowers[i], uppers[i]) = (lower[i], upper[i]);
        }

        (IsUniform, IsFinite) = (uniform, finite);
    }
}
