namespace HpcSaddle.Solvers;

/// <summary>
/// Moves a start at which a callback is not finite, as a logarithm is not at 0. Each round goes halfway to the projection of a
/// pushed point. So it stays in the blocks' domain, and never returns to a face that it has left.
/// </summary>
internal sealed class InteriorStart<T>(SaddleProblem<T> problem, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Rounds = 40;

    private readonly SaddleOperator<T> _operator = new(problem, context);
    private readonly Buffer<T> _field = new(problem.Length), _point = new(problem.Length), _target = new(problem.Variables.End.Value);

    /// <summary>Leaves z, which is within rounding of the domain, as it is if it works or if nothing else does.</summary>
    public void Move(Span<T> z)
    {
        Enter(_operator.X, z[problem.X]);
        Enter(_operator.Y, z[problem.Y]);
        z.CopyTo(_point);
        var stream = new RandomStream(0);
        bool works = Works();
        for (int round = 0; round < Rounds && !works; round++)
        {
            Push(round, ref stream);
            problem.Minimizer.Function.Project(_target[problem.X], _operator.X.Scratch, context.Team);
            problem.Maximizer.Function.Project(_target[problem.Y], _operator.Y.Scratch, context.Team);
            if (!_operator.Spread.IsFinite<T>(_target, context.Team))
            {
                break;
            }

            Elementwise.Interpolate<T>(_point[problem.Variables], _target, 0.5.To<T>(), _point[problem.Variables], context.Team);
            works = Works();
        }

        (works ? _point.Span : z).CopyTo(z);
    }

    /// <summary>A set counts a point that is just outside as its own, but a callback may not.</summary>
    private void Enter(PlayerOperator<T> player, Span<T> point)
    {
        foreach ((ProxFunction<T> block, Range entries, Range own) in player.Player.Sum.Parts)
        {
            Span<T> inside = _target[entries];
            point[entries].CopyTo(inside);
            block.Project(inside, player.Scratch[own], context.Team);
            if (!Membership.IsSame<T>(point[entries], inside) && double.IsFinite(Reduction.MaxNorm<T>(inside)))
            {
                inside.CopyTo(point[entries]);
            }
        }
    }

    private bool Works()
    {
        _operator.Evaluate(_point, _field);
        return _operator.Spread.IsFinite<T>(_field, context.Team) && double.IsFinite(_operator.Objective(_point));
    }

    /// <summary>First the entries whose gradient is at fault go up and down. Then all go to 0, up, down and astray, ever further.</summary>
    private void Push(int round, ref RandomStream stream)
    {
        Span<T> target = _target, point = _point, field = _field;
        _operator.Spread.Draw(ref stream, target);
        T reach = Math.ScaleB(1, round / 4).To<T>();
        for (int i = 0; i < target.Length; i++)
        {
            T direction = round < 2 && T.IsFinite(field[i]) ? T.Zero : (round % 4) switch { 0 => T.One, 1 => -T.One, _ => target[i] };
            target[i] = round == 2 ? T.Zero : point[i] + (direction * T.Max(reach, T.Abs(point[i])));
        }
    }
}
