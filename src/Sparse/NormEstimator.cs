using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// Golub-Kahan bidiagonalisation with a workspace that serves any operator up to a given shape. With a spread, the operator must
/// give the products of the whole matrix.
/// </summary>
internal sealed class NormEstimator<T>(int maxRows, int maxColumns, MatrixSpread spread = default)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxSteps = 100;

    // A singular value that the start vector barely touches needs some steps to show, whatever the residual says.
    private const int MinSteps = 12;
    private const double Tolerance = 0.01;

    private readonly Buffer<T> _left = new(maxRows), _nextLeft = new(maxRows), _right = new(maxColumns), _nextRight = new(maxColumns);

    // The tridiagonal matrix B'B, in units of the first alpha squared so that it cannot overflow.
    private readonly double[] _diagonal = new double[MaxSteps], _offDiagonal = new double[MaxSteps];

    /// <summary>The products that the last estimate took.</summary>
    public int Products { get; private set; }

    /// <summary>The estimate of <see cref="SpectralNorm.Estimate"/>; NaN when cancelled.</summary>
    public double Estimate(LinearOperator<T> matrix, WorkerTeam? team, CancellationToken cancellation) =>
        Estimate(matrix, _left[..matrix.Rows], _nextLeft[..matrix.Rows], _right[..matrix.Columns], _nextRight[..matrix.Columns], team, cancellation);

    /// <summary>The same in vectors that the caller lends, two as long as the rows and two as the columns.</summary>
    public double Estimate(LinearOperator<T> matrix, Span<T> u, Span<T> nextU, Span<T> v, Span<T> nextV, WorkerTeam? team, CancellationToken cancellation)
    {
        // Each process draws its own entries, or shares that mirror each other would cancel.
        FillPseudoRandom(v, seed: 1);
        FillPseudoRandom(v[spread.Columns.Own], seed: 2 + spread.Columns.Rank);
        u.Clear();
        Advance(v, 0, v, spread.Columns, team);
        double rank = Math.Min(spread.Rows.Sum(spread.Rows.Counted<T>(u).Length), spread.Columns.Sum(spread.Columns.Counted<T>(v).Length));
        double beta = 0, unit = 0, bound = 0;
        Products = 0;
        for (int k = 0; k < MaxSteps; k++)
        {
            matrix.Multiply(v, nextU, team);
            double alpha = Advance(nextU, beta, u, spread.Rows, team);
            unit = k == 0 ? alpha : unit;
            if (cancellation.IsCancellationRequested || !(unit > 0))
            {
                return cancellation.IsCancellationRequested ? double.NaN : unit;
            }

            _diagonal[k] = ((alpha / unit) * (alpha / unit)) + ((beta / unit) * (beta / unit));
            matrix.MultiplyTransposed(u, nextV, team);
            beta = Advance(nextV, alpha, v, spread.Columns, team);
            _offDiagonal[k] = alpha / unit * (beta / unit);
            Products += 2;
            if (cancellation.IsCancellationRequested || !double.IsFinite(_offDiagonal[k]))
            {
                return double.NaN;
            }

            if (k + 1 >= MinSteps || k >= rank || _offDiagonal[k] < 1e-14)
            {
                (double eigenvalue, double residual) = LargestRitzValue(k + 1);
                bound = eigenvalue + residual;
                if (residual <= Tolerance * eigenvalue)
                {
                    break;
                }
            }
        }

        return unit * Math.Sqrt(bound);
    }

    /// <summary>vector = (product - weight vector), normalised. Returns the length that it had.</summary>
    private static double Advance(Span<T> product, double weight, Span<T> vector, Spread side, WorkerTeam? team)
    {
        Elementwise.Combine(T.One, product, T.CreateTruncating(-weight), vector, vector, team);
        double length = side.Norm(Reduction.Norm(side.Counted<T>(vector), team));
        T inverse = T.CreateTruncating(1 / length);
        Elementwise.Scale(T.IsFinite(inverse) ? inverse : T.Zero, vector, vector, team);
        return length;
    }

    /// <summary>Entries of size 1 to 2 with random signs: no coordinate is left out, and no regular pattern is.</summary>
    [MethodImpl(Compile.Hot)]
    private static void FillPseudoRandom(Span<T> vector, int seed)
    {
        var stream = new RandomStream(seed);
        stream.Fill(vector);
        foreach (ref T entry in vector)
        {
            entry += T.CopySign(T.One, entry);
        }
    }

    /// <summary>
    /// The largest eigenvalue of the leading block, by Newton's method on its determinant from above the spectrum, where
    /// it converges monotonically; and the residual of that Ritz pair, from the last component of the eigenvector.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private (double Eigenvalue, double Residual) LargestRitzValue(int size)
    {
        double shift = 0;
        for (int k = 0; k < size; k++)
        {
            shift = Math.Max(shift, _diagonal[k] + _offDiagonal[k] + (k > 0 ? _offDiagonal[k - 1] : 0));
        }

        shift *= 1 + 1e-9;
        for (int round = 0; ; round++)
        {
            double pivot = shift - _diagonal[0], slope = 1, logSlope = 1 / pivot;
            for (int k = 1; k < size; k++)
            {
                double ratio = _offDiagonal[k - 1] / pivot;
                slope = 1 + (ratio * ratio * slope);
                pivot = shift - _diagonal[k] - (ratio * _offDiagonal[k - 1]);
                logSlope += slope / pivot;
            }

            // Near the eigenvalue, the slope of the last pivot is one over the square of the last component.
            double step = 1 / logSlope;
            if (!(step > 1e-7 * shift) || round == 1000)
            {
                return (shift, slope >= 1 ? _offDiagonal[size - 1] / Math.Sqrt(slope) : 0);
            }

            shift -= step * (1 - 1e-3);
        }
    }
}
