using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// The numbers of P A P' = L D L', found left-looking and without pivoting: each thin column, and then each panel, takes the
/// updates of those before it and is divided by its pivots. Every entry gets its updates in the pattern's order, so neither
/// threads nor pauses change a bit. Only the constructor and the read-out allocate.
/// </summary>
internal sealed unsafe partial class LdlNumeric<T> : IPivoting<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The pattern's sparse columns, then D, then a spare place.</summary>
    private readonly T[] _values;

    private readonly T[] _reciprocals, _vector;

    /// <summary>Each diagonal entry's magnitude before elimination, with the sign that its pivot should have.</summary>
    private readonly T[] _scales;

    /// <summary>Where each row is in the column or panel at hand.</summary>
    private readonly int[] _offsets;

    private readonly int[] _panelStarts;

    /// <summary>The panels, and after them a vector as high as any. A pinned array would be slow to allocate.</summary>
    private readonly T[] _dense;

    /// <summary>What aligned the panels when they were begun. If the array moves later, only a little speed is lost.</summary>
    private int _alignment;

    private PivotRule _rule;
    private Stage _stage;

    /// <summary>The next column to assemble, the panel at hand, and its next update.</summary>
    private int _column, _panel, _update;

    /// <param name="pattern">The analysis.</param>
    /// <param name="negativeRows">For each row of the matrix, whether its pivot should be negative. Empty if none should.</param>
    public LdlNumeric(LdlPattern pattern, ReadOnlySpan<bool> negativeRows = default)
    {
        Guard.FloatOrDouble<T>();
        Pattern = pattern;
        int size = pattern.Size, tallest = 0;
        _values = GC.AllocateUninitializedArray<T>(pattern.Rows.Length + size + 1);
        _reciprocals = GC.AllocateUninitializedArray<T>(size);
        _vector = GC.AllocateUninitializedArray<T>(size);
        _scales = GC.AllocateUninitializedArray<T>(size);
        _offsets = GC.AllocateUninitializedArray<int>(size);
        _panelStarts = new int[pattern.Panels.Length + 1];
        for (int panel = 0; panel < pattern.Panels.Length; panel++)
        {
            LdlPattern.PanelShape shape = pattern.Panels[panel];
            _panelStarts[panel + 1] = checked(_panelStarts[panel] + new Panel<T>(null, shape.Height, shape.Width).Length);
            tallest = Math.Max(tallest, shape.Height);
        }

        _dense = tallest == 0 ? [] : GC.AllocateUninitializedArray<T>(checked(_panelStarts[^1] + tallest + (2 * Panel<T>.Lanes)));
        SetSigns(negativeRows);
    }

    private enum Stage
    {
        Empty,
        ThinColumns,
        Assembling,
        Updating,
        Finished,
    }

    public LdlPattern Pattern { get; }

    public bool IsFinished => _stage == Stage.Finished;

    /// <summary>The pivots replaced since <see cref="Begin"/>.</summary>
    public int ReplacedCount { get; private set; }

    /// <summary>The first of them in the order of elimination, as a row of the matrix, or -1. Under a floor, an overflow goes first.</summary>
    public int FirstReplacedRow { get; private set; } = -1;

    /// <summary>What that pivot was.</summary>
    public double FirstReplacedPivot { get; private set; }

    /// <summary>The magnitude that it had to exceed.</summary>
    public double FirstReplacedLimit { get; private set; }

    /// <summary>The counted work since <see cref="Begin"/>.</summary>
    public long Work { get; private set; }

    private Span<T> Diagonal => _values.AsSpan(Pattern.Rows.Length, Pattern.Size);

    /// <summary>Valid only while the caller pins the array.</summary>
    private T* Dense => (T*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(_dense)) + _alignment;

    /// <summary>Starts a factorisation, abandoning any other. The spans are not needed afterwards.</summary>
    /// <param name="values">The matrix's values, in the order of the analysed pattern.</param>
    /// <param name="extraDiagonal">Added to the diagonal, by the matrix's rows. It may be empty.</param>
    /// <param name="rule">Which pivots to replace. The default drops a row whose pivot is 0 or of the wrong sign.</param>
    [MethodImpl(Compile.Hot)]
    public void Begin(ReadOnlySpan<T> values, ReadOnlySpan<T> extraDiagonal = default, PivotRule rule = default)
    {
        int[] destinations = Pattern.Destinations, order = Pattern.Order;
        Guard.Length(values, destinations.Length);
        Guard.Length(extraDiagonal, extraDiagonal.IsEmpty ? 0 : order.Length);
        T[] scales = _scales;
        _values.AsSpan().Clear();
        fixed (T* own = _values, given = values)
        {
            for (int entry = 0; entry < destinations.Length; entry++)
            {
                own[destinations[entry]] = given[entry];
            }
        }

        Span<T> diagonal = Diagonal;
        for (int column = 0; column < diagonal.Length; column++)
        {
            diagonal[column] += extraDiagonal.IsEmpty ? T.Zero : extraDiagonal[order[column]];
            scales[column] = T.CopySign(diagonal[column], scales[column]);
        }

        _alignment -= (int)((nuint)Dense / (nuint)sizeof(T) % (nuint)Panel<T>.Lanes);
        _alignment &= Panel<T>.Lanes - 1;
        _rule = rule;
        _stage = Stage.ThinColumns;
        _column = _panel = _update = ReplacedCount = 0;
        FirstReplacedRow = -1;
        FirstReplacedPivot = FirstReplacedLimit = 0;
        Work = destinations.Length;
    }

    /// <summary>Does about this much counted work, and at least one step. Says whether the factor is finished.</summary>
    [MethodImpl(Compile.Hot)]
    public bool Continue(long work, WorkerTeam? team = null)
    {
        if (_stage == Stage.Empty)
        {
            throw new InvalidOperationException("No factorisation has begun.");
        }

        long stop = Work + Math.Clamp(work, 1, long.MaxValue - Work);
        fixed (T* pinned = _dense)
        {
            while (_stage != Stage.Finished && Work < stop)
            {
                Step(stop, team);
            }
        }

        return IsFinished;
    }

    /// <summary>A panel holds only what earlier panels took from its diagonal. The rest is in D.</summary>
    [MethodImpl(Compile.Hot)]
    T IPivoting<T>.Invert(int column, T diagonal)
    {
        ref T pivot = ref _values[Pattern.Rows.Length + column];
        pivot += diagonal;
        return Invert(column, ref pivot);
    }

    [MethodImpl(Compile.Inline)]
    private T Invert(int column, ref T pivot)
    {
        double scale = _scales[column].ToDouble(), signed = double.CopySign(1, scale) * pivot.ToDouble();
        double limit = double.MaxNative(_rule.Threshold * Math.Abs(scale), _rule.Floor);
        T reciprocal = T.One / pivot;
        return signed > limit && T.IsFinite(pivot * reciprocal) ? reciprocal : Replace(column, ref pivot, limit);
    }

    private T Replace(int column, ref T pivot, double limit)
    {
        // Under a floor the caller goes on past small pivots, and one of those must not hide a later overflow.
        if (ReplacedCount++ == 0 || (_rule.Floor > 0 && !T.IsFinite(pivot) && double.IsFinite(FirstReplacedPivot)))
        {
            FirstReplacedRow = Pattern.Order[column];
            FirstReplacedPivot = pivot.ToDouble();
            FirstReplacedLimit = limit;
        }

        T magnitude = Math.Max(_rule.Replacement * Math.Abs(_scales[column].ToDouble()), _rule.Floor).To<T>();
        pivot = T.IsNormal(magnitude) ? T.CopySign(magnitude, _scales[column]) : T.Zero;
        return pivot == T.Zero ? T.Zero : T.One / pivot;
    }

    [MethodImpl(Compile.Hot)]
    private void SetSigns(ReadOnlySpan<bool> negativeRows)
    {
        Guard.Length(negativeRows, negativeRows.IsEmpty ? 0 : Pattern.Size);
        for (int column = 0; column < _scales.Length; column++)
        {
            _scales[column] = (negativeRows.IsEmpty ? 1.0 : 1 - (2 * (negativeRows[Pattern.Order[column]] ? 1 : 0))).To<T>();
        }
    }

    [MethodImpl(Compile.Inline)]
    private Panel<T> PanelAt(int panel) => new(Dense + _panelStarts[panel], Pattern.Panels[panel].Height, Pattern.Panels[panel].Width);

    private void RequireFinished()
    {
        if (!IsFinished)
        {
            throw new InvalidOperationException("The factorisation has not finished.");
        }
    }
}
