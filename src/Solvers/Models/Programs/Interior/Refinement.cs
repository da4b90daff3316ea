namespace HpcSaddle.Solvers;

/// <summary>
/// Corrects a factor's solution. Rounding spoils a factor in few directions, which plain refinement mends slowly or not at all.
/// So each correction is the best mixture of the factor's answers so far: the generalised conjugate residual method.
/// </summary>
internal sealed class Refinement(ScaledProgram program)
{
    private const int MaxRounds = 6;

    private readonly int _columns = program.Columns, _length = program.Length;

    // The residual, and then each round's move and its image.
    private readonly double[] _vectors = ScaledProgram.Vector(checked((1 + (2 * MaxRounds)) * program.Length));
    private readonly double[] _squares = new double[MaxRounds];

    /// <summary>Whether the last solution needed no correction, with much to spare.</summary>
    public bool WasIdle { get; private set; }

    /// <summary>Improves z until its residual is within the allowances or stops falling, and gives it as a multiple of them.</summary>
    [MethodImpl(Compile.Hot)]
    public Sizes Improve(ReadOnlySpan<double> right, Span<double> z, Sizes allowed)
    {
        Span<double> residual = Vector(0);
        Apply(z, residual);
        Elementwise.Combine(1, right, -1, residual, residual);
        Sizes excess = program.Largest(residual) / allowed;
        WasIdle = excess.Larger < 0.03;
        for (int round = 0; round < MaxRounds && excess.Larger > 1; round++)
        {
            Span<double> move = Move(round), image = Image(round);
            residual.CopyTo(move);
            program.Solve(move);
            Apply(move, image);
            for (int earlier = 0; earlier < round; earlier++)
            {
                double overlap = Dot(image, Image(earlier), allowed) / _squares[earlier];
                Elementwise.Combine(1, move, -overlap, Move(earlier), move);
                Elementwise.Combine(1, image, -overlap, Image(earlier), image);
            }

            double step = Dot(residual, image, allowed) / (_squares[round] = Dot(image, image, allowed)), before = excess.Larger;
            if (!double.IsFinite(step))
            {
                break;
            }

            Elementwise.Combine(1, z, step, move, z);
            Elementwise.Combine(1, residual, -step, image, residual);
            excess = program.Largest(residual) / allowed;
            if (excess.Larger < 3 && excess.Larger > 0.5 * before)
            {
                break;
            }
        }

        return excess;
    }

    private Span<double> Vector(int index) => _vectors.AsSpan(index * _length, _length);

    private Span<double> Move(int round) => Vector((2 * round) + 1);

    private Span<double> Image(int round) => Vector((2 * round) + 2);

    private double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Sizes units) =>
        (Reduction.Dot(a[.._columns], b[.._columns]) / (units.Columns * units.Columns)) + (Reduction.Dot(a[_columns..], b[_columns..]) / (units.Rows * units.Rows));

    /// <summary>The system's matrix times z; 0 in a dropped equation.</summary>
    [MethodImpl(Compile.Hot)]
    private void Apply(ReadOnlySpan<double> z, Span<double> image)
    {
        program.Multiply(z, image);
        ReadOnlySpan<double> diagonals = program.Diagonals;
        for (int i = 0; i < image.Length; i++)
        {
            image[i] = diagonals[i] == double.PositiveInfinity ? 0 : image[i] + ((i < _columns ? z[i] : -z[i]) * diagonals[i]);
        }
    }
}
