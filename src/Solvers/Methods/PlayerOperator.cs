namespace HpcSaddle.Solvers;

/// <summary>
/// One player's part of a <see cref="SaddleOperator{T}"/>. Its constraints are stacked, as one Av - b, and so are their
/// multipliers. A <c>term</c> argument is scratch at least as long as the player's variables.
/// </summary>
internal sealed class PlayerOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SolveContext _context;
    private readonly Buffer<T> _scratch, _multiplierScratch;

    public PlayerOperator(Player<T> player, SolveContext context, Spread spread = default)
    {
        (Player, _context) = (player, context);
        Spread = spread;
        _scratch = new(player.Function.ScratchLength);
        _multiplierScratch = new(player.Prices.ScratchLength);
    }

    public Player<T> Player { get; }

    /// <summary>Where the variables lie. If they are split, this process has its own columns of A and all of b.</summary>
    public Spread Spread { get; }

    /// <summary>The scratch of the player's function; <see cref="Player{T}.Sum"/> gives each block's part.</summary>
    public Span<T> Scratch => _scratch;

    /// <summary>result = prox of the blocks at (point - step direction).</summary>
    public void ProxStep(ReadOnlySpan<T> point, ReadOnlySpan<T> direction, double step, Span<T> result)
    {
        Elementwise.Combine(T.One, point, -step.To<T>(), direction, result, _context.Team);
        Player.Function.Apply(result, step.To<T>(), result, _scratch, _context.Team);
    }

    /// <summary>result = prox of the constraints' support functions at (multipliers - step slack).</summary>
    public void MultiplierStep(ReadOnlySpan<T> multipliers, ReadOnlySpan<T> slack, double step, Span<T> result)
    {
        Elementwise.Combine(T.One, multipliers, -step.To<T>(), slack, result, _context.Team);
        Player.Prices.Apply(result, step.To<T>(), result, _multiplierScratch, _context.Team);
    }

    /// <summary>slack = b - A point.</summary>
    public void Slack(ReadOnlySpan<T> point, Span<T> slack)
    {
        Multiply(point, slack);
        foreach (Constraint<T> constraint in Player.ConstraintSpan)
        {
            Span<T> rows = slack[..constraint.Matrix.Rows];
            Elementwise.Combine(T.One, constraint.RightHandSide, -T.One, rows, rows, _context.Team);
            slack = slack[rows.Length..];
        }
    }

    /// <summary>rows = A point.</summary>
    public void Multiply(ReadOnlySpan<T> point, Span<T> rows)
    {
        int start = 0;
        foreach (Constraint<T> constraint in Player.ConstraintSpan)
        {
            _context.Multiply(constraint.Matrix, point, rows[start..(start += constraint.Matrix.Rows)]);
        }

        if (start > 0)
        {
            Spread.Sum(rows[..start]);
        }
    }

    /// <summary>sum += A' multipliers.</summary>
    public void AddTransposed(ReadOnlySpan<T> multipliers, Span<T> sum, Span<T> term)
    {
        term = term[..sum.Length];
        foreach (Constraint<T> constraint in Player.ConstraintSpan)
        {
            _context.MultiplyTransposed(constraint.Matrix, multipliers[..constraint.Matrix.Rows], term);
            Elementwise.Combine(T.One, sum, T.One, term, sum, _context.Team);
            multipliers = multipliers[constraint.Matrix.Rows..];
        }
    }

    /// <summary>sum += the gradient of the smooth cost, if there is one.</summary>
    public void AddSmoothGradient(ReadOnlySpan<T> point, Span<T> sum, Span<T> term)
    {
        if (Player.Smooth is { } smooth)
        {
            _context.Gradient(smooth, point, term[..sum.Length]);
            Elementwise.Combine(T.One, sum, T.One, term[..sum.Length], sum, _context.Team);
        }
    }

    /// <summary>The blocks' cost and the smooth cost together, as this process's term of a sum over all.</summary>
    public double Cost(ReadOnlySpan<T> point, Span<T> term)
    {
        double smooth = Player.Smooth?.Value(point, term[..point.Length]) ?? 0;
        Player.Smooth?.Faults?.WatchValue(smooth, point);
        return Spread.Once(Player.Function.Value(point, _scratch) + smooth);
    }

    /// <summary>Replaces each block that lies outside its domain by its prox, and leaves the others as they are.</summary>
    public void MoveIntoDomain(Span<T> point)
    {
        foreach ((ProxFunction<T> block, Range entries, Range own) in Player.Sum.Parts)
        {
            if (!double.IsFinite(block.Value(point[entries], Scratch[own])))
            {
                block.Apply(point[entries], T.One, point[entries], Scratch[own], _context.Team);
            }
        }
    }
}
