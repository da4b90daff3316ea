using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// A fill-reducing order: always eliminate a variable with the fewest neighbours, which then become a clique. Variables with
/// the same neighbours go together, as one group. Leaves go first; the rest is ordered on a <see cref="BitGraph"/> if it is
/// small enough, since that is several times faster, and else on a <see cref="QuotientGraph"/>.
/// </summary>
internal unsafe ref struct MinimumDegree
{
    /// <summary>The group of a row that has none yet.</summary>
    public const int Unordered = int.MaxValue;

    private const int MaxLeafDegree = 32;

    public readonly int Size;

    /// <summary>Each row's neighbours. The memory goes on to <see cref="Capacity"/>, for the quotient graph to use.</summary>
    public readonly int* Starts, Neighbours;

    public readonly int Capacity;

    /// <summary>A pivot's group; for a row merged into another, the complement of that one.</summary>
    public readonly int* Groups;

    /// <summary>Whether a row joined another's group. The pivot goes first, since its column has all of the group's rows.</summary>
    public readonly bool* Merged;

    public int GroupCount;

    private readonly AnalysisBudget _budget;

    /// <summary>What is taken after this is not needed once the order is known.</summary>
    private readonly (nint, nint, nint) _temporary;

    [MethodImpl(Compile.Hot)]
    public MinimumDegree(int size, int* rowStarts, int* columns, AnalysisBudget budget)
    {
        Size = size;
        Groups = budget.Take<int>(size);
        Merged = budget.Take<bool>(size);
        _budget = budget;
        Starts = budget.Take(size + 2, 0);
        _temporary = budget.Position;
        int* next = Starts + 1;
        for (int row = 0; row < size; row++)
        {
            budget.Watch();
            int count = 0;
            for (int* column = columns + rowStarts[row], end = columns + rowStarts[row + 1]; column < end; column++)
            {
                if (*column < row)
                {
                    next[*column]++;
                    count++;
                }
            }

            next[row] = count;
        }

        int total = 0;
        for (int row = 0; row < size; row++)
        {
            (next[row], total) = (total, total + next[row]);
        }

        Capacity = (int)Math.Min(int.MaxValue, total + (total / 2) + (2L * size));
        int* neighbours = Neighbours = budget.Take<int>(Capacity);
        for (int row = 0; row < size; row++)
        {
            budget.Watch();
            int own = next[row];
            for (int* column = columns + rowStarts[row], end = columns + rowStarts[row + 1]; column < end; column++)
            {
                int other = *column;
                if (other < row)
                {
                    neighbours[own++] = other;
                    neighbours[next[other]++] = row;
                }
            }

            next[row] = own;
        }
    }

    /// <summary>Gives each row its group, numbered in the order of elimination. False past a limit.</summary>
    public bool Order()
    {
        // The quotient graph gains little from the doubtful leaves, and its bounds are looser for them.
        ShedLeaves(ratio: 1);
        bool fits = Size - GroupCount <= BitGraph.MaxCount;
        if (!fits && GroupCount > 0)
        {
            ShedLeaves(ratio: 4);
        }

        bool ordered = fits ? BitGraph.Order(ref this, _budget) : QuotientGraph.Order(ref this, _budget);
        if (ordered)
        {
            NumberGroups();
        }

        _budget.Rewind(_temporary);
        return ordered;
    }

    /// <summary>
    /// Gives groups to the variables whose neighbours all have over some times as many, such as most columns of an LP.
    /// They would go early anyway, and no two are neighbours, so no degree need be updated between them.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private void ShedLeaves(int ratio)
    {
        GroupCount = 0;
        int* starts = Starts;
        for (int row = 0; row < Size; row++)
        {
            _budget.Watch();
            int* other = Neighbours + starts[row], end = Neighbours + starts[row + 1];
            long bound = ratio * (end - other);
            if (end - other <= MaxLeafDegree)
            {
                while (other < end && starts[*other + 1] - starts[*other] > bound)
                {
                    other++;
                }
            }

            Groups[row] = other == end ? GroupCount++ : Unordered;
        }
    }

    /// <summary>Follows merged rows to their pivots. Rows that were set aside go last.</summary>
    [MethodImpl(Compile.Hot)]
    private void NumberGroups()
    {
        int* groups = Groups;
        for (int row = 0; row < Size; row++)
        {
            Merged[row] = groups[row] < 0;
        }

        for (int row = 0; row < Size; row++)
        {
            int group = groups[row];
            if (group == Unordered)
            {
                groups[row] = GroupCount++;
                continue;
            }

            while (group < 0)
            {
                group = groups[~group];
            }

            for (int link = row, next; (next = groups[link]) < 0; link = ~next)
            {
                groups[link] = group;
            }
        }
    }
}
