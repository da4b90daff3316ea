using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// The elimination tree of an order's groups, with their column counts. Row i of L reaches the groups on the paths from its
/// entries up to its own (Liu, 1990). Groups then join into supernodes, or stay thin, whichever is cheaper.
/// </summary>
internal readonly unsafe ref struct EliminationTree
{
    /// <summary>A factor serves several solves, and each reads an entry twice.</summary>
    private const double Reads = 6;

    /// <summary>A shorter column is thin, unless a supernode lies under it.</summary>
    private const int MinHeight = 8;

    public readonly int Size, GroupCount;
    public readonly int* GroupOf;
    public readonly Group* Groups;

    /// <summary>The entries off the diagonal, each filed under the one of its two rows that is eliminated later.</summary>
    public readonly Link* Links;

    /// <summary>A row has room for all its neighbours, so what its links leave free counts those that come after it.</summary>
    public readonly int* LinkStarts, LinkEnds;

    /// <summary>Each row's diagonal entry, or -1.</summary>
    public readonly int* Diagonals;

    /// <summary>The rows, group after group.</summary>
    private readonly int* _rows;

    private readonly AnalysisBudget _budget;

    [MethodImpl(Compile.Hot)]
    public EliminationTree(in MinimumDegree ordering, int* rowStarts, int* columns, AnalysisBudget budget)
    {
        int size = Size = ordering.Size, groupCount = GroupCount = ordering.GroupCount;
        int* groupOf = GroupOf = ordering.Groups;
        _budget = budget;
        Group* groups = Groups = budget.Take<Group>(groupCount);
        for (int group = 0; group < groupCount; group++)
        {
            budget.Watch();
            groups[group] = default;
        }

        for (int row = 0; row < size; row++)
        {
            groups[groupOf[row]].Width++;
        }

        for (int group = 0, start = 0; group < groupCount; start += groups[group++].Width)
        {
            groups[group].First = groups[group].Next = start;
        }

        int* rows = _rows = budget.Take<int>(size), ranks = budget.Take<int>(size);
        for (int row = 0; row < size; row++)
        {
            budget.Watch();
            Group* group = groups + groupOf[row];
            rows[ranks[row] = ordering.Merged[row] ? ++group->Next : group->First] = row;
        }

        LinkStarts = ordering.Starts;
        LinkEnds = budget.Take<int>(size);
        Diagonals = budget.Take(size, -1);
        Links = budget.Take<Link>(LinkStarts[size]);
        FileLinks(rowStarts, columns, ranks);
    }

    /// <summary>Finds each group's parent and the rows below it. False past a limit.</summary>
    [MethodImpl(Compile.Hot)]
    public bool Count()
    {
        Group* groups = Groups;
        int* groupOf = GroupOf;
        for (int rank = 0, size = Size; rank < size; rank++)
        {
            int row = _rows[rank];
            Link* link = Links + LinkStarts[row], end = Links + LinkEnds[row];
            if (link < end && !_budget.Spend(Climb(groups, groupOf, link, end, groupOf[row], rank + 1)))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Chooses the supernodes and the final order: the thin subtrees, then the supernodes in postorder. Returns the number
    /// of thin columns.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public int Arrange(int* order)
    {
        Group* groups = Groups;
        int thin = 0;
        Amalgamate();
        for (int index = GroupCount - 1; index >= 0; index--)
        {
            Group* group = groups + index, parent = groups + group->Parent;
            bool underThin = group->Below > 0 && parent->Top == Group.Thin;
            group->Top = underThin ? Group.Thin : group->Top != index ? parent->Top : group->Saving > 0 ? index : Group.Thin;
            group->Stamp = 0;
            thin += group->Top == Group.Thin ? group->Width : 0;
        }

        // A top's stamp first counts the supernodal columns of its subtree, and then says where its next child ends.
        for (int index = 0; index < GroupCount && thin < Size; index++)
        {
            Group* group = groups + index;
            if (group->Top == index)
            {
                group->Stamp += group->Joined;
                if (group->Below > 0)
                {
                    groups[groups[group->Parent].Top].Stamp += group->Stamp;
                }
            }
        }

        for (int index = GroupCount - 1, thinEnd = thin, rootEnd = Size; index >= 0; index--)
        {
            Group* group = groups + index;
            if (group->Top == index)
            {
                ref int end = ref group->Below > 0 ? ref groups[groups[group->Parent].Top].Stamp : ref rootEnd;
                group->Next = end;
                end -= group->Stamp;
                group->Stamp = group->Next - group->Joined;
            }

            _budget.Watch();
            int first = group->Top == Group.Thin ? thinEnd -= group->Width : groups[group->Top].Next -= group->Width;
            for (int k = 0; k < group->Width; k++)
            {
                order[first + k] = _rows[group->First + k];
            }

            group->First = first;
        }

        return thin;
    }

    /// <summary>Counts a row in every group that it reaches, and returns their number.</summary>
    [MethodImpl(Compile.Hot)]
    private static int Climb(Group* groups, int* groupOf, Link* link, Link* end, int own, int stamp)
    {
        int visits = 0;
        groups[own].Stamp = stamp;
        for (; link < end; link++)
        {
            for (Group* group = groups + groupOf[link->Row]; group->Stamp != stamp; visits++)
            {
                group->Stamp = stamp;
                if (group->Below++ == 0)
                {
                    group->Parent = own;
                }

                group = groups + group->Parent;
            }
        }

        return visits;
    }

    [MethodImpl(Compile.Inline)]
    private static double ThinCost(double width, double below) =>
        LdlCost.MultiplyAdds(width, below) + (LdlCost.Entries(width, below) * (LdlCost.ThinUpdate + Reads));

    [MethodImpl(Compile.Inline)]
    private static double DenseCost(double width, double below) =>
        (3 * LdlCost.Panel) + (width * 4 * LdlCost.Column) + (below * (Reads + 8 + (0.4 * below)))
        + (LdlCost.MultiplyAdds(width, below) * LdlCost.DenseMultiplyAdd)
        + (LdlCost.Entries(width, below) * LdlCost.DenseEntry * (2 + Reads));

    /// <summary>Joins a supernode to its parent's where the zeros that this stores cost less than keeping it apart.</summary>
    [MethodImpl(Compile.Inline)]
    private void Amalgamate()
    {
        Group* groups = Groups;
        for (int index = 0; index < GroupCount; index++)
        {
            Group* group = groups + index, parent = groups + group->Parent;
            group->Top = index;
            group->Joined += group->Width;
            if (group->Joined + group->Below < MinHeight && group->Saving <= 0)
            {
                continue;
            }

            double saving = group->Saving + ThinCost(group->Width, group->Below), apart = DenseCost(group->Joined, group->Below);
            group->Saving = (float)(saving - apart);
            if (group->Below == 0)
            {
                continue;
            }

            _budget.Watch();

            // Zeros count double: a greedy choice would otherwise go on joining well past the best width.
            int width = parent->Joined + parent->Width;
            double zeros = (double)group->Joined * (width + parent->Below - group->Below);
            double added = DenseCost(width + group->Joined, parent->Below) - DenseCost(width, parent->Below)
                + (zeros * ((LdlCost.DenseEntry * (2 + Reads)) + (group->Below * LdlCost.DenseMultiplyAdd)));
            if (added < Math.Min(apart, saving))
            {
                group->Top = group->Parent;
                parent->Joined += group->Joined;
                parent->Saving += (float)saving;
            }
            else
            {
                parent->Saving += Math.Max(group->Saving, 0);
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void FileLinks(int* rowStarts, int* columns, int* ranks)
    {
        int* ends = LinkEnds;
        Link* links = Links;
        for (int row = 0; row < Size; row++)
        {
            _budget.Watch();
            Link* own = links + LinkStarts[row];
            for (int entry = rowStarts[row], end = rowStarts[row + 1], rank = ranks[row]; entry < end; entry++)
            {
                int column = columns[entry];
                if (column >= row)
                {
                    Diagonals[row] = column == row ? entry : Diagonals[row];
                }
                else if (ranks[column] < rank)
                {
                    *own++ = new(column, entry);
                }
                else
                {
                    links[ends[column]++] = new(row, entry);
                }
            }

            ends[row] = (int)(own - links);
        }
    }

    /// <summary>The earlier row of an entry, and the entry's place in the matrix.</summary>
    public readonly record struct Link(int Row, int Entry);

    /// <summary>Columns that are eliminated together and have the same rows below them.</summary>
    public struct Group
    {
        public const int Thin = -1;

        /// <summary>A root has no rows below it, and its parent means nothing.</summary>
        public int First, Width, Below, Parent;

        /// <summary>The last group of its supernode, or <see cref="Thin"/>.</summary>
        public int Top;

        /// <summary>Of a top: its supernode's width, and once arranged its first column.</summary>
        public int Joined, Next;

        public int Stamp;

        /// <summary>What supernodes save in its subtree, against keeping all of that thin.</summary>
        public float Saving;
    }
}
