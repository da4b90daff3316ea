namespace HpcSaddle.Solvers;

/// <summary>
/// The rows and variables of a program that PDHG iterates on. A variable that its reduced cost presses firmly against a
/// bound, and a row with room to spare and no multiplier, would not move anyway, so they rest outside the set. They are
/// priced now and then, and come back when they would move. The certificate is always that of the whole program.
/// </summary>
/// <remarks>
/// Every vector here has the variables first and then the rows, as in z. The spare vector and the data's scratch hold
/// a pricing, which is good only until the end of its check.
/// </remarks>
internal sealed class WorkingSet<T>(ProgramData<T> data, ProgramScaling<T> scaling, Buffer<T> spare, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Pricing costs about three iterations on the whole program, and repacking about twenty.
    private const int PricingInterval = 60, RevisionInterval = 100;
    private const double WorthwhileGain = 1.3;

    private readonly int _columns = data.Columns;
    private readonly bool[] _canMove = new bool[data.Columns + data.Rows], _kept = new bool[data.Columns + data.Rows], _proposed = new bool[data.Columns + data.Rows];
    private readonly byte[] _returns = new byte[data.Columns + data.Rows];
    private readonly int[] _entryCounts = CountEntries(data.Matrix);

    private readonly Buffer<T> _lastGradient = new(data.Columns + data.Rows);
    private long _lastPricing, _lastRevision;
    private bool _isRevised;

    public ReadOnlySpan<bool> Kept => _kept;

    public ReadOnlySpan<bool> Columns => _kept.AsSpan(0, _columns);

    public ReadOnlySpan<bool> Rows => _kept.AsSpan(_columns);

    /// <summary>The cost of an iteration on the whole program over that of one on the set.</summary>
    public double Saving { get; private set; } = 1;

    /// <summary>Whether the last pricing found that the set must be revised.</summary>
    public bool IsOutdated { get; private set; }

    /// <summary>The reduced costs and the rows' activities.</summary>
    private Span<T> Gradient => MemoryMarshal.Cast<double, T>(data.Scratch.Span)[.._kept.Length];

    /// <summary>How much each gradient would have to change for a move.</summary>
    private Span<T> Firmness => spare;

    /// <summary>
    /// Takes in all but free rows, fixed variables, and variables in no row whose best value is a bound. Says whether that
    /// changed the set. With a Hessian every variable is kept.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public bool Reset()
    {
        for (int j = 0; j < _columns; j++)
        {
            _canMove[j] = data.Hessian is not null || (data.Lower[j] != data.Upper[j] && (_entryCounts[j] > 0 || !T.IsFinite(CheapestBound(j))));
        }

        for (int i = 0; i < data.Rows; i++)
        {
            _canMove[_columns + i] = T.IsFinite(data.RowLower[i]) || T.IsFinite(data.RowUpper[i]);
        }

        _returns.AsSpan().Clear();
        (_lastPricing, _lastRevision, _isRevised, IsOutdated, Saving) = (0, 0, false, false, 1);
        bool changed = !_canMove.AsSpan().SequenceEqual(_kept);
        _canMove.CopyTo(_kept, 0);
        return changed;
    }

    /// <summary>Gives the entries that <see cref="Reset"/> left out their optimal values.</summary>
    public void Settle(Span<T> z)
    {
        for (int i = 0; _canMove.AsSpan(i).IndexOf(false) is >= 0 and int skipped; i++)
        {
            i += skipped;
            z[i] = i < _columns ? CheapestBound(i) : T.Zero;
        }
    }

    /// <summary>What the resting variables add to each row; empty if they are all 0.</summary>
    [MethodImpl(Compile.Hot)]
    public ReadOnlySpan<T> RestingActivity(ReadOnlySpan<T> x)
    {
        Span<T> scratch = spare;
        bool any = false;
        for (int j = 0; j < x.Length; j++)
        {
            scratch[j] = _kept[j] ? T.Zero : x[j];
            any |= scratch[j] != T.Zero;
        }

        if (any)
        {
            data.Matrix.Multiply(scratch[.._columns], scratch[_columns..], context.Team);
        }

        return any ? scratch[_columns..] : default;
    }

    public bool IsPricingDue(long steps) => _isRevised && steps - _lastPricing >= PricingInterval * Saving;

    /// <summary>Whether the step that the resting entries are denied is longer than the set's own.</summary>
    [MethodImpl(Compile.Hot)]
    public bool NeglectsMoreThan(double error, ReadOnlySpan<T> z, double weight, long steps)
    {
        Price(z, steps);
        ReadOnlySpan<T> firmness = Firmness;
        double squares = 0;
        for (int i = 0; i < firmness.Length; i++)
        {
            if (firmness[i] < T.Zero && !_kept[i] && _canMove[i])
            {
                double push = firmness[i].ToDouble() * scaling.Scales[i];
                squares += push * push * (i < _columns ? 1 / weight : weight);
            }
        }

        return IsOutdated = squares > error * error;
    }

    /// <summary>Chooses the set anew at a restart, if that is needed or worth its cost. Says whether the set changed.</summary>
    public bool Revise(ReadOnlySpan<T> z, ReadOnlySpan<T> earlier, long steps)
    {
        if (data.Hessian is not null || (!IsOutdated && steps - _lastRevision < RevisionInterval))
        {
            return false;
        }

        if (_lastPricing != steps)
        {
            Price(z, steps);
        }

        // The first revision only records the gradient, whose changes say how firm is firm enough.
        bool hasHistory = _lastRevision > 0;
        bool mustChange = hasHistory && (IsOutdated | Propose(z, earlier, 0, _columns) | Propose(z, earlier, _columns, z.Length));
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

    [MethodImpl(Compile.Hot)]
    private static int[] CountEntries(CsrMatrix<T> matrix)
    {
        int[] counts = new int[matrix.Columns + matrix.Rows];
        foreach (int column in matrix.ColumnIndices)
        {
            counts[column]++;
        }

        for (int row = 0; row < matrix.Rows; row++)
        {
            counts[matrix.Columns + row] = matrix.RowStarts[row + 1] - matrix.RowStarts[row];
        }

        return counts;
    }

    private T CheapestBound(int j) => data.Costs[j] < T.Zero ? data.Upper[j] : data.Lower[j];

    /// <summary>Firmness is 0 for an entry that is not at rest, and negative for one that is but would move.</summary>
    [MethodImpl(Compile.Hot)]
    private void Price(ReadOnlySpan<T> z, long steps)
    {
        _lastPricing = steps;
        Span<T> gradient = Gradient, firmness = Firmness;
        Elementwise.Scale(data.CostWeight, data.Costs, gradient[.._columns], context.Team);
        data.Matrix.MultiplyTransposed(T.One, z[_columns..], T.One, gradient[.._columns], context.Team);
        data.Matrix.Multiply(z[.._columns], gradient[_columns..], context.Team);
        context.OperatorProducts += 2;

        ReadOnlySpan<T> lower = data.Lower, upper = data.Upper, rowLower = data.RowLower, rowUpper = data.RowUpper;
        for (int j = 0; j < lower.Length; j++)
        {
            firmness[j] = z[j] == lower[j] ? gradient[j] : z[j] == upper[j] ? -gradient[j] : T.Zero;
        }

        for (int row = 0, i = _columns; row < rowLower.Length; row++, i++)
        {
            firmness[i] = z[i] == T.Zero ? T.MinNative(gradient[i] - rowLower[row], rowUpper[row] - gradient[i]) : T.Zero;
        }
    }

    /// <summary>
    /// Proposes the set for the variables or for the rows, and says whether a resting one would move. An entry may rest if
    /// it has not moved, and is firmer than its gradient's last change plus the typical one. One that had to come back twice
    /// stays for good, so the set changes only finitely often.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private bool Propose(ReadOnlySpan<T> z, ReadOnlySpan<T> earlier, int first, int end)
    {
        ReadOnlySpan<T> gradient = Gradient, lastGradient = _lastGradient, firmness = Firmness;
        ReadOnlySpan<double> scales = scaling.Scales;
        double squares = 0;
        for (int i = first; i < end; i++)
        {
            double change = (gradient[i] - lastGradient[i]).ToDouble() * scales[i];
            squares += change * change;
        }

        double typical = Math.Sqrt(squares / Math.Max(1, end - first));
        bool wouldMove = false;
        for (int i = first; i < end; i++)
        {
            if (firmness[i] < T.Zero && !_kept[i] && _canMove[i])
            {
                wouldMove = true;
                _returns[i]++;
            }

            double margin = (firmness[i].ToDouble() - T.Abs(gradient[i] - lastGradient[i]).ToDouble()) * scales[i];
            _proposed[i] = _canMove[i] & ((_returns[i] >= 2) | (z[i] != earlier[i]) | (margin <= typical));
        }

        return wouldMove;
    }

    [MethodImpl(Compile.Hot)]
    private double SavingOf(ReadOnlySpan<bool> kept)
    {
        // In units of one entry of one product.
        const double StepCost = 4, FixedCost = 200;
        double entries = Math.Max(1, data.Matrix.EntryCount);
        double keptEntries = KeptEntries(kept, 0, _columns) * KeptEntries(kept, _columns, kept.Length) / entries;
        return ((2 * entries) + (StepCost * kept.Length) + FixedCost) / ((2 * keptEntries) + (StepCost * kept.Count(true)) + FixedCost);
    }

    [MethodImpl(Compile.Hot)]
    private double KeptEntries(ReadOnlySpan<bool> kept, int first, int end)
    {
        long sum = 0;
        for (int i = first; i < end; i++)
        {
            sum += _entryCounts[i] * (kept[i] ? 1 : 0);
        }

        return sum;
    }
}
