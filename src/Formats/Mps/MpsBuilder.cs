using static HpcSaddle.Formats.Arrays;
using static HpcSaddle.Formats.TextInput;

namespace HpcSaddle.Formats;

/// <summary>Gathers the values of an MPS file, refuses those that conflict, and builds the model. NaN stands for "not given".</summary>
internal sealed class MpsBuilder(TextInput input, Sieve? sieve)
{
    /// <summary>What <see cref="FindRow"/> gives for a name that is no constraint.</summary>
    public const int Unknown = -1, Objective = -2, Ignored = -3;

    // Writers mean infinity by 1e30 or by 1e20.
    private const double InfiniteBound = 1e20, InfiniteCoefficient = 1e30;

    private readonly NameTable _rows = new(input), _freeRows = new(input);
    private readonly BlockList<byte> _rowTypes = new();
    private readonly BlockList<double> _costs = new();
    private readonly Triplets _entries = new(input);
    private readonly int _firstRow = sieve?.FirstRow ?? 0;
    private int[] _lastColumnOfRow = [];
    private double[] _rightHandSides = [], _ranges = [], _lower = [], _upper = [];
    private MpsHessian? _hessian;
    private int _objective = -1;
    private ulong? _objectiveWord;
    private double _objectiveRightHandSide = double.NaN;
    private long _negativeUpperLine;

    public NameTable Columns { get; } = new(input);

    /// <summary>The N row that OBJNAME chose; null for the first.</summary>
    public string? ObjectiveName { get; set; }

    [MethodImpl(Compile.Hot)]
    public int FindRow(ReadOnlySpan<byte> name)
    {
        ulong word = NameList.Pack(name);
        if (word == _objectiveWord)
        {
            return Objective;
        }

        int row = _rows.Find(word, name);
        return row >= 0 ? row : (row = _freeRows.Find(word, name)) < 0 ? Unknown : row == _objective ? Objective : Ignored;
    }

    [MethodImpl(Compile.Hot)]
    public void AddRow(char type, ReadOnlySpan<byte> name)
    {
        if (FindRow(name) != Unknown)
        {
            throw Twice("row", name);
        }

        if (type == 'N')
        {
            AddFreeRow(name);
            return;
        }

        _rows.Add(name);
        _rowTypes.Add((byte)type);
    }

    /// <summary>Allocates what ROWS or COLUMNS, each of which comes once, has just given the size of.</summary>
    public void EndSection(MpsSection section)
    {
        if (section == MpsSection.Rows)
        {
            (_lastColumnOfRow, _rightHandSides, _ranges) = (Filled(_rows.Count, 0), Filled(_rows.Count, double.NaN), Filled(_rows.Count, double.NaN));
        }
        else if (section == MpsSection.Columns)
        {
            (_lower, _upper) = (Filled(Columns.Count, double.NaN), Filled(Columns.Count, double.PositiveInfinity));
        }
    }

    /// <summary>Makes a column the one that takes coefficients. A blank name continues the last one.</summary>
    [MethodImpl(Compile.Hot)]
    public void StartColumn(ReadOnlySpan<byte> name)
    {
        if (Columns.IsLast(name) || (name.IsEmpty && Columns.Count > 0))
        {
            return;
        }

        if (name.IsEmpty || Columns.Find(name) >= 0)
        {
            throw BadColumn(name);
        }

        Columns.Add(name);
        _costs.Add(double.NaN);
    }

    /// <summary>Some writers leave a column that has no coefficients out of COLUMNS, and still give its bounds.</summary>
    public void AddLateColumn(ReadOnlySpan<byte> name)
    {
        input.Warn("late column", $"columns that appear only in BOUNDS are added without coefficients, starting with {Show(name)}");
        StartColumn(name);
        if (Columns.Count > _lower.Length)
        {
            (_lower, _upper) = ([.. _lower, .. Filled(Columns.Count, double.NaN)], [.. _upper, .. Filled(Columns.Count, double.PositiveInfinity)]);
        }
    }

    [MethodImpl(Compile.Hot)]
    public void AddCoefficient(int row, ReadOnlySpan<byte> rowName, double value)
    {
        // In _lastColumnOfRow, columns count from 1.
        int column = Columns.Count - 1;
        CheckCoefficient(value);
        if (row >= 0 ? _lastColumnOfRow[row] == column + 1 : row == Objective && !double.IsNaN(_costs[column]))
        {
            throw Twice("this column's entry in row", rowName);
        }

        if (row == Objective)
        {
            _costs[column] = value;
        }
        else if (row >= 0)
        {
            _lastColumnOfRow[row] = column + 1;
            if (value != 0 && sieve?.Keeps(row, column) != false)
            {
                _entries.Add(row - _firstRow, column, value);
            }
        }
    }

    public void SetRightHandSide(int row, ReadOnlySpan<byte> rowName, double value)
    {
        if (row == Objective)
        {
            CheckCoefficient(value);
            _objectiveRightHandSide = double.IsNaN(_objectiveRightHandSide) ? value : throw Twice("the right-hand side of row", rowName);
        }
        else if (row >= 0)
        {
            _rightHandSides[row] = double.IsNaN(_rightHandSides[row]) ? AsBound(value) : throw Twice("the right-hand side of row", rowName);
            CheckRow(row);
        }
    }

