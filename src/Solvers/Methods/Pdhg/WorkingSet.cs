namespace HpcSaddle.Solvers;

/// <summary>
/// The rows and variables of a program that PDHG iterates on. A variable that its reduced cost presses firmly against a
/// bound, and a row with room to spare and no multiplier, would not move anyway, so they rest outside the set. They are
/// priced now and then, and come back when they would move. The certificate is always that of the whole program.
/// </summary>
internal sealed class WorkingSet<T>(ProgramData<T> data, ProgramScaling<T> scaling, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int _columns = data.Columns;

    // Variables first and then rows, as in z.
    private readonly bool[] _kept = new bool[data.Columns + data.Rows], _proposed = new bool[data.Columns + data.Rows];
    private readonly byte[] _returns = new byte[data.Columns + data.Rows];

    // How firmly each rests, in scaled units: negative if it would move. And its gradient at the last revision.
    private readonly Buffer<T> _gradient = new(data.Columns + data.Rows), _lastGradient = new(data.Columns + data.Rows);
    private readonly int[] _sizes = Sizes(data.Matrix);
    private long _lastPricing, _lastRevision;
    private bool _isOutdated, _hasHistory, _isReduced;

    public ReadOnlySpan<bool> Columns => _kept.AsSpan(0, _columns);

    public ReadOnlySpan<bool> Rows => _kept.AsSpan(_columns);

    /// <summary>The cost of an iteration on the whole program over that of one on the set.</summary>
    public double Reduction { get; private set; } = 1;

    /// <summary>Takes in everything that can move at all. Says whether that changed the set.</summary>
    [MethodImpl(Compile.Hot)]
    public bool Reset()
    {
        bool changed = false;
        for (int i = 0; i < _kept.Length; i++)
        {
            bool kept = CanMove(i);
            changed |= kept != _kept[i];
            _kept[i] = kept;
        }

        _returns.AsSpan().Clear();
        (_lastPricing, _lastRevision, _isOutdated, _hasHistory, _isReduced, Reduction) = (0, 0, false, false, false, 1);
        return changed;
    }

    /// <summary>Gives the rows that cannot bind their multiplier of 0. Fixed variables are at their value already.</summary>
    public void Settle(Span<T> z)
    {
        for (int i = _columns; i < z.Length; i++)
        {
            z[i] = _kept[i] ? z[i] : T.Zero;
        }
    }

    /// <summary>What the resting variables add to each row; empty if they are all 0.</summary>
    [MethodImpl(Compile.Hot)]
    public ReadOnlySpan<T> RestingActivity(ReadOnlySpan<T> x, Span<T> scratch)
    {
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

    public bool IsPricingDue(long steps) => _isReduced && steps - _lastPricing >= Tune.Price * 3 * Reduction;

    /// <summary>Whether the step that the resting entries are denied is longer than the set's own.</summary>
    [MethodImpl(Compile.Hot)]
    public bool NeglectsMoreThan(double error, ReadOnlySpan<T> z, double weight, long steps)
    {
        Price(z, steps);
        double squares = 0;
        for (int i = 0; i < _kept.Length; i++)
        {
            double push = _kept[i] ? 0 : Math.Min(0, Firmness(i, z[i], _gradient[i]));
            squares += push * push * (i < _columns ? 1 / weight : weight);
        }

        return _isOutdated = squares > Tune.Out * error * error;
    }

    /// <summary>Chooses the set anew at a restart, if that is worth its cost. Says whether the set changed.</summary>
    [MethodImpl(Compile.Hot)]
    public bool Revise(ReadOnlySpan<T> z, ReadOnlySpan<T> epochStart, long steps)
    {
        if (Tune.Ws == 0 || data.Hessian is not null || (!_isOutdated && steps - _lastRevision < Tune.Sel * (Tune.B > 0 ? Reduction : 1)))
        {
            return false;
        }

        if (_lastPricing != steps)
        {
            Price(z, steps);
        }

        bool hadHistory = _hasHistory, mustChange = _isOutdated;
        (_lastRevision, _hasHistory, _isOutdated) = (steps, true, false);
        if (hadHistory)
        {
            mustChange |= Propose(z, epochStart, 0, _columns);
            mustChange |= Propose(z, epochStart, _columns, _kept.Length);
        }

        _gradient.Span.CopyTo(_lastGradient);
        double reduction = hadHistory ? ReductionOf(_proposed) : 0;
        if (!mustChange && reduction * Tune.Drop < Reduction)
        {
            return false;
        }

        _proposed.CopyTo(_kept, 0);
        (Reduction, _isReduced) = (reduction, true);
        return true;
    }

    private static int[] Sizes(CsrMatrix<T> matrix)
    {
        int[] sizes = new int[matrix.Columns + matrix.Rows];
        foreach (int column in matrix.ColumnIndices)
        {
            sizes[column]++;
        }

        for (int row = 0; row < matrix.Rows; row++)
        {
            sizes[matrix.Columns + row] = matrix.RowStarts[row + 1] - matrix.RowStarts[row];
        }

        return sizes;
    }

    [MethodImpl(Compile.Inline)]
    private bool CanMove(int i) => i < _columns
        ? data.Lower[i] != data.Upper[i] || data.Hessian is not null
        : T.IsFinite(data.RowLower[i - _columns]) || T.IsFinite(data.RowUpper[i - _columns]);

    /// <summary>The reduced costs and the rows' activities.</summary>
    private void Price(ReadOnlySpan<T> z, long steps)
    {
        _lastPricing = steps;
        data.Costs.Span.CopyTo(_gradient);
        data.Matrix.MultiplyTransposed(T.One, z[_columns..], T.One, _gradient[.._columns], context.Team);
        data.Matrix.Multiply(z[.._columns], _gradient[_columns..], context.Team);
        context.OperatorProducts += 2;
    }

    [MethodImpl(Compile.Inline)]
    private double Scale(int i) => i < _columns ? scaling.Columns[i] : scaling.Rows[i - _columns];

    /// <summary>How much the scaled gradient would have to change for the entry to move; at most 0 if it is not at rest.</summary>
    [MethodImpl(Compile.Inline)]
    private double Firmness(int i, T value, T gradient)
    {
        T firmness = !CanMove(i) ? T.PositiveInfinity
            : i < _columns ? (value == data.Lower[i] ? gradient : value == data.Upper[i] ? -gradient : T.Zero)
            : value == T.Zero ? T.MinNative(gradient - data.RowLower[i - _columns], data.RowUpper[i - _columns] - gradient)
            : T.Zero;
        return firmness.ToDouble() * Scale(i);
    }

    /// <summary>Proposes the set for the variables or for the rows. Says whether a resting one would move.</summary>
    [MethodImpl(Compile.Hot)]
    private bool Propose(ReadOnlySpan<T> z, ReadOnlySpan<T> epochStart, int first, int end)
    {
        double squares = 0;
        for (int i = first; i < end; i++)
        {
            double change = (_gradient[i] - _lastGradient[i]).ToDouble() * Scale(i);
            squares += change * change;
        }

        double typical = Math.Sqrt(squares / Math.Max(1, end - first));
        bool wouldMove = false;
        for (int i = first; i < end; i++)
        {
            double firmness = Firmness(i, z[i], _gradient[i]);
            if (!_kept[i] && firmness < 0)
            {
                wouldMove = true;
                _returns[i]++;
            }

            double change = Math.Abs((_gradient[i] - _lastGradient[i]).ToDouble()) * Scale(i);
            _proposed[i] = CanMove(i) && (_returns[i] >= Tune.Ws || z[i] != epochStart[i] || firmness <= Tune.Margin * (Tune.C * typical + change));
        }

        return wouldMove;
    }

    [MethodImpl(Compile.Hot)]
    private double ReductionOf(ReadOnlySpan<bool> kept)
    {
        const int StepCost = 4;
        double columnEntries = 0, rowEntries = 0, count = 0;
        for (int i = 0; i < kept.Length; i++)
        {
            int size = kept[i] ? _sizes[i] : 0;
            (columnEntries, rowEntries) = i < _columns ? (columnEntries + size, rowEntries) : (columnEntries, rowEntries + size);
            count += kept[i] ? 1 : 0;
        }

        double entries = Math.Max(1, data.Matrix.EntryCount);
        return ((2 * entries) + (StepCost * kept.Length) + 200) / ((2 * columnEntries * rowEntries / entries) + (StepCost * count) + 200);
    }
}
