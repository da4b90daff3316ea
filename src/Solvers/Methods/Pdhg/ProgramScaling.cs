namespace HpcSaddle.Solvers;

/// <summary>
/// The row and column scales of a program, and the norm of its scaled working set. The evening passes see the whole matrix;
/// the last pass sees only the working set, which is what lengthens the steps as that shrinks.
/// </summary>
internal sealed class ProgramScaling<T>(ProgramData<T> data, SortedSubmatrix<T> matrix, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly double[] _evenRows = new double[data.Rows], _evenColumns = new double[data.Columns];
    private readonly double[] _rows = new double[data.Rows], _columns = new double[data.Columns], _scratch = new double[2 * data.Columns];
    private readonly Scaled _scaled = new(matrix, data.Rows, data.Columns);
    private readonly NormEstimator<T> _estimator = new(data.Rows, data.Columns);

    public ReadOnlySpan<double> Rows => _rows;

    public ReadOnlySpan<double> Columns => _columns;

    public double Norm { get; private set; }

    /// <summary>steps[k] = step scales[order[k]]^2.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Steps(ReadOnlySpan<double> scales, ReadOnlySpan<int> order, double step, Span<T> steps)
    {
        for (int k = 0; k < order.Length; k++)
        {
            steps[k] = (step * scales[order[k]] * scales[order[k]]).To<T>();
        }
    }

    /// <summary>The distance between two points in the scaled variables.</summary>
    [MethodImpl(Compile.Hot)]
    public static double Distance(ReadOnlySpan<T> from, ReadOnlySpan<T> to, ReadOnlySpan<double> scales)
    {
        double squares = 0;
        for (int i = 0; i < from.Length; i++)
        {
            double move = (to[i] - from[i]).ToDouble() / scales[i];
            squares += move * move;
        }

        return Math.Sqrt(squares);
    }

    /// <summary>Evens out the whole matrix, after its values changed.</summary>
    public void Even()
    {
        _evenRows.AsSpan().Fill(1);
        _evenColumns.AsSpan().Fill(1);
        Equilibration.Even(data.Matrix, _evenRows, _evenColumns, _scratch, context.Cancellation);
    }

    /// <summary>Finishes the scales for the working set just packed, and estimates its norm.</summary>
    public void Fit(ReadOnlySpan<bool> rows, ReadOnlySpan<bool> columns)
    {
        Choose(rows, _evenRows, default, _rows);
        Choose(columns, _evenColumns, default, _columns);
        Equilibration.Bound(data.Matrix, _rows, _columns, _scratch, context.Cancellation);
        Choose(rows, _rows, _evenRows, _rows);
        Choose(columns, _columns, _evenColumns, _columns);
        _scaled.Load(_rows, _columns);
        double norm = context.Norm(_estimator, _scaled);
        Norm = norm > 0 ? Math.Min(norm, 1) : 1;
    }

    /// <summary>The size of the scaled costs over that of the scaled row bounds: a guess at |y| / |x|.</summary>
    [MethodImpl(Compile.Hot)]
    public double NaturalWeight(ReadOnlySpan<T> costs, SortedBounds<T> rowBounds)
    {
        double costSquares = 0, boundSquares = 0;
        for (int k = 0; k < costs.Length; k++)
        {
            double cost = costs[k].ToDouble() * _columns[matrix.ColumnOrder[k]];
            costSquares += cost * cost;
        }

        ReadOnlySpan<T> lower = rowBounds.Lower.Values, upper = rowBounds.Upper.Values;
        for (int k = 0; k < lower.Length; k++)
        {
            double bound = ProgramData<T>.LargerFiniteBound(lower[k], upper[k]) * _rows[matrix.RowOrder[k]];
            boundSquares += bound * bound;
        }

        double weight = Math.Sqrt((costSquares > 0 ? costSquares : 1) / (boundSquares > 0 ? boundSquares : 1));
        return double.IsNormal(weight) ? weight : 1;
    }

    [MethodImpl(Compile.Hot)]
    private static void Choose(ReadOnlySpan<bool> kept, ReadOnlySpan<double> ifKept, ReadOnlySpan<double> otherwise, Span<double> result)
    {
        for (int i = 0; i < kept.Length; i++)
        {
            result[i] = kept[i] ? ifKept[i] : otherwise.IsEmpty ? 0 : otherwise[i];
        }
    }

    /// <summary>The working set with its scales applied.</summary>
    private sealed class Scaled(SortedSubmatrix<T> matrix, int rows, int columns) : LinearOperator<T>(0, 0)
    {
        private readonly Buffer<T> _rowScales = new(rows), _columnScales = new(columns), _input = new(Math.Max(rows, columns));

        [MethodImpl(Compile.Hot)]
        public void Load(ReadOnlySpan<double> rowScales, ReadOnlySpan<double> columnScales)
        {
            (Rows, Columns) = (matrix.Rows, matrix.Columns);
            for (int k = 0; k < Rows; k++)
            {
                _rowScales[k] = rowScales[matrix.RowOrder[k]].To<T>();
            }

            for (int k = 0; k < Columns; k++)
            {
                _columnScales[k] = columnScales[matrix.ColumnOrder[k]].To<T>();
            }
        }

        protected override void MultiplyCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team)
        {
            Elementwise.Multiply(x, _columnScales[..Columns], _input[..Columns], team);
            matrix.Multiply(_input[..Columns], y, team);
            Elementwise.Multiply(y, _rowScales[..Rows], y, team);
        }

        protected override void MultiplyTransposedCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team)
        {
            Elementwise.Multiply(x, _rowScales[..Rows], _input[..Rows], team);
            matrix.MultiplyTransposed(_input[..Rows], y, team);
            Elementwise.Multiply(y, _columnScales[..Columns], y, team);
        }
    }
}