    public void SetRange(int row, ReadOnlySpan<byte> rowName, double value)
    {
        if (row < 0)
        {
            input.Warn("free range", $"the range on N row {Show(rowName)} is ignored");
            return;
        }

        _ranges[row] = double.IsNaN(_ranges[row]) ? AsBound(value) : throw Twice("the range of row", rowName);
        CheckRow(row);
    }

    public void SetLower(int column, double value) =>
        _lower[column] = value < InfiniteBound ? AsBound(value) : throw input.Error("a lower bound cannot be plus infinity (1e20 or more)");

    public void SetUpper(int column, double value)
    {
        _upper[column] = value > -InfiniteBound ? AsBound(value) : throw input.Error("an upper bound cannot be minus infinity (-1e20 or less)");
        if (value < 0 && double.IsNaN(_lower[column]) && _negativeUpperLine == 0)
        {
            _negativeUpperLine = input.Line;
        }
    }

    public void AddQuadratic(int first, int second, double value, bool mirror)
    {
        CheckCoefficient(value);
        (_hessian ??= new(input, Columns)).Add(first, second, value, mirror);
    }

    [MethodImpl(Compile.Hot)]
    public ProgramFile Build(string name, bool maximize)
    {
        if (ObjectiveName is not null && _objective < 0)
        {
            throw input.Error($"OBJNAME is {Show(ObjectiveName)}, but no N row has that name");
        }

        // Each row's bounds take the place of what they are made from.
        double[] rowLower = _rightHandSides, rowUpper = _ranges;
        Span<double> lower = _lower.AsSpan(0, Columns.Count), upper = _upper.AsSpan(0, Columns.Count);
        for (int row = 0; row < _rows.Count; row++)
        {
            RowBounds(row, out rowLower[row], out rowUpper[row]);
        }

        double[] costs = _costs.ToArray();
        for (int column = 0; column < costs.Length; column++)
        {
            costs[column] = OrZero(costs[column]);
            if (double.IsNaN(lower[column]) && upper[column] < 0)
            {
                lower[column] = double.NegativeInfinity;
                input.Warn("negative upper", "a variable with a negative upper bound and no lower bound is unbounded below", _negativeUpperLine);
            }

            lower[column] = OrZero(lower[column]);
        }

        (Range rows, Range columns) = sieve?.Part(_rows.Count, Columns.Count) ?? (.., ..);
        CsrMatrix<double> matrix = _entries.ToMatrix(rowLower.AsSpan(rows).Length, lower[columns].Length, columns.Start.Value);
        var program = new LinearProgram<double>(
            costs.AsSpan(columns), matrix, rowLower.AsSpan(rows), rowUpper.AsSpan(rows), lower[columns], upper[columns])
        {
            Maximize = maximize,
            ObjectiveConstant = 0 - OrZero(_objectiveRightHandSide),
        };
        return new(input, name, program, _hessian?.ToMatrix(), _rows.Names, Columns.Names) { Share = sieve as Share };
    }

    private static double OrZero(double value) => double.IsNaN(value) ? 0 : value;

    private static double AsBound(double value) => Math.Abs(value) < InfiniteBound ? value : value * double.PositiveInfinity;

    private void AddFreeRow(ReadOnlySpan<byte> name)
    {
        _freeRows.Add(name);
        if (_objective < 0 && (ObjectiveName is null || ObjectiveName == _freeRows.Names[_freeRows.Count - 1]))
        {
            _objective = _freeRows.Count - 1;
            _objectiveWord = NameList.Pack(name) is not 0 and var word ? word : null;
        }
        else
        {
            input.Warn("free row", $"N rows other than the objective are ignored, starting with {Show(name)}");
        }
    }

    [MethodImpl(Compile.Hot)]
    private void RowBounds(int row, out double lower, out double upper)
    {
        int type = _rowTypes[row];
        double side = OrZero(_rightHandSides[row]), range = _ranges[row];
        double width = !double.IsNaN(range) ? Math.Abs(range) : type == 'E' ? 0 : double.PositiveInfinity;
        bool extendsDown = type == 'L' || (type == 'E' && range < 0), open = double.IsInfinity(width);
        lower = !extendsDown ? side : open ? double.NegativeInfinity : side - width;
        upper = extendsDown ? side : open ? double.PositiveInfinity : side + width;
    }

    private void CheckRow(int row)
    {
        RowBounds(row, out double lower, out double upper);
        if (lower == double.PositiveInfinity || upper == double.NegativeInfinity)
        {
            throw InfiniteRow(row);
        }
    }

    [MethodImpl(Compile.Inline)]
    private void CheckCoefficient(double value)
    {
        if (Math.Abs(value) >= InfiniteCoefficient)
        {
            throw input.Error("a coefficient must be finite, and 1e30 or more in size stands for infinity");
        }
    }

    private InputFormatException InfiniteRow(int row) =>
        input.Error($"row {Show(_rows.Names[row])} would have to be infinite: a right-hand side of 1e20 or more in size stands for infinity");

    private InputFormatException BadColumn(ReadOnlySpan<byte> name) =>
        input.Error(name.IsEmpty ? "the column has no name" : $"column {Show(name)} appears again after other columns; keep its lines together");

    private InputFormatException Twice(string what, ReadOnlySpan<byte> name) => input.Error($"{what} {Show(name)} is given twice");
}
