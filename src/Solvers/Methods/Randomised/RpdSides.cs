namespace HpcSaddle.Solvers;

/// <summary>
/// A problem as RPD sees it: the random side u, which is one player's variables, against the full side v, which is the
/// other player's variables and the multipliers of the first one's constraints.
/// </summary>
internal readonly struct RpdSides<T>(SaddleProblem<T> problem)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public bool DrawsX { get; } = problem.HasConstraints
        ? problem.Minimizer.ConstraintSpan.Length > 0
        : problem.Maximizer.Blocks.Count <= 1 && problem.Minimizer.Blocks.Count > problem.Maximizer.Blocks.Count;

    public Player<T> RandomPlayer => DrawsX ? problem.Minimizer : problem.Maximizer;

    public Player<T> FullPlayer => DrawsX ? problem.Maximizer : problem.Minimizer;

    public Range Random => DrawsX ? problem.X : problem.Y;

    public Range Full => DrawsX ? problem.Y : problem.X;

    public Range Multipliers => DrawsX ? problem.XMultipliers : problem.YMultipliers;

    public bool IsEuclidean => problem.Minimizer.Function.IsEuclidean && problem.Maximizer.Function.IsEuclidean;

    public bool IsStronglyConvex => RandomPlayer.Function.IsEuclidean && RandomPlayer.Function.StrongConvexity > 0;

    /// <summary>The matrices that join u to each part of v.</summary>
    public RpdLink<T>[] CreateLinks(CancellationToken cancellation)
    {
        bool oneBlock = RandomPlayer.Blocks.Count == 1;
        List<RpdLink<T>> links = [];
        if (FullPlayer.Dimension > 0)
        {
            links.Add(new(problem.Bilinear!, byColumns: DrawsX, Full, oneBlock, cancellation));
        }

        int start = Multipliers.Start.Value;
        foreach (Constraint<T> constraint in RandomPlayer.ConstraintSpan)
        {
            links.Add(new(constraint.Matrix, byColumns: true, start..(start += constraint.Matrix.Rows), oneBlock, cancellation) { Constraint = constraint });
        }

        return [.. links];
    }
}
