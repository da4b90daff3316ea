namespace HpcSaddle.Solvers;

/// <summary>
/// A program as the second-order steps see it: in double, equilibrated, and in units in which a typical variable and a typical
/// cost are 1. An entry is a variable or a row, and vectors hold the variables and then the rows.
/// </summary>
internal sealed class ScaledProgram
{
    // A factorisation asks whether to pause about every 100 microseconds.
    private const long WorkPerSlice = 200_000;

    private readonly SolveContext _context;

    public ScaledProgram(KktSystem system, SolveContext context)
    {
        (System, _context) = (system, context);
        (Columns, Length) = (system.Columns, system.Columns + system.Rows);
        (Costs, Shortfall) = (Vector(Columns), Vector(Columns));
        (Lower, Upper, Units, Diagonals) = (Vector(Length), Vector(Length), Vector(Length), Vector(Length));
    }

    public KktSystem System { get; }

    public int Columns { get; }

    public int Length { get; }

    public double[] Costs { get; }

    /// <summary>The least proximal weight of each variable that makes the objective convex.</summary>
    public double[] Shortfall { get; }

    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>The user's (x, y) over the scaled one.</summary>
    public double[] Units { get; }

    /// <summary>H and E of the system, to be set before it is factored.</summary>
    public double[] Diagonals { get; }

    public bool IsLinear => System.HessianWeight == 0 && System.Elasticity == 0;

    /// <summary>A vector that is written before it is read. If PDHG finishes first, its pages are never touched.</summary>
    public static double[] Vector(int length) => GC.AllocateUninitializedArray<double>(length);

    /// <summary>Takes the data's vectors, and with new operators also its matrices.</summary>
    /// <param name="data">The program.</param>
    /// <param name="changes">What is new.</param>
    /// <param name="isElastic">Replaces the objective by the squared violations, whose minimum has a Farkas ray for its y.</param>
    [MethodImpl(Compile.Hot)]
    public void Load<T>(ProgramData<T> data, Changes changes, bool isElastic = false)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // Powers of two lose no digits on the way in or out.
        ReadOnlySpan<double> even = data.EvenScales;
        double[] scales = Units;
        for (int i = 0; i < scales.Length; i++)
        {
            scales[i] = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(Math.Sqrt(2) * even[i]) >> 52 << 52);
        }

        if ((changes & Changes.Operators) != 0)
        {
            System.Load(data.MatrixCopy.Exact, data.HessianCopy?.Exact, scales);
        }

        (double point, double slope) = data.Typical;
        double weight = _context.SeeksFeasibility || isElastic ? 0 : 1 / slope;
        System.HessianWeight = data.HessianCopy is null ? 0 : weight * point;
        System.Elasticity = isElastic ? 1 : 0;
        ReadOnlySpan<T> costs = data.Costs, lower = data.Lower, upper = data.Upper;
        ReadOnlySpan<double> shortfall = data.Shortfall;
        for (int j = 0; j < costs.Length; j++)
        {
            double scale = scales[j], inverse = 1 / (Units[j] = point * scale);
            Shortfall[j] = shortfall.IsEmpty ? 0 : shortfall[j] * scale * scale * weight * point;
            Costs[j] = costs[j].ToDouble() * scale * weight;
            (Lower[j], Upper[j]) = (lower[j].ToDouble() * inverse, upper[j].ToDouble() * inverse);
        }

        lower = data.RowLower;
        upper = data.RowUpper;
        for (int row = 0, i = Columns; row < lower.Length; row++, i++)
        {
            double scale = scales[i] / point;
            Units[i] = slope * scales[i];
            (Lower[i], Upper[i]) = (lower[row].ToDouble() * scale, upper[row].ToDouble() * scale);
        }
    }

    /// <inheritdoc cref="KktSystem.Multiply"/>
    public void Multiply(ReadOnlySpan<double> z, Span<double> image)
    {
        System.Multiply(z, image, _context.Team);
        _context.OperatorProducts += 2;
    }

    /// <summary>Goes on with the factorisation. False on a pause.</summary>
    public bool TryFactor()
    {
        while (!System.Continue(WorkPerSlice, _context.Team))
        {
            if (_context.MustPause())
            {
                return false;
            }
        }

        return true;
    }

    /// <inheritdoc cref="KktSystem.Solve"/>
    public void Solve(Span<double> z)
    {
        System.Solve(z, _context.Team);
        _context.OperatorProducts += 2;
    }

    /// <summary>The largest entry of a vector's variables, and of its rows.</summary>
    public Sizes Largest(ReadOnlySpan<double> z) => new(Reduction.MaxNorm(z[..Columns]), Reduction.MaxNorm(z[Columns..]));
}

/// <summary>A size for the variables' part of a vector, and one for the rows'.</summary>
internal readonly record struct Sizes(double Columns, double Rows)
{
    public double Larger => Math.Max(Columns, Rows);

    public static Sizes operator /(Sizes a, Sizes b) => new(a.Columns / b.Columns, a.Rows / b.Rows);
}
