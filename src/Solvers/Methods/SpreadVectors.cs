namespace HpcSaddle.Solvers;

/// <summary>
/// Whole vectors of a general problem, of which a process may hold only a part. A player's variables are split or replicated, and
/// multipliers are always replicated. In one process each member is the plain kernel.
/// </summary>
internal static class SpreadVectors
{
    /// <summary>Where the entries of z lie, or those of its variables.</summary>
    public static Spread Over<T>(this SolveContext context, SaddleProblem<T> problem)
        where T : unmanaged, IFloatingPointIeee754<T> => context.Everywhere with
        {
            Own = (context.Over(Split.X).IsSplit ? 0 : problem.X.End)..(context.Over(Split.Y).IsSplit ? problem.Y.End : problem.X.End),
        };

    /// <summary>Where the k-th of x, y and their multipliers lies.</summary>
    public static Spread OverPart(this SolveContext context, int k) => context.Over((Split)(1 << k));

    /// <summary>What completes a coupling's gradient in one player. Against a split opponent, a replicated one's is the processes' sum.</summary>
    public static Spread Against(this SolveContext context, Split player) => context.Over(player).IsSplit ? default : context.Everywhere;

    /// <summary>The bounds of <see cref="Spread.Counted"/>, for a loop over several vectors.</summary>
    public static (int First, int End) CountedOf(this Spread spread, int length) =>
        spread.IsSplit && spread.Rank > 0 ? (spread.Own.Start.GetOffset(length), spread.Own.End.GetOffset(length)) : (0, length);

    public static double WholeLength(this Spread spread, int length)
    {
        (int first, int end) = spread.CountedOf(length);
        return spread.Sum(end - first);
    }

    public static double Norm<T>(this Spread spread, ReadOnlySpan<T> vector, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T> => spread.Norm(Reduction.Norm(spread.Counted(vector), team));

    public static double Distance<T>(this Spread spread, ReadOnlySpan<T> a, ReadOnlySpan<T> b, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T> => spread.Norm(Reduction.Distance(spread.Counted(a), spread.Counted(b), team));

    public static double Dot<T>(this Spread spread, ReadOnlySpan<T> a, ReadOnlySpan<T> b, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T> => spread.Sum(Reduction.Dot(spread.Counted(a), spread.Counted(b), team));

    public static double MaxNorm<T>(this Spread spread, ReadOnlySpan<T> vector, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T> => spread.Max(Reduction.MaxNorm(vector, team));

    public static bool IsFinite<T>(this Spread spread, ReadOnlySpan<T> vector, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T> => spread.All(double.IsFinite(Reduction.MaxNorm(vector, team)));

    /// <summary>Replaces each replicated entry of a vector that also has split ones by its sum over the processes.</summary>
    public static void SumReplicated<T>(this Spread spread, Span<T> vector)
        where T : unmanaged
    {
        Sum(vector[..spread.Own.Start]);
        Sum(vector[spread.Own.End..]);

        void Sum(Span<T> run)
        {
            if (!run.IsEmpty)
            {
                spread.Sum(run);
            }
        }
    }

    /// <summary>Draws a direction whose replicated entries are the same on all processes, and whose split ones are unrelated.</summary>
    public static void Draw<T>(this Spread spread, ref RandomStream stream, Span<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (spread.IsSplit)
        {
            new RandomStream(stream.Next(1 << 30) + spread.Rank).Fill(vector[spread.Own]);
        }

        stream.Fill(vector[..spread.Own.Start]);
        stream.Fill(vector[spread.Own.End..]);
    }

    /// <summary>The same from the start of a stream.</summary>
    public static void Draw<T>(this Spread spread, Span<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var stream = new RandomStream(0);
        spread.Draw(ref stream, vector);
    }
}
