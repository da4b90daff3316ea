using CommunityToolkit.HighPerformance;

namespace HpcSaddle.Kernels;

/// <summary>
/// Projects onto { A x = b }. The constructor factors A = L Q, with orthonormal rows in Q, by Gram-Schmidt with pivoting in
/// double; that costs rows^2 columns and drops redundant rows. A projection is then x - Q'(Q x - d), where L d = b.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class AffineProjection<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _basis, _levels;
    private readonly double[] _rowNorms, _solution;

    /// <summary>L, with the rows of A at unit length and in the order of <see cref="_order"/>.</summary>
    private readonly double[][] _factor;
    private readonly int[] _order;

    /// <summary>Factors the matrix. It throws if the equations contradict each other.</summary>
    public AffineProjection(ReadOnlySpan2D<T> matrix, ReadOnlySpan<T> rightHandSide)
    {
        Guard.FloatOrDouble<T>();
        Guard.Length(rightHandSide, matrix.Height);
        Dimension = matrix.Width;
        double[][] rows = new double[Guard.Fits(matrix.Height, nameof(matrix), "rows")][];
        (_factor, _order, _rowNorms) = (new double[rows.Length][], new int[rows.Length], new double[rows.Length]);
        for (int i = 0; i < rows.Length; i++)
        {
            ReadOnlySpan<T> row = Dimension == 0 ? default : matrix.GetRowSpan(i);
            Guard.Finite(row, nameof(matrix));
            (rows[i], _factor[i], _order[i]) = (new double[Dimension], new double[Math.Min(rows.Length, Dimension)], i);
            Elementwise.Convert<T, double>(row, rows[i]);
            _rowNorms[i] = Normalize(rows[i]);
        }

        Rank = Orthogonalize(rows);
        (_basis, _levels, _solution) = (new(Guard.Fits((long)Rank * Dimension, nameof(matrix))), new(Rank), new double[Rank]);
        for (int k = 0; k < Rank; k++)
        {
            Elementwise.Convert<double, T>(rows[k], _basis.Slice(k * Dimension, Dimension));
        }

        UpdateRightHandSide(rightHandSide);
    }

    /// <summary>The number of variables.</summary>
    public int Dimension { get; }

    /// <summary>The number of independent equations, and the entries of scratch that a projection needs.</summary>
    public int Rank { get; }

    /// <summary>d: the coordinates that every point of the set has in the basis Q.</summary>
    internal ReadOnlySpan<T> Levels => _levels;

    /// <summary>Q.</summary>
    internal ReadOnlySpan2D<T> Basis => ReadOnlySpan2D<T>.DangerousCreate(in MemoryMarshal.GetReference(_basis.Span), Rank, Dimension, pitch: 0);

    /// <summary>Replaces b without allocating or factoring again. If the equations contradict each other it throws and keeps the old b.</summary>
    public void UpdateRightHandSide(ReadOnlySpan<T> rightHandSide)
    {
        Guard.Length(rightHandSide, _order.Length);
        Guard.Finite(rightHandSide);
        for (int k = 0; k < _order.Length; k++)
        {
            int known = Math.Min(k, Rank);
            double norm = _rowNorms[_order[k]], level = rightHandSide[_order[k]].ToDouble();
            double rest = (norm == 0 ? 0 : level / norm) - Reduction.Dot<double>(_factor[k].AsSpan(0, known), _solution.AsSpan(0, known));
            if (k < Rank)
            {
                _solution[k] = rest / _factor[k][k];
            }
            else if (norm == 0 ? level != 0 : Math.Abs(rest) > Precision.RootEpsilon<T>() * Reduction.Norm<double>(_solution))
            {
                Guard.Throw(nameof(rightHandSide), $"makes equation {_order[k]} contradict the others");
            }
        }

        Elementwise.Convert<double, T>(_solution, _levels);
    }

    /// <summary>
    /// Projects a point with two products by Q, without allocating. The destination may be the point. NaN anywhere makes
    /// every entry NaN, unless <see cref="Rank"/> is 0.
    /// </summary>
    public void Project(ReadOnlySpan<T> point, Span<T> destination, Span<T> scratch, WorkerTeam? team = null)
    {
        Guard.Length(point, Dimension);
        Guard.Elementwise(point, destination);
        Guard.AtLeast(scratch, Rank);
        Guard.Separate(scratch, point);
        Guard.Separate(scratch, destination);
        Span<T> residual = Residual(point, scratch, team);
        point.CopyTo(destination);
        DenseProduct.MultiplyTransposed(-T.One, Basis, residual, T.One, destination, team);
    }

    /// <summary>Q x - d, whose norm is the distance to the set, in the front of the scratch.</summary>
    internal Span<T> Residual(ReadOnlySpan<T> point, Span<T> scratch, WorkerTeam? team)
    {
        Levels.CopyTo(scratch);
        DenseProduct.Multiply(T.One, Basis, point, -T.One, scratch[..Rank], team);
        return scratch[..Rank];
    }

    private static double Normalize(double[] row)
    {
        double norm = Reduction.Norm<double>(row);
        if (norm > 0)
        {
            Projection.Resize<double>(row, norm, 1, row, null);
        }

        return norm;
    }

    /// <summary>Turns the first rows into Q, always taking the row that is least explained so far, and returns their number.</summary>
    private int Orthogonalize(double[][] rows)
    {
        double tolerance = Math.Max(1e-12, 4 * Precision.Epsilon<T>() * Math.Sqrt(rows.Length));
        double[] remaining = [.. rows.Select(row => Reduction.Norm<double>(row))];
        int rank = 0;
        for (; rank < Math.Min(rows.Length, Dimension); rank++)
        {
            double longest = Reduction.MaxNorm<double>(remaining.AsSpan(rank));
            if (longest <= tolerance)
            {
                break;
            }

            int pivot = Array.IndexOf(remaining, longest, rank);
            (rows[rank], rows[pivot]) = (rows[pivot], rows[rank]);
            (_factor[rank], _factor[pivot]) = (_factor[pivot], _factor[rank]);
            (_order[rank], _order[pivot]) = (_order[pivot], _order[rank]);

            // A second sweep restores the orthogonality that cancellation took from the first.
            for (int k = 0; k < rank; k++)
            {
                Eliminate(rows, rank, k);
            }

            _factor[rank][rank] = Normalize(rows[rank]);
            for (int i = rank + 1; i < rows.Length; i++)
            {
                Eliminate(rows, i, rank);
                remaining[i] = Reduction.Norm<double>(rows[i]);
            }
        }

        return rank;
    }

    private void Eliminate(double[][] rows, int row, int direction)
    {
        double overlap = Reduction.Dot<double>(rows[row], rows[direction]);
        Elementwise.Combine<double>(1, rows[row], -overlap, rows[direction], rows[row]);
        _factor[row][direction] += overlap;
    }
}
