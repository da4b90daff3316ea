namespace HpcSaddle.Solvers;

/// <summary>
/// The working set of a program. A variable rests when its reduced cost presses it against a bound, and a row when it has
/// room to spare and no multiplier. A pricing lives in the spare vector and the scaling's scratch, until the end of its check.
/// </summary>
internal sealed class ProgramWorkingSet<T>(ProgramData<T> data, ProgramScaling<T> scaling, Buffer<T> spare, SolveContext context)
    : WorkingSet<T>(data.Columns, data.Rows, data.Spread)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int _columns = data.Columns;

    // Of the whole matrix, in each column and then in each row.
    private readonly long[] _entryCounts = CountEntries(data.Matrix, data.Spread);

    protected override Span<T> Gradient => MemoryMarshal.Cast<double, T>(scaling.Scratch)[..spare.Length];

    protected override Span<T> Firmness => spare;

    protected override ReadOnlySpan<double> Scales => scaling.Scales;

    protected override bool MayRest => data.Hessian is null;

    public override void Settle(Span<T> z)
    {
        for (int i = 0; Movable[i..].IndexOf(false) is >= 0 and int skipped; i++)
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
        ReadOnlySpan<bool> kept = Kept;

        // Few resting variables are away from 0, so this one branch is predictable.
        scratch[..x.Length].Clear();
        bool any = false;
        for (int j = 0; j < x.Length; j++)
        {
            if ((x[j] != T.Zero) & !kept[j])
            {
                scratch[j] = x[j];
                any = true;
            }
        }

        any = data.Spread.Columns.Any(any);
        if (any)
        {
            data.Spread.Multiply(data.Matrix, scratch[.._columns], scratch[_columns..], context.Team);
        }

        return any ? scratch[_columns..] : default;
    }

    /// <summary>All but free rows, fixed variables, and variables in no row whose best value is a bound. Q may need any variable.</summary>
    [MethodImpl(Compile.Hot)]
    protected override void FindMovable(Span<bool> movable)
    {
        for (int j = 0; j < _columns; j++)
        {
            movable[j] = data.Hessian is not null || (data.Lower[j] != data.Upper[j] && (_entryCounts[j] > 0 || !T.IsFinite(CheapestBound(j))));
        }

        for (int i = 0; i < data.Rows; i++)
        {
            movable[_columns + i] = T.IsFinite(data.RowLower[i]) || T.IsFinite(data.RowUpper[i]);
        }
    }

    [MethodImpl(Compile.Hot)]
    protected override void Price(ReadOnlySpan<T> z)
    {
        Span<T> gradient = Gradient, firmness = Firmness;
        Elementwise.Scale(context.SeeksFeasibility ? T.Zero : T.One, data.Costs, gradient[.._columns], context.Team);
        data.Spread.MultiplyTransposed(data.Matrix, T.One, z[_columns..], T.One, gradient[.._columns], context.Team);
        data.Spread.Multiply(data.Matrix, z[.._columns], gradient[_columns..], context.Team);
        context.OperatorProducts += 2;

        Pricing.OfVariables<T>(z[.._columns], gradient[.._columns], data.Lower, data.Upper, firmness[.._columns], context.Team);
        Pricing.OfRows<T>(z[_columns..], gradient[_columns..], data.RowLower, data.RowUpper, firmness[_columns..], context.Team);
    }

    [MethodImpl(Compile.Hot)]
    protected override double SavingOf(ReadOnlySpan<bool> kept)
    {
        // In units of one entry of one product.
        const double StepCost = 4, FixedCost = 200;
        (Spread rows, Spread columns) = data.Spread;
        double entries = Math.Max(1, rows.Sum(columns.Sum(data.Matrix.EntryCount)));
        double keptEntries = columns.Sum(KeptEntries(kept, 0, _columns)) * rows.Sum(KeptEntries(kept, _columns, kept.Length)) / entries;
        double lines = columns.Sum(_columns) + rows.Sum(data.Rows);
        double keptLines = columns.Sum(kept[.._columns].Count(true)) + rows.Sum(kept[_columns..].Count(true));
        return ((2 * entries) + (StepCost * lines) + FixedCost) / ((2 * keptEntries) + (StepCost * keptLines) + FixedCost);
    }

    [MethodImpl(Compile.Hot)]
    private static long[] CountEntries(CsrMatrix<T> matrix, MatrixSpread spread)
    {
        long[] counts = new long[matrix.Columns + matrix.Rows];
        foreach (int column in matrix.ColumnIndices)
        {
            counts[column]++;
        }

        for (int row = 0; row < matrix.Rows; row++)
        {
            counts[matrix.Columns + row] = matrix.RowStarts[row + 1] - matrix.RowStarts[row];
        }

        spread.Sum<long>(counts, matrix.Columns);
        return counts;
    }

    private T CheapestBound(int j) => data.Costs[j] < T.Zero ? data.Upper[j] : data.Lower[j];

    [MethodImpl(Compile.Hot)]
    private double KeptEntries(ReadOnlySpan<bool> kept, int first, int end)
    {
        ReadOnlySpan<long> counts = _entryCounts;
        long sum = 0;
        for (int i = first; i < end; i++)
        {
            sum += counts[i] * (kept[i] ? 1 : 0);
        }

        return sum;
    }
}
