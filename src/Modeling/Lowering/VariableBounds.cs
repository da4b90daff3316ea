namespace HpcSaddle.Modeling;

/// <summary>The bounds that rows of one variable give. Each side of each column is the tightest of its rows.</summary>
internal sealed class VariableBounds
{
    private readonly LinearRows _rows;
    private readonly int[] _taken, _lowerRows, _upperRows;
    private readonly bool[] _mayMove;

    public VariableBounds(LinearRows rows, int columns, Recipe recipe)
    {
        _rows = rows;
        SparseForm form = rows.Form;
        _taken = [.. Enumerable.Range(0, form.Rows).Where(row => form.Count(row) == 1 && form.Values[form.Starts[row]].IsFixed)];
        _mayMove = new bool[columns];
        foreach (int row in _taken)
        {
            rows.IsTaken[row] = true;
            _mayMove[Column(row)] |= !form.Offsets[row].IsFixed;
            if (!double.IsFinite(Coefficient(row)))
            {
                throw Recipe.NotFinite(LinearRows.Place);
            }
        }

        (Lower, Upper) = (new double[columns], new double[columns]);
        (_lowerRows, _upperRows) = (new int[columns], new int[columns]);
        Rebuild(recipe.Watch(Array.ConvertAll(_taken, row => form.Offsets[row]), LinearRows.Place, Rebuild, mayBeInfinite: true));
    }

    public event Action? Changed;

    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>A column whose bounds cannot both hold, or -1. Its bounds are given as 0, and no solve should be made.</summary>
    public int Crossed { get; private set; }

    /// <summary>Whether no parameter moves these columns' bounds, and all pass a test.</summary>
    public bool Are(int start, int length, Func<double, double, bool> test) =>
        Enumerable.Range(start, length).All(j => !_mayMove[j] && test(Lower[j], Upper[j]));

    public bool AreAbsent(int start, int length) => Are(start, length, (lower, upper) => double.IsInfinity(lower) && double.IsInfinity(upper));

    /// <summary>Reports the multiplier of the bound that holds a column against its reduced cost.</summary>
    public void Report(int column, double reducedCost, MultiplierSink sink)
    {
        if (reducedCost != 0 && (reducedCost > 0 ? _lowerRows : _upperRows)[column] is >= 0 and int row)
        {
            _rows.Report(row, -reducedCost / Coefficient(row), sink);
        }
    }

    public void ReportBoth(int column, MultiplierSink sink)
    {
        Report(column, 1, sink);
        Report(column, -1, sink);
    }

    private int Column(int row) => _rows.Form.Columns[_rows.Form.Starts[row]];

    private double Coefficient(int row) => _rows.Form.Values[_rows.Form.Starts[row]].Factor;

    private void Rebuild(double[] offsets)
    {
        Array.Fill(Lower, double.NegativeInfinity);
        Array.Fill(Upper, double.PositiveInfinity);
        Array.Fill(_lowerRows, -1);
        Array.Fill(_upperRows, -1);
        for (int k = 0; k < _taken.Length; k++)
        {
            int row = _taken[k], j = Column(row);
            double coefficient = Coefficient(row), bound = 0 - (offsets[k] / coefficient);
            if ((coefficient < 0 || _rows.IsEqual(row)) && bound > Lower[j])
            {
                (Lower[j], _lowerRows[j]) = (bound, row);
            }

            if ((coefficient > 0 || _rows.IsEqual(row)) && bound < Upper[j])
            {
                (Upper[j], _upperRows[j]) = (bound, row);
            }
        }

        Crossed = -1;
        for (int j = 0; j < Lower.Length; j++)
        {
            // Dividing by a coefficient can cross two bounds that were written as one number.
            if (!(Upper[j] - Lower[j] >= 0))
            {
                bool isRounding = Lower[j] - Upper[j] < 1e-15 * Math.Abs(Lower[j]);
                Crossed = isRounding ? Crossed : j;
                Upper[j] = Lower[j] = isRounding ? Lower[j] : 0;
            }
        }

        Changed?.Invoke();
    }
}
