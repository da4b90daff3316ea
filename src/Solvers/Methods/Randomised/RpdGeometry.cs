namespace HpcSaddle.Solvers;

/// <summary>The constants of RPD's schedules, in the geometries of the blocks, each scaled to a modulus of 1.</summary>
internal sealed class RpdGeometry<T>(RpdSides<T> sides, RpdLink<T>[] links, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly NormEstimator<T> _estimator = new(
        links.Select(link => link.Operator.Rows).DefaultIfEmpty().Max(), links.Select(link => link.Operator.Columns).DefaultIfEmpty().Max());

    private readonly double[] _sums = new double[sides.IsEuclidean ? 0 : sides.FullPlayer.Dimension];
    private readonly double[] _ofBlock = new double[sides.IsEuclidean ? 0 : sides.FullPlayer.Dimension];

    /// <summary>A bound on the norm of the coupling.</summary>
    public double Norm { get; private set; }

    public void Measure(Changes changes)
    {
        if ((changes & Changes.Operators) == 0)
        {
            return;
        }

        double norm = 0;
        foreach (RpdLink<T> link in links)
        {
            link.Refresh(context.Cancellation);
            norm = double.Hypot(norm, context.Norm(_estimator, link.Operator));
        }

        if (links is [{ Rows: { } rows, Constraint: null }] && IsOneEntropicSimplex(sides.FullPlayer.Function))
        {
            norm = Math.Min(norm, LongestColumn(rows));
        }

        Norm = norm == 0 ? 1 : norm;
    }

    /// <summary>How far the full side can move from z, over how far the random side can; 1 if either is unbounded.</summary>
    public double DiameterRatio(ReadOnlySpan<T> z, PlayerOperator<T> full, PlayerOperator<T> random, Span<T> direction, Span<T> corner)
    {
        double ratio = Reach(full, z[sides.Full], direction, corner) / Reach(random, z[sides.Random], direction, corner);
        return sides.RandomPlayer.MultiplierCount == 0 && ratio > 0 && double.IsFinite(ratio) ? ratio : 1;
    }

    /// <summary>Relative entropy on a simplex is strongly convex in the 1-norm, which makes the coupling's norm smaller.</summary>
    private static bool IsOneEntropicSimplex(ProxFunction<T> function) =>
        function is EntropySimplex<T> { Inner: SimplexSet<T> simplex } && simplex.BlockLength == simplex.Dimension;

    /// <summary>An estimate, from two opposite corners of each block.</summary>
    private static double Reach(PlayerOperator<T> player, ReadOnlySpan<T> start, Span<T> direction, Span<T> corner)
    {
        double squares = 0;
        var stream = new RandomStream(0);
        foreach ((ProxFunction<T> block, Range entries, Range scratch) in player.Player.Sum.Parts)
        {
            if (!block.CanMinimizeLinear)
            {
                return double.PositiveInfinity;
            }

            stream.Fill(direction[entries]);
            double farthest = 0;
            for (int side = 0; side < 2; side++)
            {
                Elementwise.Scale<T>(-T.One, direction[entries], direction[entries]);
                block.MinimizeLinear(direction[entries], corner[entries], player.Scratch[scratch]);
                farthest = Math.Max(farthest, block.Divergence(corner[entries], start[entries], null));
            }

            squares += farthest / block.GeometryModulus;
        }

        return Math.Sqrt(squares);
    }

    /// <summary>The largest length of a column, in which an entropic block counts by its largest entry alone.</summary>
    [MethodImpl(Compile.Hot)]
    private double LongestColumn(StoredMatrix<T> matrix)
    {
        RowView<T> rows = new(matrix);
        Array.Clear(_sums);
        foreach ((ProxFunction<T> block, Range entries, _) in sides.RandomPlayer.Sum.Parts)
        {
            bool largestOnly = IsOneEntropicSimplex(block);
            Array.Clear(_ofBlock);
            for (int row = entries.Start.Value; row < entries.End.Value; row++)
            {
                ReadOnlySpan<T> values = rows.Entries(row);
                for (int k = 0; k < values.Length; k++)
                {
                    double square = values[k].ToDouble() * values[k].ToDouble();
                    ref double total = ref _ofBlock[rows.Column(row, k)];
                    total = largestOnly ? Math.Max(total, square) : total + square;
                }
            }

            Elementwise.Combine<double>(1, _sums, 1, _ofBlock, _sums);
        }

        return Math.Sqrt(Reduction.MaxNorm<double>(_sums));
    }
}
