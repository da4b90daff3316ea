namespace HpcSaddle.Solvers;

/// <summary>
/// The sum over i of (a[i]/2) x[i]^2 + b[i] x[i] y[i] - (c[i]/2) y[i]^2 + p[i] x[i] + q[i] y[i]. Where the players' blocks
/// are boxes, <see cref="SpAdmmMethod"/> solves these terms in closed form, a vector at a time.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class ScalarQuadraticCoupling<T> : SeparableCoupling<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _xCurvature, _cross, _yCurvature, _xLinear, _yLinear;

    /// <summary>Copies the quadratic coefficients. The linear ones are 0 until <see cref="UpdateLinear"/> is called.</summary>
    /// <param name="xCurvature">a, which is nonnegative.</param>
    /// <param name="cross">b.</param>
    /// <param name="yCurvature">c, which is nonnegative.</param>
    public ScalarQuadraticCoupling(ReadOnlySpan<T> xCurvature, ReadOnlySpan<T> cross, ReadOnlySpan<T> yCurvature)
        : base(cross.Length)
    {
        int n = BlockCount;
        (_xCurvature, _cross, _yCurvature, _xLinear, _yLinear) = (new(n), new(n), new(n), new(n), new(n));
        UpdateQuadratic(xCurvature, cross, yCurvature);
    }

    /// <summary>Replaces a, b and c without allocating. Call <see cref="SaddleSolver{T}.Refresh"/> afterwards.</summary>
    public void UpdateQuadratic(ReadOnlySpan<T> xCurvature, ReadOnlySpan<T> cross, ReadOnlySpan<T> yCurvature)
    {
        Check(xCurvature, isCurvature: true);
        Check(cross);
        Check(yCurvature, isCurvature: true);
        xCurvature.CopyTo(_xCurvature);
        cross.CopyTo(_cross);
        yCurvature.CopyTo(_yCurvature);
    }

    /// <summary>Replaces p and q without allocating. Call <see cref="SaddleSolver{T}.Refresh"/> afterwards.</summary>
    public void UpdateLinear(ReadOnlySpan<T> xLinear, ReadOnlySpan<T> yLinear)
    {
        Check(xLinear);
        Check(yLinear);
        xLinear.CopyTo(_xLinear);
        yLinear.CopyTo(_yLinear);
    }

    /// <inheritdoc/>
    protected override void BlockGradientX(Range blocks, ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient) => Terms(blocks).GradientX(x, y, gradient);

    /// <inheritdoc/>
    protected override void BlockGradientY(Range blocks, ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient) => Terms(blocks).GradientY(x, y, gradient);

    /// <inheritdoc/>
    protected override double BlockValue(Range blocks, ReadOnlySpan<T> x, ReadOnlySpan<T> y) => Terms(blocks).Value(x, y);

    /// <inheritdoc/>
    protected override bool TrySolveBlocks(Range blocks, BlockSide<T> x, BlockSide<T> y)
    {
        if (!x.IsBox || !y.IsBox)
        {
            return false;
        }

        Terms(blocks).Solve(x.Interval, y.Interval, x.Point, y.Point);
        return true;
    }

    private ScalarSaddle<T> Terms(Range blocks) => new(_xCurvature[blocks], _cross[blocks], _yCurvature[blocks], _xLinear[blocks], _yLinear[blocks]);

    private void Check(ReadOnlySpan<T> values, bool isCurvature = false, [CallerArgumentExpression(nameof(values))] string name = "")
    {
        Guard.Length(values, BlockCount, name);
        Guard.Finite(values, name);
        if (isCurvature && Reduction.Range(values).Min < 0)
        {
            Guard.Throw(name, "has a negative entry, so the coupling would not be convex-concave");
        }
    }
}
