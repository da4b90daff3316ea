using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// A fill-reducing order by approximate minimum degree (Amestoy, Davis and Duff, 1996). An eliminated variable becomes an
/// element, which stands for the clique of its neighbours. With Lp the pivot's clique and Ai the variables beside i,
/// <code>degree(i) &lt;= |Ai \ Lp| + |Lp \ i| + sum over i's other elements e of |Le \ Lp|.</code>
/// Variables with the same neighbours are merged, and are eliminated together as one group.
/// </summary>
internal unsafe ref partial struct MinimumDegree
{
    private const int None = -1;

    private readonly AnalysisBudget _budget;
    private readonly int _size;
    private readonly Node* _nodes;

    /// <summary>The first variable of each degree, and of each hash value.</summary>
    private readonly int* _byDegree, _byHash;

    /// <summary>A pivot's group; for a variable merged into another, the complement of that one.</summary>
    private readonly int* _groups;

    private int* _lists;
    private int _used, _capacity;
    private int _groupCount, _remaining, _leastDegree, _largestElement;

    /// <summary>Marks below this are stale.</summary>
    private int _stamp = 2;

    private long _visits;
    private double _entries, _multiplyAdds;

    private MinimumDegree(int size, int* groups, AnalysisBudget budget)
    {
        _budget = budget;
        _size = size;
        _groups = groups;
        _nodes = budget.Take<Node>(size + 1L) + 1; // Node -1 takes the writes at the end of a chain, which saves a branch.
        _byDegree = budget.Take(size + 1, None);
        _byHash = budget.Take((2 * size) + 1, None);
    }

    /// <summary>Gives each row its group, numbered in the order of elimination. Returns their count, or -1 past a limit.</summary>
    public static int Order(int size, int* rowStarts, int* columns, int* groups, AnalysisBudget budget)
    {
        var graph = new MinimumDegree(size, groups, budget);
        return graph.Build(rowStarts, columns) && graph.EliminateAll() ? graph.NumberGroups() : -1;
    }

    [MethodImpl(Compile.Hot)]
    private bool EliminateAll()
    {
        while (_remaining > 0)
        {
            while (_byDegree[_leastDegree] == None)
            {
                _leastDegree++;
            }

            int pivot = _byDegree[_leastDegree], before = _remaining;
            Node* node = _nodes + pivot;
            if (_capacity - _used < _remaining && !Grow())
            {
                return false;
            }

            _visits = 8;
            _groups[pivot] = _groupCount++;
            _remaining -= node->Weight;
            Unlink(_nodes, _byDegree, node);
            FormElement(node);
            MeasureElements(node);
            UpdateVariables(pivot);
            MergeTwins(node);
            Relink(node);
            if (!_budget.Spend(_visits) || !IsAffordable(before - _remaining, node->Degree))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Adds a group to the totals, and projects the rest. Its clique is certain to come. Every other variable has about
    /// its degree or more, and each of those edges will be an entry in the column of one of its two ends.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    private bool IsAffordable(int width, int degree)
    {
        _entries += LdlCost.Entries(width, degree);
        _multiplyAdds += LdlCost.MultiplyAdds(width, degree);
        double others = _remaining - degree, half = 0.5 * degree;
        return _budget.Allows(
            sizeof(double) * (_entries + LdlCost.Entries(degree, 0) + (others * half)),
            _multiplyAdds + LdlCost.MultiplyAdds(degree, 0) + (others * half * half * 0.5));
    }

    /// <summary>Makes the pivot the element of all its neighbours, whose weights stay negated until the step ends.</summary>
    [MethodImpl(Compile.Inline)]
    private void FormElement(Node* pivot)
    {
        Node* nodes = _nodes;
        int* own = _lists + pivot->Start, byDegree = _byDegree;
        int elements = pivot->Elements, degree = 0;
        int* start = elements == 0 ? own : _lists + _used, next = start;
        pivot->Weight = 0;
        for (int k = 0; k <= elements; k++)
        {
            int* member = own + elements, end = own + pivot->Length;
            if (k < elements)
            {
                Node* element = nodes + own[k];
                member = _lists + element->Start;
                end = member + element->Length;
                element->Mark = 0;
            }

            _visits += end - member;
            for (; member < end; member++)
            {
                Node* variable = nodes + *member;
                int weight = variable->Weight;
                if (weight > 0)
                {
                    degree += weight;
                    variable->Weight = -weight;
                    *next++ = *member;
                    Unlink(nodes, byDegree, variable);
                }
            }
        }

        pivot->Start = (int)(start - _lists);
        pivot->Length = (int)(next - start);
        pivot->Degree = degree;
        _used += elements == 0 ? 0 : pivot->Length;
        _largestElement = Math.Max(_largestElement, degree);
    }

    /// <summary>Leaves stamp + |Le \ Lp| in the mark of each element that meets the pivot's.</summary>
    [MethodImpl(Compile.Inline)]
    private readonly void MeasureElements(Node* pivot)
    {
        Node* nodes = _nodes;
        int* lists = _lists;
        int stamp = _stamp;
        for (int* member = lists + pivot->Start, last = member + pivot->Length; member < last; member++)
        {
            Node* variable = nodes + *member;
            int negatedWeight = variable->Weight;
            for (int* item = lists + variable->Start, end = item + variable->Elements; item < end; item++)
            {
                Node* element = nodes + *item;
                int mark = element->Mark;
                int fresh = (element->Degree + stamp) & ((mark - stamp) >> 31);
                element->Mark = ((fresh | (mark & ~((mark - stamp) >> 31))) + negatedWeight) & (-mark >> 31);
            }
        }
    }

    /// <summary>Prunes each neighbour's list, bounds its degree outside the pivot's element, and files it by a hash.</summary>
    [MethodImpl(Compile.Hot)]
    private void UpdateVariables(int pivot)
    {
        Node* nodes = _nodes, own = nodes + pivot;
        int stamp = _stamp;
        uint mask = HashMask(own);
        for (int* member = _lists + own->Start, last = member + own->Length; member < last; member++)
        {
            Node* variable = nodes + *member;
            int* start = _lists + variable->Start, item = start, kept = start;
            long degree = 0;
            int hash = 0;
            _visits += 6 + variable->Length + variable->Elements;
            for (int* end = start + variable->Elements; item < end; item++)
            {
                // An element inside the pivot's is absorbed, even if the pivot was not in it.
                int element = *item, mark = nodes[element].Mark, alive = (stamp - mark) >> 31;
                nodes[element].Mark = mark & alive;
                degree += (mark - stamp) & alive;
                hash += element & alive;
                *kept = element;
                kept -= alive;
            }

            int* variables = kept;
            for (int* end = start + variable->Length; item < end; item++)
            {
                int other = *item, weight = nodes[other].Weight, alive = -weight >> 31;
                degree += weight & alive;
                hash += other & alive;
                *kept = other;
                kept -= alive;
            }

            if (kept == start)
            {
                // Nothing is left but the pivot's element, so eliminating it now makes no fill.
                _groups[*member] = ~pivot;
                _remaining += variable->Weight;
                own->Degree += variable->Weight;
                variable->Weight = 0;
                continue;
            }

            // The list lost the pivot or one of its elements, so there is room for one more.
            *kept = *variables;
            *variables = pivot;
            variable->Elements = (int)(variables - start) + 1;
            variable->Length = (int)(kept - start) + 1;
            variable->Degree = (int)Math.Min(variable->Degree, degree);
            variable->Previous = hash;
            variable->Next = _byHash[hash & mask];
            _byHash[hash & mask] = *member;
        }

        AdvanceStamp(_largestElement + 1);
    }

    [MethodImpl(Compile.Inline)]
    private readonly uint HashMask(Node* pivot) => uint.MaxValue >> BitOperations.LeadingZeroCount((uint)Math.Min(4L * pivot->Length, _size) | 1);

    [MethodImpl(Compile.Inline)]
    private void MergeTwins(Node* pivot)
    {
        Node* nodes = _nodes;
        uint mask = HashMask(pivot);
        for (int* member = _lists + pivot->Start, last = member + pivot->Length; member < last; member++)
        {
            if (nodes[*member].Weight == 0)
            {
                continue;
            }

            int* head = _byHash + (nodes[*member].Previous & mask);
            for (int first = *head; first != None && nodes[first].Next != None; first = nodes[first].Next)
            {
                MergeInto(first);
            }

            *head = None;
        }
    }

    /// <summary>Merges into a variable those later in its hash chain that have the same list.</summary>
    [MethodImpl(Compile.Hot)]
    private void MergeInto(int first)
    {
        Node* nodes = _nodes, kept = nodes + first;
        bool marked = false;
        for (Node* before = kept; before->Next != None; _visits++)
        {
            Node* other = nodes + before->Next;
            int* item = _lists + other->Start, end = item + other->Length;
            if (other->Previous == kept->Previous && other->Length == kept->Length)
            {
                for (int k = 0; !marked && k < kept->Length; k++)
                {
                    nodes[_lists[kept->Start + k]].Mark = _stamp;
                }

                marked = true;
                _visits += other->Length;
                while (item < end && nodes[*item].Mark == _stamp)
                {
                    item++;
                }
            }

            if (item < end)
            {
                before = other;
                continue;
            }

            _groups[before->Next] = ~first;
            kept->Weight += other->Weight;
            other->Weight = 0;
            before->Next = other->Next;
        }

        AdvanceStamp(1);
    }

    /// <summary>Files the surviving neighbours under their new degrees, and drops the others from the element.</summary>
    [MethodImpl(Compile.Inline)]
    private void Relink(Node* pivot)
    {
        Node* nodes = _nodes;
        int* start = _lists + pivot->Start, kept = start, byDegree = _byDegree;
        int least = _leastDegree;
        for (int* member = start, last = start + pivot->Length; member < last; member++)
        {
            Node* variable = nodes + *member;
            int weight = -variable->Weight;
            if (weight > 0)
            {
                variable->Weight = weight;
                variable->Degree = Math.Min(variable->Degree + pivot->Degree, _remaining) - weight;
                least = Math.Min(least, variable->Degree);
                Link(nodes, byDegree, *member);
                *kept++ = *member;
            }
        }

        _leastDegree = least;
        pivot->Length = (int)(kept - start);
    }

    [MethodImpl(Compile.Inline)]
    private static void Link(Node* nodes, int* byDegree, int variable)
    {
        Node* node = nodes + variable;
        int next = byDegree[node->Degree];
        node->Next = next;
        node->Previous = None;
        nodes[next].Previous = variable;
        byDegree[node->Degree] = variable;
    }

    [MethodImpl(Compile.Inline)]
    private static void Unlink(Node* nodes, int* byDegree, Node* node)
    {
        int next = node->Next, previous = node->Previous;
        nodes[next].Previous = previous;
        nint head = (nint)(byDegree + node->Degree), link = (nint)(&nodes[previous].Next);
        *(int*)(link + ((head - link) & (previous >> 31))) = next;
    }

    [MethodImpl(Compile.Inline)]
    private void AdvanceStamp(int step)
    {
        _stamp += step;
        if (_stamp > int.MaxValue - (2 * _size) - 2)
        {
            for (int i = 0; i < _size; i++)
            {
                _nodes[i].Mark = Math.Min(_nodes[i].Mark, 1);
            }

            _stamp = 2;
        }
    }

    /// <summary>A variable, or the element that it became.</summary>
    private struct Node
    {
        /// <summary>Its list: a variable's elements and then its variables, or an element's variables.</summary>
        public int Start, Length, Elements;

        /// <summary>The number of rows that a variable stands for; 0 for anything else.</summary>
        public int Weight;

        /// <summary>A variable's bound, or an element's total weight.</summary>
        public int Degree;

        /// <summary>0 for an absorbed element.</summary>
        public int Mark;

        /// <summary>Its neighbours among those of one degree. During a step, the next of its hash chain and its hash.</summary>
        public int Next, Previous;
    }
}
