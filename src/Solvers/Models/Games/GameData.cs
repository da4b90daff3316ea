namespace HpcSaddle.Solvers;

/// <summary>
/// A solver's own copies of a game's payoffs: the exact ones for the certificate, and for the method the same game with a
/// range of about 1, so that neither a shift nor a scale costs it any digits.
/// </summary>
internal sealed class GameData<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Rounding centred payoffs to float moves the gap by at most 3e-8 of their range.
    private const double FloatTolerance = 5e-7;

    private readonly SolveContext _context;

    public GameData(StoredMatrix<T> payoffs, SolveContext context)
    {
        (Rows, Columns, _context) = (payoffs.Rows, payoffs.Columns, context);
        if (payoffs is DenseMatrix<T> dense)
        {
            Exact = new DenseMatrix<double>(Rows, Columns, zeroed: false);
            bool narrow = context.Options.Method is null && context.Options.Tolerance >= FloatTolerance;
            Working = narrow ? new DensePayoffs<T, float>(this) : new DensePayoffs<T, T>(this);
            Assign(dense.Values);
        }
        else
        {
            var sparse = (CsrMatrix<T>)payoffs;
            (Exact, Working) = (sparse.Copy<double>(context.Cancellation), sparse.Copy<T>(context.Cancellation));
            Assign(sparse.Values);
        }
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>The payoffs less <see cref="Shift"/>.</summary>
    public StoredMatrix<double> Exact { get; }

    public LinearOperator<T> Working { get; }

    /// <summary>The middle of the range if every payoff is within a factor 2 of it, which makes subtracting exact; else 0.</summary>
    public double Shift { get; private set; }

    /// <summary>Half of the largest payoff less the smallest. The whole might overflow.</summary>
    public double HalfRange { get; private set; }

    /// <summary>The middle of the range of <see cref="Exact"/>.</summary>
    public double Middle { get; private set; }

    /// <summary>The power of two that takes the payoffs to the method's units.</summary>
    public double Scale { get; private set; }

    private Span<double> ExactValues => Exact is DenseMatrix<double> dense ? dense.WritableValues : ((CsrMatrix<double>)Exact).WritableValues;

    /// <summary>Takes finite payoffs.</summary>
    public void Assign(ReadOnlySpan<T> payoffs)
    {
        (double min, double max) = Reduction.Range(payoffs, _context.Team);
        bool isFull = payoffs.Length == (long)Rows * Columns;
        (min, max) = isFull ? (min, max) : (Math.Min(min, 0), Math.Max(max, 0));
        double middle = (0.5 * min) + (0.5 * max);
        HalfRange = (0.5 * max) - (0.5 * min);
        Shift = isFull && HalfRange <= 0.25 * Math.Abs(middle) ? middle : 0;
        Middle = middle - Shift;
        Scale = HalfRange == 0 ? 1 : Math.ScaleB(1, -Math.Clamp(Math.ILogB(HalfRange), -1000, 1000));
        double offset = isFull ? Middle : 0;

        Span<double> exact = ExactValues;
        foreach (Range piece in new Pieces(exact.Length, _context.Cancellation))
        {
            Span<double> part = exact[piece];
            Elementwise.Convert(payoffs[piece], part);
            Elementwise.Scale(1, part, part, b: -Shift);
            for (int k = 0; Working is CsrMatrix<T> sparse && k < part.Length; k++)
            {
                sparse.WritableValues[piece.Start.Value + k] = (Scale * (part[k] - offset)).To<T>();
            }
        }

        (Working as DensePayoffs<T>)?.Select(default, default, _context.Cancellation);
    }
}
