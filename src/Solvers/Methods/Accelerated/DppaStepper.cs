namespace HpcSaddle.Solvers;

/// <summary>
/// DPPA and DIPPA (Xie, Han and Zhang, Algorithms 3 and 4): Peaceman-Rachford splitting between the players' own costs and
/// the coupling, here with a step for each player, ax = 1/sqrt(Lx mx) and ay = 1/sqrt(Ly my), in place of rescaling.
/// <code>
/// xt = prox_{ax g}(x - ax K'y),        yt = prox_{ay h}(y + ay Kx)
/// solve  dx + ax K'dy = xt - x,        dy - ay K dx = yt - y
/// x = x + 2 dx,                        y = y + 2 dy
/// </code>
/// </summary>
internal sealed class DppaStepper<T>(SaddleProblem<T> problem, SolveContext context, SkewSystem<T> system, bool exact, bool catalyst)
    : StronglyConvexStepper<T>(problem, context, exact, catalyst)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The full step contracts only for smooth costs; at a kink it can cycle for ever, and a shorter one cannot.
    private const double FullStep = 2, DampedStep = 1.7;

    private readonly Buffer<T> _point = new(problem.Length), _work = new(problem.Length), _correction = new(problem.Length);

    // Fixed as an iteration begins, since its proxes may correct the smoothness.
    private double _ax, _ay, _accuracy;

    protected override double TimeConstant => (1 + RootCondition) / 2;

    private double RootCondition => Math.Sqrt(Math.Max(G.Smoothness / G.Modulus, H.Smoothness / H.Modulus));

    public override void Prepare(Changes changes)
    {
        base.Prepare(changes);
        system.Prepare(changes);
    }

    protected override void MoveTo(ReadOnlySpan<T> z) => z.CopyTo(_point);

    protected override (double ForX, double ForY)? Iterate()
    {
        WorkerTeam? team = Context.Team;
        Span<T> x = _point[Problem.X], y = _point[Problem.Y], p = _work[Problem.X], q = _work[Problem.Y];
        if (Solving == Stage.None)
        {
            (_ax, _ay) = (1 / Math.Sqrt(G.Smoothness * G.Modulus), 1 / Math.Sqrt(H.Smoothness * H.Modulus));

            // This accuracy keeps half of the exact method's margin of contraction.
            _accuracy = Accuracy(0.25 / (RootCondition + 1));
            Context.MultiplyTransposed(Matrix, y, p);
            Context.Multiply(Matrix, x, q);
            Elementwise.Combine(T.One, x, -_ax.To<T>(), p, p, team);
            Elementwise.Combine(T.One, y, _ay.To<T>(), q, q, team);
            Solving = Stage.Minimizer;
        }

        if (Solving == Stage.Minimizer && G.TryProx(p, _ax, x, _accuracy, Z[Problem.X]))
        {
            Solving = Stage.Maximizer;
        }

        if (Solving == Stage.Maximizer && H.TryProx(q, _ay, y, _accuracy, Z[Problem.Y]))
        {
            Elementwise.Combine(T.One, Z, -T.One, _point, _work, team);
            system.Begin(new(_ax, _ay, Norm, _accuracy / 2), _work, _correction);
            Solving = Stage.System;
        }

        if (Solving != Stage.System || !system.TrySolve(_work, _correction))
        {
            return null;
        }

        Elementwise.Combine(T.One, _point, (G.HasKinks || H.HasKinks ? DampedStep : FullStep).To<T>(), _correction, _point, team);
        double moveX = Reduction.Norm<T>(p, team), moveY = Reduction.Norm<T>(q, team);
        return ((moveX / _ax) + (Norm * moveY), (moveY / _ay) + (Norm * moveX));
    }
}
