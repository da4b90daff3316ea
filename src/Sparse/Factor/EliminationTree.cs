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

    public readonly int Size, GroupCount;
    public readonly int* GroupOf;
    public readonly Group* Groups;

    /// <summary>The entries off the diagonal, each filed under the one of its two rows that is eliminated later.</summary>
    public readonly Link* Links;

    public readonly int* LinkStarts;

    /// <summary>For each row, the entries in which it is the earlier of the two.</summary>
    public readonly int* LaterCounts;

    /// <summary>The rows, group after group.</summary>
    private readonly int* _rows;

    private readonly AnalysisBudget _budget;

    [MethodImpl(Compile.Hot)]
    public EliminationTree(int size, int* rowStarts, int* columns, int* groupOf, int groupCount, AnalysisBudget budget)
    {
        Size = size;
        GroupCount = groupCount;
        GroupOf = groupOf;
        _budget = budget;
        Group* groups = Groups = budget.Take<Group>(groupCount);
        new Span<Group>(groups, groupCount).Clear();
        for (int row = 0; row < size; row++)
        {
            groups[groupOf[row]].Width++;
        }

        for (int group = 0, end = 0; group < groupCount; group++)
        {
            groups[group].First = end += groups[group].Width;
        }

        int* rows = _rows = budget.Take<int>(size), ranks = budget.Take<int>(size);
        for (int row = size - 1; row >= 0; row--)
        {
            rows[ranks[row] = --groups[groupOf[row]].First] = row;
        }

        LinkStarts = budget.Take(size + 2, 0);
        LaterCounts = budget.Take(size, 0);
        Links = budget.Take<Link>(rowStarts[size]);
        FileLinks(rowStarts, columns, ranks);
    }

    /// <summary>Finds each group's parent and the rows below it. False past a limit.</summary>
    [MethodImpl(Compile.Hot)]
    public bool Count(out double entries, out double multiplyAdds)
    {
        Group* groups = Groups;
        int* groupOf = GroupOf;
        entries = multiplyAdds = 0;
        for (int rank = 0; rank < Size; rank++)
        {
            int row = _rows[rank], own = groupOf[row], stamp = rank + 1, visits = 0;
            groups[own].Stamp = stamp;
            for (Link* link = Links + LinkStarts[row], end = Links + LinkStarts[row + 1]; link < end; link++)
            {
                for (Group* group = groups + groupOf[link->Row]; group->Stamp != stamp; group = groups + group->Parent)
                {
                    group->Parent = group->Below++ == 0 ? own : group->Parent;
                    group->Stamp = stamp;
                    visits++;
                }
            }

            if (!_budget.Spend(2L * visits))
            {
                return false;
            }
        }

        for (Group* group = groups; group < groups + GroupCount; group++)
        {
            entries += LdlCost.Entries(group->Width, group->Below);
            multiplyAdds += LdlCost.MultiplyAdds(group->Width, group->Below);
        }

        return _budget.Allows(sizeof(double) * entries, multiplyAdds);
    }

    /// <summary>
    /// Chooses the supernodes and the final order: the thin subtrees, then the supernodes in postorder. Returns the number
    /// of thin columns.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public int Arrange(int* order)
    {
        Amalgamate();
        Group* groups = Groups;
        int thin = 0;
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

            int first = group->Top == Group.Thin ? thinEnd -= group->Width : groups[group->Top].Next -= group->Width;
            for (int k = 0; k < group->Width; k++)
            {
                order[first + k] = _rows[group->First + k];
            }

            group->First = first;
        }

        return thin;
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
            double saving = group->Saving + ThinCost(group->Width, group->Below), apart = DenseCost(group->Joined, group->Below);
            group->Saving = (float)(saving - apart);
            if (group->Below == 0)
            {
                continue;
            }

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
        int* next = LinkStarts + 1, laterCounts = LaterCounts;
        for (int row = 0; row < Size; row++)
        {
            _budget.Watch();
            for (int entry = rowStarts[row], end = rowStarts[row + 1], rank = ranks[row]; entry < end; entry++)
            {
                int column = columns[entry], swap = (row ^ column) & ((rank - ranks[column]) >> 31), below = (column - row) >>> 31;
                next[(row ^ swap) + 1] += below;
                laterCounts[column ^ swap] += below;
            }
        }

        for (int row = 0; row < Size; row++)
        {
            next[row + 1] += next[row];
        }

        for (int row = 0; row < Size; row++)
        {
            _budget.Watch();
            for (int entry = rowStarts[row], end = rowStarts[row + 1], rank = ranks[row]; entry < end; entry++)
            {
                int column = columns[entry], swap = (row ^ column) & ((rank - ranks[column]) >> 31);
                if (column < row)
                {
                    Links[next[row ^ swap]++] = new(column ^ swap, entry);
                }
            }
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
