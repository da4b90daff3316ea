namespace HpcSaddle.Solvers;

/// <summary>
/// The sizes of a game that no blunder changes, and the strategies that risk far more than those. Such a reckless strategy
/// would set the method's step, so it is barred from the method's game until the certificate shows that it is needed.
/// A strategy here is a row, a column, or a tree's sequence. Distances are kept as halves, which cannot overflow.
/// </summary>
/// <param name="strategies">Of both players together.</param>
/// <param name="maximizer">Which of them are the maximiser's.</param>
internal sealed class Stakes(int strategies, Range maximizer)
{
    // How many times the ordinary stake a strategy may risk, and how much further each widening goes.
    private const double Growth = 64;

    private readonly (int First, int Count) _maximizer = maximizer.GetOffsetAndLength(strategies);
    private readonly Buffer<double> _worst = new(strategies);
    private readonly (int Opponent, double HalfLoss)[] _threats = new (int, double)[strategies];
    private double _halfReach;

    /// <summary>For the model to fill: the payoff that is worst for a strategy's owner, who otherwise plays safe.</summary>
    public Span<double> Worst => _worst;

    /// <summary>For the model to fill, after <see cref="Begin"/>.</summary>
    public SizeCounts Distances { get; } = new();

    /// <summary>What the maximiser's safest pure strategy wins at worst. The value is at least this.</summary>
    public double Maximin { get; private set; }

    /// <summary>The same for the minimiser. The value is at most this.</summary>
    public double Minimax { get; private set; }

    /// <summary>The number nearest to 0 that the value could be. Subtracting it costs no digits of the value.</summary>
    public double Centre => Math.Clamp(0, Maximin, Minimax);

    /// <summary>Half of the largest payoff less the smallest.</summary>
    public double HalfRange { get; private set; }

    public double HalfQuartile { get; private set; }

    /// <summary>Half of the least spread that a gap is judged against.</summary>
    public double HalfFloor { get; private set; }

    /// <summary>Half of the ordinary stake.</summary>
    public double HalfWidth => Math.Max((0.5 * Minimax) - (0.5 * Maximin), HalfFloor);

    public bool BarsAny { get; private set; }

    /// <summary>Whether some strategy that was barred at first no longer is.</summary>
    public bool IsWidened { get; private set; }

    /// <summary>The least payoff between strategies that are not barred is at least this.</summary>
    public double Least { get; private set; }

    /// <summary>Likewise from above.</summary>
    public double Most { get; private set; }

    [MethodImpl(Compile.Inline)]
    public bool Bars(int strategy) => HalfRisk(strategy) > _halfReach;

    /// <summary>
    /// The opponent's allowed strategy that punishes a barred one most, and by how much; a loss of 0 if there is none.
    /// </summary>
    public (int Opponent, double HalfLoss) Threat(int strategy) => _threats[strategy];

    public void Begin(double maximin, double minimax, double least, double most)
    {
        (Maximin, Minimax) = (maximin, minimax);
        HalfRange = (0.5 * most) - (0.5 * least);
        Distances.Clear();
    }

    public void End() => (HalfQuartile, HalfFloor) = Distances.Take();

    /// <summary>Bars every reckless strategy, or none for a method that cannot leave any out.</summary>
    public void Narrow(bool mayBar)
    {
        IsWidened = false;
        SetReach(mayBar ? Growth * HalfWidth : double.PositiveInfinity);
    }

    /// <summary>Allows the least reckless of the barred strategies.</summary>
    public void Widen()
    {
        double least = double.PositiveInfinity;
        for (int k = 0; k < _worst.Length; k++)
        {
            least = Bars(k) ? Math.Min(least, HalfRisk(k)) : least;
        }

        IsWidened = true;
        SetReach(Growth * least);
    }

    /// <summary>Takes note of an outcome, for <see cref="Threat"/>.</summary>
    [MethodImpl(Compile.Inline)]
    public void NoteOutcome(int ofMaximizer, int ofMinimizer, double payoff, double chance)
    {
        (int loser, int winner) = payoff < Maximin ? (ofMaximizer, ofMinimizer) : (ofMinimizer, ofMaximizer);
        double halfLoss = chance * Math.Abs((0.5 * payoff) - (0.5 * Math.Clamp(payoff, Maximin, Minimax)));
        if (halfLoss > _threats[loser].HalfLoss && !Bars(winner))
        {
            _threats[loser] = (winner, halfLoss);
        }
    }

    [MethodImpl(Compile.Hot)]
    private void SetReach(double halfReach)
    {
        _halfReach = halfReach;
        BarsAny = false;
        (Least, Most) = (Maximin, Minimax);
        Array.Clear(_threats);
        for (int k = 0; k < _worst.Length; k++)
        {
            BarsAny |= Bars(k);
            if (!Bars(k) && HalfRisk(k) > 0)
            {
                (Least, Most) = (Math.Min(Least, _worst[k]), Math.Max(Most, _worst[k]));
            }
        }
    }

    [MethodImpl(Compile.Inline)]
    private double HalfRisk(int strategy) => (uint)(strategy - _maximizer.First) < (uint)_maximizer.Count
        ? (0.5 * Maximin) - (0.5 * _worst[strategy])
        : (0.5 * _worst[strategy]) - (0.5 * Minimax);
}
