namespace HpcSaddle.Solvers;

/// <summary>
/// Solves DPPA's system x + ax K'y = bx, y - ay Kx = by, until the residual is at most the accuracy times the right-hand
/// side. Both norms weight the squares by 1/ax and 1/ay. A factor serves where it is cheaper than the iteration.
/// </summary>
internal sealed class SkewSystem<T>(
    SaddleProblem<T> problem, SolveContext context, DippaLinearSolver solver, QuasiDefinite<T>? factor = null)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The factor's rounding grows with the square of the coupling.
    private const double MaxFactoredCoupling = 1e5;

    private readonly LinearOperator<T> _matrix = problem.Bilinear!;
    private readonly ConjugateGradients<T> _search = new(problem.Minimizer.Dimension);
    private readonly Buffer<T> _image = new(problem.Maximizer.Dimension), _ahead = new(problem.Maximizer.Dimension);
    private readonly Buffer<T> _residual = new(solver == DippaLinearSolver.Apfb ? problem.Length : 0);
    private SkewSettings _settings;
    private double _error, _tolerance, _roundsLeft, _saving;
    private (double Ax, double Ay) _factored;

    private double Coupling => _settings.Norm * Math.Sqrt(_settings.Ax * _settings.Ay);

    /// <summary>The iteration serves until a factor for these steps would have paid for itself, which at worst doubles the work.</summary>
    private bool UsesFactor => _saving > factor?.Pattern.FactorWork;

    public void Prepare(Changes changes)
    {
        if ((changes & Changes.Operators) != 0)
        {
            factor?.Refresh();
            _factored = default;
            _saving = 0;
        }
    }

    public void Begin(in SkewSettings settings, ReadOnlySpan<T> b, Span<T> z)
    {
        _saving = (settings.Ax, settings.Ay) == (_settings.Ax, _settings.Ay) ? _saving : 0;
        _settings = settings;
        if (factor is not null && _matrix is StoredMatrix<T> stored && Coupling < MaxFactoredCoupling)
        {
            // Conjugate gradients gain a factor of e in 1 / asinh(1 / coupling) products.
            double product = problem.Length + (stored.EntryCount * (stored is DenseMatrix<T> ? LdlCost.DenseEntry : 1));
            _saving += (product * Math.Log(2 / settings.Accuracy) / Math.Asinh(1 / Coupling)) - factor.Pattern.SolveWork;
        }

        if (UsesFactor)
        {
            return;
        }

        // Each solver gains a factor of e in about 1 + coupling iterations, or fewer.
        _roundsLeft = 2 * (1 + Coupling) * Math.Log(10 * (1 + Coupling) / settings.Accuracy);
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
        if (UsesFactor)
        {
            return TrySolveBy(factor!, b, z);
        }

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

    /// <summary>On [1/ax, K'; K, -1/ay] z = (bx / ax, -by / ay). A solve counts as two products.</summary>
    private bool TrySolveBy(QuasiDefinite<T> system, ReadOnlySpan<T> b, Span<T> z)
    {
        if (_factored != (_settings.Ax, _settings.Ay))
        {
            _factored = (_settings.Ax, _settings.Ay);
            system.UpperDiagonal.Fill(1 / _settings.Ax);
            system.LowerDiagonal.Fill(-1 / _settings.Ay);
            system.Begin();
        }

        if (!system.TryFactor())
        {
            return false;
        }

        Elementwise.Convert(b[problem.X], system.Upper);
        Elementwise.Convert(b[problem.Y], system.Lower);
        Elementwise.Scale(1 / _settings.Ax, system.Upper, system.Upper, context.Team);
        Elementwise.Scale(-1 / _settings.Ay, system.Lower, system.Lower, context.Team);
        system.Solve();
        context.OperatorProducts += 2;
        Elementwise.Convert<double, T>(system.Upper, z[problem.X]);
        Elementwise.Convert<double, T>(system.Lower, z[problem.Y]);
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
