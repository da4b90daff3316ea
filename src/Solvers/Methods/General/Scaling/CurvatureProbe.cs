namespace HpcSaddle.Solvers;

/// <summary>Local Lipschitz constants: of x's gradient in x, of y's gradient in y, and of each in the other's variables.</summary>
internal readonly record struct Curvature(double X, double Y, double Cross);

/// <summary>
/// Estimates the <see cref="Curvature"/> at a point by a few power steps on differences of gradients. Every probe passes
/// through the player's prox, so callbacks see only points of their domain, and directions that a set forbids do not count.
/// The estimates err downwards; they set proportions, and a line search makes the steps safe.
/// </summary>
/// <param name="problem">The problem.</param>
/// <param name="field">Its operator.</param>
/// <param name="context">The solver's context.</param>
/// <param name="xScale">The units of x.</param>
/// <param name="yScale">The units of y.</param>
internal sealed class CurvatureProbe<T>(SaddleProblem<T> problem, SaddleOperator<T> field, SolveContext context, Scale<T> xScale, Scale<T> yScale)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Rounds = 3;

    private readonly Buffer<T> _gradient = new(problem.Variables.End.Value), _direction = new(problem.Variables.End.Value);
    private readonly Buffer<T> _moved = new(problem.Variables.End.Value);
    private readonly bool _curvesInX = field.X.Spread.Any(problem.Bilinear is null || problem.Minimizer.Smooth is not null);
    private readonly bool _curvesInY = field.Y.Spread.Any(problem.Bilinear is null || problem.Maximizer.Smooth is not null);
    private readonly bool _hasBoth =
        field.X.Spread.Any(problem.Minimizer.Dimension > 0) && field.Y.Spread.Any(problem.Maximizer.Dimension > 0);

    /// <summary>The players' gradients at the last point measured, without the multipliers' terms.</summary>
    public ReadOnlySpan<T> Gradient => _gradient;

    public Curvature Measure(ReadOnlySpan<T> z)
    {
        field.Gradients(z[problem.X], z[problem.Y], _gradient[problem.X], _gradient[problem.Y]);
        return new(
            _curvesInX ? Power(z, fromX: true, alternate: false) : 0,
            _curvesInY ? Power(z, fromX: false, alternate: false) : 0,
            _hasBoth ? Power(z, fromX: true, alternate: true) : 0);
    }

    private double Power(ReadOnlySpan<T> z, bool fromX, bool alternate)
    {
        Range first = fromX ? problem.X : problem.Y;
        Scale<T> scale = fromX ? xScale : yScale;
        scale.Spread.Draw(_direction[first]);
        scale.Roots(1, _moved[first]);
        Elementwise.Multiply<T>(_direction[first], _moved[first], _direction[first], context.Team);
        double largest = 0;
        for (int round = 0; round < (alternate ? 2 * Rounds : Rounds); round++, fromX ^= alternate)
        {
            // Where the point lies on a boundary, the set may allow only the opposite direction.
            double slope = Slope(z, fromX, fromX ^ alternate, sign: 1);
            slope = slope < 0 ? Slope(z, fromX, fromX ^ alternate, sign: -1) : slope;
            if (!(slope > 0 && double.IsFinite(slope)))
            {
                break;
            }

            largest = Math.Max(largest, slope);
        }

        return largest;
    }

    /// <summary>
    /// Moves one player along its direction, and makes the change in one player's gradient that player's next direction.
    /// Gives the ratio of the two lengths, or -1 if the set hardly allows the move.
    /// </summary>
    private double Slope(ReadOnlySpan<T> z, bool moveX, bool watchX, int sign)
    {
        (Range moving, Range watched) = (moveX ? problem.X : problem.Y, watchX ? problem.X : problem.Y);
        (Scale<T> moves, Scale<T> changes) = (moveX ? xScale : yScale, watchX ? xScale : yScale);
        double length = moves.Norm(_direction[moving]);
        if (length == 0)
        {
            return 0;
        }

        // Across a kink a short secant says nothing, so there the probes span the whole scale of the point.
        double reach = (problem.Coupling.IsSmoothInY ? 1e-3 : 1) * (1 + moves.Norm(z[moving]));
        PlayerOperator<T> mover = moveX ? field.X : field.Y;
        Span<T> moved = _moved[moving];
        Elementwise.Combine(T.One, z[moving], (sign * reach / length).To<T>(), _direction[moving], moved, context.Team);
        mover.Player.Function.Project(moved, mover.Scratch, context.Team);
        double distance = moves.Distance(moved, z[moving]);
        if (!(distance > 0.01 * reach && double.IsFinite(distance)))
        {
            return -1;
        }

        ReadOnlySpan<T> x = moveX ? moved : z[problem.X], y = moveX ? z[problem.Y] : moved;
        Span<T> change = _direction[watched];
        if (watchX)
        {
            field.GradientX(x, y, change);
        }
        else
        {
            field.GradientY(x, y, change);
        }

        Elementwise.Combine(T.One, change, -T.One, _gradient[watched], change, context.Team);
        double slope = changes.DualNorm(change) / distance;
        changes.Precondition(change, change);
        return slope;
    }
}
