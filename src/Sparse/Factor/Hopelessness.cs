using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// Recognises, in two passes over some of its rows, a large matrix that no order will help. Minimum degree would learn that
/// late, since a random graph's degrees stay low until a third of it is eliminated.
/// </summary>
/// <remarks>
/// Keeping one row in q, at random, leaves 1/q of every column of the factor at most, and so 1/q^3 of the multiply-adds.
/// Merging neighbours cannot enlarge the largest clique of the best order either. So a sample is merged down to what a
/// <see cref="BitGraph"/> holds, and ordered; if that passes the scaled limits, the matrix would pass the real ones.
/// </remarks>
internal static unsafe class Hopelessness
{
    /// <summary>Ordering fewer entries than this costs no more than the test.</summary>
    private const int MinEntries = 100_000;

    private const int MaxSparsity = 16;

    /// <summary>The small graph's order is not the best one either.</summary>
    private const double Margin = 1.5;

    [MethodImpl(Compile.Hot)]
    public static bool IsEvident(int size, int* rowStarts, int* columns, AnalysisBudget budget)
    {
        LdlLimits limits = budget.Limits;
        double clique = Math.Min(Math.Cbrt(6 * Margin * limits.MultiplyAdds), Math.Sqrt(2 * Margin * limits.Bytes / sizeof(double)));
        if (rowStarts[size] < MinEntries || size <= Math.Max(clique, BitGraph.MaxCount))
        {
            return false;
        }

        // Sparse enough for the clique to fit, and sparser while some six neighbours of a row remain, which proves the most.
        double needed = Math.Ceiling(1.2 * clique / BitGraph.MaxCount);
        int sparsity = (int)Math.Clamp(Math.Max(needed, rowStarts[size] / (3L * size)), 1, MaxSparsity);
        using AnalysisBudget trial = budget.Scaled(Margin / (sparsity * sparsity), Margin / (sparsity * sparsity * sparsity));
        int* clusters = trial.Take<int>(size);
        int count = Merge(size, rowStarts, columns, sparsity, clusters, trial);
        var graph = new BitGraph(count, trial.Take<int>(count), trial);
        for (int row = 0; row < size; row++)
        {
            trial.Watch();
            for (int entry = rowStarts[row], end = clusters[row] < 0 ? 0 : rowStarts[row + 1]; entry < end; entry++)
            {
                if (columns[entry] < row && clusters[columns[entry]] >= 0)
                {
                    graph.Connect(clusters[row], clusters[columns[entry]]);
                }
            }
        }

        int groups = 0;
        bool fits = trial.Spend((4L * size) + (2L * rowStarts[size] / sparsity)) && graph.EliminateAll(ref groups, trial);
        return !budget.Spend(trial.Work / LdlCost.Visit) || !fits;
    }

    /// <summary>Joins sampled neighbours into clusters of a bounded size, and numbers the largest. Other rows get -1.</summary>
    [MethodImpl(Compile.Hot)]
    private static int Merge(int size, int* rowStarts, int* columns, int sparsity, int* clusters, AnalysisBudget budget)
    {
        // A forest: a row's parent, a root's negated size, or Absent.
        const int Absent = int.MinValue;
        int* parents = budget.Take<int>(size);
        int largest = 1 + (int)(5L * size / (4L * sparsity * BitGraph.MaxCount));
        int* counts = budget.Take(largest + 1, 0);
        ulong state = 1;
        for (int row = 0; row < size; row++)
        {
            budget.Watch();
            state = (state * 6364136223846793005) + 1442695040888963407;
            parents[row] = ((state >> 32) * (ulong)sparsity) >> 32 == 0 ? -1 : Absent;
            for (int entry = rowStarts[row], end = parents[row] == Absent ? 0 : rowStarts[row + 1], own = row; entry < end; entry++)
            {
                if (columns[entry] < row && parents[columns[entry]] != Absent)
                {
                    int other = Root(parents, columns[entry]), sum = parents[own] + parents[other];
                    if (other != own && -sum <= largest)
                    {
                        (own, other) = parents[own] < parents[other] ? (own, other) : (other, own);
                        parents[own] = sum;
                        parents[other] = own;
                    }
                }
            }
        }

        for (int row = 0; row < size; row++)
        {
            counts[parents[row] is < 0 and not Absent ? -parents[row] : 0]++;
        }

        // Each size's count becomes its first number, from the largest size down.
        int total = 0;
        for (int members = largest; members > 0; members--)
        {
            (counts[members], total) = (total, total + counts[members]);
        }

        for (int row = 0; row < size; row++)
        {
            int number = parents[row] is < 0 and not Absent ? counts[-parents[row]]++ : -1;
            clusters[row] = number < BitGraph.MaxCount ? number : -1;
        }

        for (int row = 0; row < size; row++)
        {
            budget.Watch();
            clusters[row] = clusters[Root(parents, row)];
        }

        return Math.Min(total, BitGraph.MaxCount);
    }

    [MethodImpl(Compile.Inline)]
    private static int Root(int* parents, int row)
    {
        while (parents[row] >= 0)
        {
            row = parents[row];
        }

        return row;
    }
}
