namespace HpcSaddle.Solvers;

/// <summary>
/// Solves DPPA's system x + ax K'y = bx, y - ay Kx = by, until the residual is at most the accuracy times the right-hand
/// side. Both norms weight the squares by 1/ax and 1/ay.
/// </summary>
internal sealed class SkewSystem<T>(SaddleProblem<T> problem, SolveContext context, DippaLinearSolver solver)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly LinearOperator<T> _matrix = problem.Bilinear!;
    private readonly ConjugateGradients<T> _search = new(problem.Minimizer.Dimension);
    private readonly Buffer<T> _image = new(problem.Maximizer.Dimension), _ahead = new(problem.Maximizer.Dimension);
    private readonly Buffer<T> _residual = new(solver == DippaLinearSolver.Apfb ? problem.Length : 0);
    private SkewSettings _settings;
    private double _error, _tolerance, _roundsLeft;

    public void Begin(in SkewSettings settings, ReadOnlySpan<T> b, Span<T> z)
    {
        // Each solver gains a factor of e in about 1 + coupling iterations, or fewer.
        double coupling = settings.Norm * Math.Sqrt(settings.Ax * settings.Ay);
        _roundsLeft = 2 * (1 + coupling) * Math.Log(10 * (1 + coupling) / settings.Accuracy);
        _settings = settings;
        _error = Size(b);
        _tolerance = settings.Accuracy * _error;
        z.Clear();
        if (solver == DippaLinearSolver.Apfb)
        {
            _image.Span.Clear();
            _ahead.Span.Clear();
            return;
        }

        b[problem.Y].CopyTo(z[problem.Y]);
        context.MultiplyTransposed(_matrix, b[problem.Y], _search.Product);
        Elementwise.Combine(T.One, b[problem.X], -settings.Ax.To<T>(), _search.Product, _search.Residual, context.Team);
        _error = Math.Sqrt(_search.Begin(team: context.Team) / settings.Ax);
    }

    /// <summary>Goes on with the solve that has begun. False means a pause.</summary>
    public bool TrySolve(ReadOnlySpan<T> b, Span<T> z)
    {
        for (bool first = true; _error > _tolerance && _roundsLeft > 0; first = false, _roundsLeft--)
        {
            if (!first && context.MustPause())
            {
                return false;
            }

            _error = solver == DippaLinearSolver.Apfb ? ApfbRound(b, z) : ConjugateRound(z);
        }

        return true;
    }

    /// <summary>On (I + ax ay K'K) x = bx - ax K'by, keeping y = by + ay Kx, so that only the first equation has a residual.</summary>
    private double ConjugateRound(Span<T> z)
    {
        WorkerTeam? team = context.Team;
        Span<T> direction = _search.Direction, product = _search.Product;
        double ax = _settings.Ax, ay = _settings.Ay;
        context.Multiply(_matrix, direction, _image);
        context.MultiplyTransposed(_matrix, _image, product);
        Elementwise.Combine(T.One, direction, (ax * ay).To<T>(), product, product, team);
        double length = Reduction.Norm<T>(direction, team), stretched = Reduction.Norm<T>(_image, team);
        double step = _search.Step((length * length) + (ax * ay * stretched * stretched), z[problem.X], team: team);
        Elementwise.Combine(T.One, z[problem.Y], (step * ay).To<T>(), _image, z[problem.Y], team);
        return step > 0 ? Math.Sqrt(_search.Energy / ax) : double.NaN;
    }

    /// <summary>APFB on |x - bx|^2 / (2 ax) + y'Kx - |y - by|^2 / (2 ay). It extrapolates Kx, which the residual needs anyway.</summary>
    private double ApfbRound(ReadOnlySpan<T> b, Span<T> z)
    {
        WorkerTeam? team = context.Team;
        Span<T> x = z[problem.X], y = z[problem.Y], back = _residual[problem.X];
        ReadOnlySpan<T> bx = b[problem.X], by = b[problem.Y];
        double ax = _settings.Ax, ay = _settings.Ay, gamma = ApfbSteps.For(_settings.Norm, 1 / ax, 1 / ay).Gamma;

        // Both proxes move this share of the way to their target, and theta is the rest.
        double share = gamma / (gamma + ax);
        T keep = (1 - share).To<T>();
        Elementwise.Combine(keep, y, share.To<T>(), by, (share * ay).To<T>(), _ahead, y, team);
        context.MultiplyTransposed(_matrix, y, back);
        Elementwise.Combine(keep, x, share.To<T>(), bx, -(share * ax).To<T>(), back, x, team);
        _image.Span.CopyTo(_ahead);
        context.Multiply(_matrix, x, _image);
        Elementwise.Interpolate(_image, _ahead, -keep, _ahead.Span, team);
        Elementwise.Combine(T.One, bx, -T.One, x, -ax.To<T>(), back, back, team);
        Elementwise.Combine(T.One, by, -T.One, y, ay.To<T>(), _image, _residual[problem.Y], team);
        return Size(_residual);
    }

    private double Size(ReadOnlySpan<T> z) => double.Hypot(
        Reduction.Norm(z[problem.X], context.Team) / Math.Sqrt(_settings.Ax),
        Reduction.Norm(z[problem.Y], context.Team) / Math.Sqrt(_settings.Ay));
}

/// <summary>The players' steps, a bound on |K|, and the relative accuracy.</summary>
internal readonly record struct SkewSettings(double Ax, double Ay, double Norm, double Accuracy);
