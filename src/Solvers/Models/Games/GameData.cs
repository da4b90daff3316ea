namespace HpcSaddle.Solvers;

/// <summary>
/// A solver's own copies of a game's payoffs: the exact ones for the certificate, and for the method the game that the
/// <see cref="Stakes"/> allow, with a range of about 1, so that no shift, scale or blunder costs it any digits.
/// </summary>
internal sealed class GameData<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Rounding a payoff to float moves it by 6e-8 of its distance from the middle.
    private const double FloatTolerance = 5e-7, FloatReach = 8;

    private readonly SolveContext _context;
    private readonly int[] _columnCounts;
    private double _mean;

    public GameData(StoredMatrix<T> payoffs, SolveContext context)
    {
        (Rows, Columns, _context) = (payoffs.Rows, payoffs.Columns, context);
        Stakes = new(Columns + Rows, maximizer: Columns..);
        _columnCounts = new int[Columns];
        if (payoffs is CsrMatrix<T> sparse)
        {
            (Exact, Working) = (sparse.Copy<double>(context.Cancellation), sparse.Copy<T>(context.Cancellation));
        }
        else
        {
            Exact = new DenseMatrix<double>(Rows, Columns, zeroed: false);
            Working = new DensePayoffs<T>(this);
        }

        Assign(new RowView<T>(payoffs).Values);
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>Its strategies are laid out like z: the columns, and then the rows.</summary>
    public Stakes Stakes { get; }

    /// <summary>The payoffs less <see cref="Shift"/>.</summary>
    public StoredMatrix<double> Exact { get; }

    public LinearOperator<T> Working { get; }

    /// <summary>The centre of the stakes, unless some payoff is not stored or subtracting could overflow; then 0.</summary>
    public double Shift { get; private set; }

    /// <summary>A guess at the value of <see cref="Exact"/>, which is 0 in the method's units.</summary>
    public double Middle { get; private set; }

    /// <summary>A better guess for <see cref="Pose"/> than the mean payoff, once a run has found one.</summary>
    public double? Value { get; set; }

    /// <summary>The power of two that takes the payoffs to the method's units.</summary>
    public double Scale { get; private set; }

    /// <summary>Whether the method's payoffs may be rounded to float without putting the tolerance out of reach.</summary>
    public bool FitsFloat { get; private set; }

    /// <summary>
    /// Whether the method's products round to float about <see cref="Middle"/>, so that a poor guess costs it digits.
    /// </summary>
    public bool NeedsGoodMiddle => IsFull && (FitsFloat || typeof(T) == typeof(float));

    private bool IsFull => Exact.EntryCount == (long)Rows * Columns;

    /// <summary>Takes finite payoffs.</summary>
    public void Assign(ReadOnlySpan<T> payoffs)
    {
        RowView<double> rows = new(Exact);
        Pieces.Convert(payoffs, rows.Values, _context.Cancellation);
        FindWorst(rows);
        (double least, double maximin) = Reduction.Range<double>(Stakes.Worst[Columns..]);
        (double minimax, double most) = Reduction.Range<double>(Stakes.Worst[..Columns]);
        Stakes.Begin(maximin, minimax, least, most);
        Shift = IsFull && double.IsFinite(most - least) ? Stakes.Centre : 0;
        MeasureAndShift(rows);
        Stakes.End();
        Value = null;
        Stakes.Narrow(mayBar: Working is DensePayoffs<T> || _context.Options.Method is null or PdhgMethod);
        Pose(_context.Cancellation);
    }

    /// <summary>Makes <see cref="Working"/> the game that the stakes allow.</summary>
    [MethodImpl(Compile.Hot)]
    public void Pose(CancellationToken cancellation = default)
    {
        double halfRange = (0.5 * Stakes.Most) - (0.5 * Stakes.Least);
        halfRange = Stakes.BarsAny ? Math.Max(halfRange, Stakes.HalfWidth) : halfRange;
        Scale = halfRange == 0 ? 1 : Math.ScaleB(1, -Math.Clamp(Math.ILogB(halfRange), -1000, 1000));
        Middle = Value ?? Math.Clamp(_mean, Stakes.Maximin, Stakes.Minimax) - Shift;
        SolverOptions options = _context.Options;
        FitsFloat = options.Method is null && options.Tolerance >= FloatTolerance
            && halfRange * FloatTolerance <= 2 * FloatReach * Stakes.HalfQuartile * options.Tolerance;

        (Working as DensePayoffs<T>)?.Select(default, default, cancellation);
        RowView<double> rows = new(Exact);
        Span<T> sparse = Working is CsrMatrix<T> matrix ? matrix.WritableValues : default;
        double offset = IsFull ? Middle : 0;
        for (int i = 0; i < Rows && (Stakes.BarsAny || !sparse.IsEmpty); i++)
        {
            cancellation.ThrowIfCancellationRequested();
            ReadOnlySpan<double> entries = rows.Entries(i);
            for (int k = 0; k < entries.Length; k++)
            {
                bool isBarred = Stakes.BarsAny && (Stakes.Bars(Columns + i) || Stakes.Bars(rows.Column(i, k)));
                if (isBarred)
                {
                    Stakes.NoteOutcome(Columns + i, rows.Column(i, k), entries[k] + Shift, chance: 1);
                }

                if (!sparse.IsEmpty)
                {
                    sparse[rows.Start(i) + k] = isBarred ? T.Zero : (Scale * (entries[k] - offset)).To<T>();
                }
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void FindWorst(RowView<double> rows)
    {
        Span<double> worst = Stakes.Worst;
        worst[..Columns].Fill(double.NegativeInfinity);
        Span<int> counts = _columnCounts;
        counts.Clear();
        int fullRows = 0;
        for (int i = 0; i < Rows; i++)
        {
            _context.Cancellation.ThrowIfCancellationRequested();
            ReadOnlySpan<double> entries = rows.Entries(i);
            worst[Columns + i] = Math.Min(Reduction.Range(entries).Min, entries.Length < Columns ? 0 : double.PositiveInfinity);
            if (entries.Length == Columns)
            {
                for (int j = 0; j < entries.Length; j++)
                {
                    worst[j] = double.MaxNative(worst[j], entries[j]);
                }

                fullRows++;
                continue;
            }

            for (int k = 0; k < entries.Length; k++)
            {
                int j = rows.Column(i, k);
                worst[j] = double.MaxNative(worst[j], entries[k]);
                counts[j]++;
            }
        }

        for (int j = 0; j < Columns; j++)
        {
            worst[j] = fullRows + counts[j] < Rows ? Math.Max(worst[j], 0) : worst[j];
        }
    }

    [MethodImpl(Compile.Hot)]
    private void MeasureAndShift(RowView<double> rows)
    {
        const int Chunk = 512;
        Span<double> spare = stackalloc double[Math.Min(Chunk, rows.Values.Length)];
        SizeCounts distances = Stakes.Distances;
        double maximin = Stakes.Maximin, previous = maximin;
        distances.AddHalfDistance(IsFull ? maximin : 0, maximin);
        _mean = 0;
        for (Span<double> rest = rows.Values; !rest.IsEmpty; rest = rest[spare.Length..])
        {
            _context.Cancellation.ThrowIfCancellationRequested();
            spare = spare[..Math.Min(Chunk, rest.Length)];
            Span<double> payoffs = rest[..spare.Length];
            distances.AddHalfDistances(payoffs, maximin, previous);
            previous = payoffs[^1];
            Projection.Box(payoffs, maximin, Stakes.Minimax, spare);
            Elementwise.Scale(1.0 / Rows / Columns, spare, spare);
            _mean += Reduction.Sum<double>(spare);
            Elementwise.Scale(1, payoffs, payoffs, b: -Shift);
        }
    }
}
