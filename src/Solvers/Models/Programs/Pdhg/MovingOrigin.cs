namespace HpcSaddle.Solvers;

/// <summary>
/// Lets PDHG work on the distance from the epoch's start, which is kept in double: iterative refinement. The rounding of a step
/// then shrinks with that distance. Without it, in float or beside a huge variable, the rounding of large entries drowns small ones.
/// </summary>
internal sealed class MovingOrigin<T>(ProgramData<T> data, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // In double, a variable this many times the typical one has a rounding that common tolerances notice.
    private const double Huge = 1e8;

    private readonly int _columns = data.Columns;

    // Laid out like z: the origin, and the last proposal with all its digits.
    private readonly Buffer<double> _origin = new(data.Columns + data.Rows, zeroed: false);
    private readonly Buffer<double> _proposal = new(data.Columns + data.Rows, zeroed: false);
    private readonly Buffer<T> _idle = new(data.Rows, zeroed: false);
    private int _rowCount;

    /// <summary>Whether it has moved in this run.</summary>
    public bool HasMoved { get; private set; }

    /// <summary>The working set's y = 0, as seen from the origin; empty until that has moved.</summary>
    public ReadOnlySpan<T> Idle => _idle[..(HasMoved ? _rowCount : 0)];

    public void Forget() => HasMoved = false;

    public bool IsNeededAt(ReadOnlySpan<T> z) =>
        HasMoved || typeof(T) != typeof(double)
        || TypicalSizes.Largest(z[.._columns], data.EvenScales, data.Spread.Columns) > Huge * data.Typical.Point;

    /// <summary>Moves to z, and states the working set's costs and bounds as seen from there.</summary>
    [MethodImpl(Compile.Hot)]
    public void MoveTo(
        ReadOnlySpan<T> z, SortedSubmatrix<T> set, Span<T> costs, SortedBounds<T> columns, SortedBounds<T> rows, Span<double> scratch)
    {
        for (int i = 0; i < z.Length; i++)
        {
            _origin[i] = _proposal[i] = HasMoved && _proposal[i].To<T>() == z[i] ? _proposal[i] : z[i].ToDouble();
        }

        HasMoved = true;
        Span<double> x = _origin[.._columns], y = _origin[_columns..], gradient = scratch[.._columns], activities = scratch[_columns..];
        Elementwise.Convert<T, double>(data.Costs, gradient);
        data.HessianCopy?.Exact.Multiply(1, x, 1, gradient, context.Team);
        data.Spread.MultiplyTransposed(data.MatrixCopy.Exact, 1, y, context.SeeksFeasibility ? 0 : 1, gradient, context.Team);
        data.Spread.Multiply(data.MatrixCopy.Exact, x, activities, context.Team);
        context.OperatorProducts += 2;
        Permutation.Gather(gradient, set.ColumnOrder, costs);
        columns.Gather<double>(data.Lower, data.Upper, x, set.ColumnOrder);
        rows.Gather<double>(data.RowLower, data.RowUpper, activities, set.RowOrder);
        _rowCount = set.RowOrder.Length;
        Permutation.Gather(y, set.RowOrder, _idle[.._rowCount]);
        Elementwise.Scale(-T.One, Idle, _idle[.._rowCount]);
    }

    /// <summary>Turns a step's proposals from distances into points. One that rests on a bound gets that bound to the last bit.</summary>
    [MethodImpl(Compile.Hot)]
    public void AddTo(Span<T> x, Span<T> y, SortedSubmatrix<T> set, SortedBounds<T> columns)
    {
        ReadOnlySpan<int> order = set.ColumnOrder;
        ReadOnlySpan<T> toLower = columns.Lower.Values, toUpper = columns.Upper.Values, lower = data.Lower, upper = data.Upper, idle = Idle;
        for (int k = 0; k < order.Length; k++)
        {
            int j = order[k];
            _proposal[j] = x[k] == toLower[k] ? lower[j].ToDouble() : x[k] == toUpper[k] ? upper[j].ToDouble() : _origin[j] + x[k].ToDouble();
            x[k] = _proposal[j].To<T>();
        }

        order = set.RowOrder;
        for (int k = 0; k < order.Length; k++)
        {
            int i = _columns + order[k];
            _proposal[i] = y[k] == idle[k] ? 0 : _origin[i] + y[k].ToDouble();
            y[k] = _proposal[i].To<T>();
        }
    }
}
