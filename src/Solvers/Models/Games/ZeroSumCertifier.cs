namespace HpcSaddle.Solvers;

/// <summary>
/// What matrix games and trees share. With v the expected payoff of the two strategies, the gap is judged against
/// <code>
/// norms:      the largest payoff less the smallest
/// unit-free:  the expectation of |payoff - v|, or the floor of the <see cref="Stakes"/> if that is more
/// </code>
/// A reckless strategy that is attractive is first deterred, by playing its threat with a tiny probability. Only if that
/// costs too much is it let into the method's game.
/// </summary>
internal abstract class ZeroSumCertifier<T>(Stakes stakes, SolveContext context) : Certifier<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The method's game counts as solved at this share of the spread.
    private const double Settled = 1e-3;

    private double _halfGap, _halfSpread, _allowedHalfGap;
    private bool _isRestated;

    protected SolveContext Context { get; } = context;

    public override void BeginRun()
    {
        _allowedHalfGap = double.NaN;
        if (stakes.IsWidened)
        {
            stakes.Narrow(mayBar: true);
            Restate();
        }
    }

    public override Changes Reconsider()
    {
        if (_allowedHalfGap <= Settled * _halfSpread && _halfGap > 4 * _allowedHalfGap)
        {
            stakes.Widen();
            Restate();
        }

        Changes changes = _isRestated ? Changes.All | Changes.Cold : Changes.None;
        _allowedHalfGap = double.NaN;
        _isRestated = false;
        return changes;
    }

    /// <summary>Gives the method the game that the stakes now allow.</summary>
    protected abstract void PoseGame();

    /// <param name="objective">The midpoint of the two best responses.</param>
    /// <param name="halfGap">Half of their difference.</param>
    /// <param name="halfSpread">Half of the expectation of |payoff - v|.</param>
    /// <param name="halfLevel">Half of v as it was computed, after any shift. The rounding of the gap goes with it.</param>
    protected Certificate Certify(double objective, double halfGap, double halfSpread, double halfLevel)
    {
        _halfGap = Math.Max(0, halfGap);
        _halfSpread = Math.Max(halfSpread, stakes.HalfFloor);
        double excess = _halfGap - (8 * Precision.Epsilon<double>() * Math.Abs(halfLevel));
        double norms = _halfGap == 0 ? 0 : _halfGap / stakes.HalfRange;
        double unitFree = excess <= 0 ? 0 : Math.Min(excess / _halfSpread, double.MaxValue);
        return new(objective, 2 * _halfGap, 0, 0, Context.Options.ErrorOf(norms, unitFree));
    }

    /// <summary>Notes the gap of a point that plays no barred strategy, when best responses may not play any either.</summary>
    protected void NoteAllowedGap(double halfGap) => _allowedHalfGap = Math.Max(0, halfGap);

    /// <summary>The opponent's strategy, and the probability of it, that takes away what a barred strategy would gain.</summary>
    protected (int Opponent, double Probability) Deterrent(int strategy, double halfGain)
    {
        (int opponent, double halfLoss) = stakes.Threat(strategy);
        return (opponent, halfGain > 0 && halfLoss > halfGain && stakes.Bars(strategy) ? 1.125 * (halfGain / halfLoss) : 0);
    }

    /// <summary>
    /// Whether the point last evaluated is nearly a solution, and a guess that is this far from its payoff is poor.
    /// </summary>
    protected bool Refutes(double halfError) => _halfGap <= Settled * _halfSpread && halfError > 0.5 * _halfSpread;

    protected void Restate()
    {
        PoseGame();
        _isRestated = true;
    }
}
