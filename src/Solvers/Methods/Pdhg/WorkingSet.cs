namespace HpcSaddle.Solvers;

/// <summary>
/// The entries of z that PDHG iterates on. One that its gradient holds firmly at a bound would not move anyway, so it rests
/// outside the set. Resting entries are priced now and then, and come back when they would move. The certificate is always
/// that of the whole problem. Every vector here is laid out like z.
/// </summary>
internal abstract class WorkingSet<T>(int columns, int rows, MatrixSpread spread = default)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Pricing costs about three iterations on the whole problem, and repacking about twenty.
    private const int PricingInterval = 60, RevisionInterval = 100;
    private const double WorthwhileGain = 1.3;

    private readonly int _columns = columns;
    private readonly bool[] _canMove = new bool[columns + rows], _kept = Everything(columns + rows), _proposed = new bool[columns + rows];
    private readonly byte[] _returns = new byte[columns + rows];
    private readonly Buffer<T> _lastGradient = new(columns + rows, zeroed: false);
    private long _lastPricing, _lastRevision;
    private bool _isRevised;

    public ReadOnlySpan<bool> Kept => _kept;

    public ReadOnlySpan<bool> Columns => _kept.AsSpan(0, _columns);

    public ReadOnlySpan<bool> Rows => _kept.AsSpan(_columns);

    /// <summary>The cost of an iteration on the whole problem over that of one on the set.</summary>
    public double Saving { get; private set; } = 1;

    /// <summary>Whether the last pricing found that the set must be revised.</summary>
    public bool IsOutdated { get; private set; }

    /// <summary>The entries that may ever be in the set.</summary>
    protected ReadOnlySpan<bool> Movable => _canMove;

    /// <summary>False keeps every movable entry in the set.</summary>
    protected virtual bool MayRest => true;

    /// <summary>Of the last pricing: what pushes on each entry.</summary>
    protected abstract Span<T> Gradient { get; }

    /// <summary>
    /// Of the last pricing: how much each gradient would have to change for a move. It is 0 for an entry that is not at a
    /// bound, and negative for one that is but would leave it.
    /// </summary>
    protected abstract Span<T> Firmness { get; }

    /// <summary>The root of each entry's step at a primal weight of 1.</summary>
    protected abstract ReadOnlySpan<double> Scales { get; }

    /// <summary>Takes in every movable entry. Says whether that changed the set.</summary>
    public bool Reset()
    {
        FindMovable(_canMove);
        _returns.AsSpan().Clear();
        (_lastPricing, _lastRevision, _isRevised, IsOutdated, Saving) = (0, 0, false, false, 1);
        bool changed = spread.Any(!_canMove.AsSpan().SequenceEqual(_kept));
        _canMove.CopyTo(_kept, 0);
        return changed;
    }

    /// <summary>Gives the entries that are not movable their optimal values.</summary>
    public virtual void Settle(Span<T> z)
    {
    }

    public bool IsPricingDue(long steps) => _isRevised && steps - _lastPricing >= PricingInterval * Saving;

    /// <summary>Whether the step that the resting entries are denied is longer than the set's own.</summary>
    public bool NeglectsMoreThan(double error, ReadOnlySpan<T> z, double weight, long steps)
    {
        Price(z);
        _lastPricing = steps;
        double squares = spread.Columns.Carry(AddDenied(0, 0, _columns, 1 / weight));
        return IsOutdated = spread.Rows.Sum(AddDenied(squares, _columns, z.Length, weight)) > error * error;
    }

    /// <summary>Chooses the set anew at a restart, if that is needed or worth its cost. Says whether the set changed.</summary>
    public bool Revise(ReadOnlySpan<T> z, ReadOnlySpan<T> earlier, long steps)
    {
        if (!MayRest || (!IsOutdated && steps - _lastRevision < RevisionInterval))
        {
            return false;
        }

        if (_lastPricing != steps)
        {
            Price(z);
            _lastPricing = steps;
        }

        // The first revision only records the gradient, whose changes say how firm is firm enough.
        bool hasHistory = _lastRevision > 0;
        bool mustChange = hasHistory
            && (IsOutdated | Propose(z, earlier, 0, _columns, spread.Columns) | Propose(z, earlier, _columns, z.Length, spread.Rows));
        double saving = hasHistory ? SavingOf(_proposed) : 0;
        Gradient.CopyTo(_lastGradient);
        (_lastRevision, IsOutdated) = (steps, false);
        if (!mustChange && saving < WorthwhileGain * Saving)
        {
            return false;
        }

        _proposed.CopyTo(_kept, 0);
        (Saving, _isRevised) = (saving, true);
        return true;
    }

    protected abstract void FindMovable(Span<bool> movable);

    /// <summary>Fills <see cref="Gradient"/> and <see cref="Firmness"/>.</summary>
    protected abstract void Price(ReadOnlySpan<T> z);

    /// <summary>What <see cref="Saving"/> would be for these entries.</summary>
    protected abstract double SavingOf(ReadOnlySpan<bool> kept);

    private static bool[] Everything(int length)
    {
        bool[] kept = new bool[length];
        Array.Fill(kept, true);
        return kept;
    }

    /// <summary>Adds the squares of the steps that one side's resting entries would take.</summary>
    [MethodImpl(Compile.Hot)]
    private double AddDenied(double squares, int first, int end, double weight)
    {
        ReadOnlySpan<T> firmness = Firmness;
        for (int i = first; i < end; i++)
        {
            if (firmness[i] < T.Zero && !_kept[i] && _canMove[i])
            {
                double push = firmness[i].ToDouble() * Scales[i];
                squares += push * push * weight;
            }
        }

        return squares;
    }

    /// <summary>
    /// Proposes the set for one side, and says whether a resting one would move. An entry may rest if
    /// it has not moved, and is firmer than the mean of its gradient's last change and the typical one. One that had to come back twice
    /// stays for good, so the set changes only finitely often.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private bool Propose(ReadOnlySpan<T> z, ReadOnlySpan<T> earlier, int first, int end, Spread side)
    {
        ReadOnlySpan<T> gradient = Gradient, lastGradient = _lastGradient, firmness = Firmness;
        ReadOnlySpan<double> scales = Scales;
        ReadOnlySpan<bool> kept = _kept, canMove = _canMove;
        Span<bool> proposed = _proposed;
        Span<byte> returns = _returns;
        double squares = 0;
        for (int i = first; i < end; i++)
        {
            double change = (gradient[i] - lastGradient[i]).ToDouble() * scales[i];
            squares += change * change;
        }

        double typical = Math.Sqrt(side.Sum(squares) / Math.Max(1, side.Sum(end - first)));
        bool wouldMove = false;
        for (int i = first; i < end; i++)
        {
            if ((firmness[i] < T.Zero) & !kept[i] & canMove[i])
            {
                wouldMove = true;
                returns[i]++;
            }

            double margin = ((2 * firmness[i].ToDouble()) - T.Abs(gradient[i] - lastGradient[i]).ToDouble()) * scales[i];
            proposed[i] = canMove[i] & ((returns[i] >= 2) | (z[i] != earlier[i]) | (margin <= typical));
        }

        return side.Any(wouldMove);
    }
}
