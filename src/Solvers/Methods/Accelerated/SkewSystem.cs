namespace HpcSaddle.Solvers;

/// <summary>
/// Solves DPPA's system x + ax K'y = bx, y - ay Kx = by, until the residual is at most the accuracy times the right-hand
/// side. Both norms weight the squares by 1/ax and 1/ay.
/// </summary>
internal sealed class SkewSystem<T>(SaddleProblem<T> problem, SolveContext context, DippaLinearSolver solver)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly LinearOperator<T> _matrix = problem.Bilinear!;
    private readonly Buffer<T> _residual = new(problem.Length), _product = new(problem.Length), _extra = new(problem.Length);

    public void Solve(in SkewSettings settings, ReadOnlySpan<T> b, Span<T> z)
    {
        // Each solver gains a factor of e in about 1 + coupling iterations, or fewer.
        double coupling = settings.Norm * Math.Sqrt(settings.Ax * settings.Ay);
        double cap = 2 * (1 + coupling) * Math.Log(10 * (1 + coupling) / settings.Accuracy);
        double size = Size(settings, b);
        z.Clear();
        if (solver == DippaLinearSolver.Apfb)
        {
            Apfb(settings, b, z, settings.Accuracy * size, cap);
        }
        else
        {
            ConjugateGradients(settings, b, z, settings.Accuracy * size * Math.Sqrt(settings.Ax), cap);
        }
    }

    /// <summary>On (I + ax ay K'K) x = bx - ax K'by, keeping y = by + ay Kx, so that only the first equation has a residual.</summary>
    private void ConjugateGradients(in SkewSettings settings, ReadOnlySpan<T> b, Span<T> z, double tolerance, double cap)
    {
        WorkerTeam? team = context.Team;
        Span<T> x = z[problem.X], y = z[problem.Y], residual = _residual[problem.X], direction = _extra[problem.X];
        Span<T> image = _product[problem.Y], back = _product[problem.X];
        double ax = settings.Ax, ay = settings.Ay;
        b[problem.Y].CopyTo(y);
        context.MultiplyTransposed(_matrix, y, back);
        Elementwise.Combine(T.One, b[problem.X], -ax.To<T>(), back, residual, team);
        residual.CopyTo(direction);
        double length = Reduction.Norm<T>(residual, team);
        for (int k = 0; k < cap && length > tolerance; k++)
        {
            context.Multiply(_matrix, direction, image);
            context.MultiplyTransposed(_matrix, image, back);
            double energy = double.Hypot(Reduction.Norm<T>(direction, team), Math.Sqrt(ax * ay) * Reduction.Norm<T>(image, team));
            double step = length / energy * (length / energy), before = length;
            Elementwise.Combine(T.One, x, step.To<T>(), direction, x, team);
            Elementwise.Combine(T.One, y, (step * ay).To<T>(), image, y, team);
            Elementwise.Combine(T.One, residual, -step.To<T>(), direction, -(step * ax * ay).To<T>(), back, residual, team);
            length = Reduction.Norm<T>(residual, team);
            Elementwise.Combine(T.One, residual, (length / before * (length / before)).To<T>(), direction, direction, team);
        }
    }

    /// <summary>APFB on |x - bx|^2 / (2 ax) + y'Kx - |y - by|^2 / (2 ay). It extrapolates Kx, which the residual needs anyway.</summary>
    private void Apfb(in SkewSettings settings, ReadOnlySpan<T> b, Span<T> z, double tolerance, double cap)
    {
        WorkerTeam? team = context.Team;
        Span<T> x = z[problem.X], y = z[problem.Y], back = _product[problem.X], image = _product[problem.Y], ahead = _extra[problem.Y];
        ReadOnlySpan<T> bx = b[problem.X], by = b[problem.Y];
        double ax = settings.Ax, ay = settings.Ay, gamma = ApfbSteps.For(settings.Norm, 1 / ax, 1 / ay).Gamma;

        // Both proxes move this share of the way to their target, and theta is the rest.
        double share = gamma / (gamma + ax);
        T keep = (1 - share).To<T>();
        image.Clear();
        ahead.Clear();
        for (int k = 0; k < cap; k++)
        {
            Elementwise.Combine(keep, y, share.To<T>(), by, (share * ay).To<T>(), ahead, y, team);
            context.MultiplyTransposed(_matrix, y, back);
            Elementwise.Combine(keep, x, share.To<T>(), bx, -(share * ax).To<T>(), back, x, team);
            image.CopyTo(ahead);
            context.Multiply(_matrix, x, image);
            Elementwise.Interpolate(image, ahead, -keep, ahead, team);
            Elementwise.Combine(T.One, bx, -T.One, x, -ax.To<T>(), back, _residual[problem.X], team);
            Elementwise.Combine(T.One, by, -T.One, y, ay.To<T>(), image, _residual[problem.Y], team);
            if (!(Size(settings, _residual) > tolerance))
            {
                return;
            }
        }
    }

    private double Size(in SkewSettings settings, ReadOnlySpan<T> z) => double.Hypot(
        Reduction.Norm(z[problem.X], context.Team) / Math.Sqrt(settings.Ax), Reduction.Norm(z[problem.Y], context.Team) / Math.Sqrt(settings.Ay));
}

/// <summary>The players' steps, a bound on |K|, and the relative accuracy.</summary>
internal readonly record struct SkewSettings(double Ax, double Ay, double Norm, double Accuracy);
