namespace HpcSaddle.Solvers;

/// <summary>
/// The backward error of a program's point, entry by entry (Oettli and Prager): the least relative change of the data that
/// makes the point optimal. A row is held against its own terms, and a column against its own. Where those can all tend to 0
/// they get a floor (Arioli, Demmel and Duff), which comes from the smallest data nearby, so that no large number raises it.
/// </summary>
internal sealed class UnitFreeTest<T>(ProgramData<T> data, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Data this far below the typical size is taken for the residue of someone's rounding, and sets no floor.
    private const double Dust = 1e-6;

    // An iterate that runs away has huge terms, which must not excuse it. They count up to this many times the data's size.
    private const double Reach = 1e4;

    private readonly int _columns = data.Columns;

    // Laid out like z: a small size for each x and y; the floor under each reduced cost's terms and each row's; those terms.
    private readonly double[] _small = new double[data.Columns + data.Rows], _floors = new double[data.Columns + data.Rows];
    private readonly double[] _terms = new double[data.Columns + data.Rows];

    // Where this process's entries lie in the z of the whole program.
    private readonly (long Start, long Total) _ofColumns = Place(data.Columns, data.Spread.Columns, context);
    private readonly long _firstRow = Place(data.Rows, data.Spread.Rows, context).Start;

    /// <summary>What the last <see cref="Measure"/> found worst, as an index into the whole program's z; -1 for an exact point.</summary>
    public long WorstEntry { get; private set; }

    /// <summary>Whether that was a row's violation, and not a price.</summary>
    public bool WorstIsViolation { get; private set; }

    public ReadOnlySpan<double> RowFloors => _floors.AsSpan(_columns);

    private static double Rounding => (typeof(T) == typeof(double) ? 16 : 1) * Precision.Epsilon<T>();

    /// <summary>Finds the floors for the present data.</summary>
    [MethodImpl(Compile.Hot)]
    public void Prepare()
    {
        ReadOnlySpan<double> scales = data.EvenScales;
        (double point, double slope) = data.Typical;
        ReadOnlySpan<T> costs = data.Costs, lower = data.Lower, upper = data.Upper, rowLower = data.RowLower, rowUpper = data.RowUpper;
        ReadOnlySpan<double> curvatures = data.Curvatures;
        Span<double> small = _small, floors = _floors, inverses = _terms;

        // A variable is small below its bounds, and below what would fill one of its rows; a dual, below what would pay a cost.
        for (int j = 0; j < costs.Length; j++)
        {
            inverses[j] = Inverse(costs[j]);
            floors[j] = Math.Max(Math.Max(Inverse(lower[j]), Inverse(upper[j])), curvatures.IsEmpty ? 0 : curvatures[j] * inverses[j]);
        }

        for (int row = 0; row < rowLower.Length; row++)
        {
            inverses[_columns + row] = Math.Max(Inverse(rowLower[row]), Inverse(rowUpper[row]));
        }

        data.MatrixCopy.Exact.LargestTerms(inverses, small);
        data.Spread.Max(small, _columns);
        for (int i = 0; i < small.Length; i++)
        {
            double typical = (i < _columns ? point : slope) * scales[i];
            small[i] = double.ClampNative(1 / (i < _columns ? double.MaxNative(small[i], floors[i]) : small[i]), Dust * typical, typical);
        }

        data.MatrixCopy.Exact.LargestTerms(small, floors);
        data.Spread.Max(floors, _columns);
        for (int j = 0; j < curvatures.Length; j++)
        {
            floors[j] += curvatures[j] * small[j];
        }

        for (int i = _columns; i < floors.Length; i++)
        {
            floors[i] = double.MinNative(1, floors[i] > 0 ? floors[i] : Dust * Dust * point);
        }

        static double Inverse(T value) => value == T.Zero ? 0 : 1 / Math.Abs(value.ToDouble());
    }

    /// <summary>The error of a point, and the part of it that the rows' violations make.</summary>
    /// <param name="z">x within its bounds, and then the row duals with their allowed signs.</param>
    /// <param name="images">The reduced costs, and then Ax.</param>
    [MethodImpl(Compile.Hot)]
    public (double Error, double Violation) Measure(ReadOnlySpan<double> z, ReadOnlySpan<double> images)
    {
        ReadOnlySpan<double> scales = data.EvenScales;
        (double point, double slope) = data.Typical;
        ReadOnlySpan<T> costs = data.Costs, lower = data.RowLower, upper = data.RowUpper;
        Span<double> terms = _terms;
        data.MatrixCopy.Exact.SumTerms(z, terms);
        data.Spread.Sum(terms, _columns);
        data.HessianCopy?.Exact.AddTerms(1.0, z[.._columns], terms[.._columns]);
        (double Error, int Entry) violation = (0, -1), price = (0, -1);
        for (int row = 0, i = _columns; row < lower.Length; row++, i++)
        {
            double low = lower[row].ToDouble(), high = upper[row].ToDouble(), nearest = double.MaxNative(low, double.MinNative(high, images[i]));
            double size = terms[i] + _floors[i], reach = Reach * double.MaxNative(Math.Abs(nearest), point / scales[i]);
            Note(ref violation, Share(Math.Abs(images[i] - nearest), size, reach), i);
            if (z[i] != 0)
            {
                double slack = Math.Abs(nearest - (z[i] > 0 ? low : high));
                Note(ref price, double.MinNative(slack / size, Math.Abs(z[i]) / double.MinNative(_small[i], point * slope / slack)), i);
            }
        }

        lower = data.Lower;
        upper = data.Upper;
        for (int j = 0; j < costs.Length; j++)
        {
            double room = images[j] > 0 ? z[j] - lower[j].ToDouble() : upper[j].ToDouble() - z[j];
            if (room > 0 && images[j] != 0)
            {
                double cost = Math.Abs(costs[j].ToDouble()), push = Math.Abs(images[j]), reach = Reach * double.MaxNative(cost, slope / scales[j]);
                double small = double.MinNative(_small[j], point * slope / push);
                Note(ref price, double.MinNative(Share(push, cost + terms[j] + _floors[j], reach), room / (Math.Abs(z[j]) + small)), j);
            }
        }

        return Conclude(violation, price);
    }

    private static (long Start, long Total) Place(int length, Spread side, SolveContext context) =>
        side.IsSplit ? context.Processes!.Place(length) : (0, length);

    [MethodImpl(Compile.Inline)]
    private static double Share(double residual, double size, double reach) =>
        residual == 0 ? 0 : double.MaxNative(residual / size, (residual - (Rounding * size)) / reach);

    [MethodImpl(Compile.Inline)]
    private static void Note(ref (double Error, int Entry) worst, double error, int entry)
    {
        // Only terms that overflowed give NaN, and they prove nothing.
        if (!(error <= worst.Error))
        {
            worst = (double.IsNaN(error) ? double.PositiveInfinity : error, entry);
        }
    }

    /// <summary>Finds the worst of all processes' worst.</summary>
    private (double Error, double Violation) Conclude((double Error, int Entry) violation, (double Error, int Entry) price)
    {
        Span<double> worst = [violation.Error, price.Error];
        context.Everywhere.Max(worst);
        WorstIsViolation = worst[0] >= worst[1];
        double error = Math.Max(worst[0], worst[1]);
        (double ownError, int entry) = WorstIsViolation ? violation : price;
        long whole = entry < _columns ? _ofColumns.Start + entry : _ofColumns.Total + _firstRow + entry - _columns;
        WorstEntry = (long)context.Everywhere.Max(entry >= 0 && ownError == error ? whole : -1);
        return (error, worst[0]);
    }
}
