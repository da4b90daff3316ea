using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// Approximate minimum degree (Amestoy, Davis and Duff, 1996). An eliminated variable becomes an
/// element, which stands for the clique of its neighbours. With Lp the pivot's clique and Ai the variables beside i,
/// <code>degree(i) &lt;= |Ai \ Lp| + |Lp \ i| + sum over i's other elements e of |Le \ Lp|.</code>
/// </summary>
internal unsafe ref struct QuotientGraph
{
    private const int None = -1;

    private readonly AnalysisBudget _budget;
    private readonly int _size;
    private readonly Node* _nodes;
    private readonly DegreeLists _byDegree;

    /// <summary>The first variable of each hash value.</summary>
    private readonly int* _byHash;

    private readonly int* _groups;
    private int* _lists;
    private int _used, _capacity;
    private int _remaining, _leastDegree, _largestElement;

    /// <summary>Marks below this are stale.</summary>
    private int _stamp = 2;

    private long _visits;

    /// <summary>Rows so long that every step would scan them are set aside.</summary>
    [MethodImpl(Compile.Hot)]
    private QuotientGraph(in MinimumDegree ordering, AnalysisBudget budget)
    {
        int size = _size = ordering.Size, dense = Math.Max(16, (int)(10 * Math.Sqrt(size)));
        int* starts = ordering.Starts;
        Node* nodes = _nodes = budget.Take<Node>(size);
        _budget = budget;
        _groups = ordering.Groups;
        _lists = ordering.Neighbours;
        _used = starts[size];
        _capacity = ordering.Capacity;
        _byDegree = new(size, budget);
        _byHash = budget.Take((2 * size) + 1, None);
        for (int row = 0; row < size; row++)
        {
            budget.Watch();
            int length = starts[row + 1] - starts[row], weight = length <= dense && _groups[row] == MinimumDegree.Unordered ? 1 : 0;
            nodes[row] = new() { Start = starts[row], Length = length, Degree = length, Weight = weight, Mark = 1 };
            _remaining += weight;
        }
    }

    /// <summary>Orders the rows that have no group yet, but for the dense ones. False past a limit.</summary>
    [MethodImpl(Compile.Hot)]
    public static bool Order(ref MinimumDegree ordering, AnalysisBudget budget)
    {
        var graph = new QuotientGraph(ordering, budget);
        if (graph._remaining == graph._size)
        {
            for (int row = 0; row < graph._size; row++)
            {
                graph._byDegree.Add(row, graph._nodes[row].Degree);
            }
        }
        else if (!graph.FileVariables())
        {
            return false;
        }

        while (graph._remaining > 0)
        {
            if (graph._capacity - graph._used < graph._remaining && !graph.Grow())
            {
                return false;
            }

            int pivot = graph._byDegree.TakeLeast(ref graph._leastDegree), before = graph._remaining;
            Node* node = graph._nodes + pivot;
            ordering.Groups[pivot] = ordering.GroupCount++;
            graph._visits = 8;
            graph._remaining -= node->Weight;
            graph.FormElement(node);
            graph.MeasureElements(node);
            graph.UpdateVariables(pivot);
            graph.MergeTwins(node);
            graph.Relink(node);
            if (!budget.Spend(graph._visits) || !budget.Eliminate(before - graph._remaining, node->Degree, graph._remaining))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Makes the leaves elements, and files each variable under its exact degree.</summary>
    [MethodImpl(Compile.Hot)]
    private bool FileVariables()
    {
        Node* nodes = _nodes;
        for (int row = 0; row < _size; row++)
        {
            Node* node = nodes + row;
            if (_groups[row] != MinimumDegree.Unordered)
            {
                _budget.Watch();
                node->Degree = 0;
                for (int* item = _lists + node->Start, end = item + node->Length; item < end; item++)
                {
                    node->Degree += nodes[*item].Weight;
                }
            }
        }

        for (int row = 0; row < _size; row++)
        {
            Node* node = nodes + row;
            if (node->Weight == 0)
            {
                continue;
            }

            // No hash is needed yet, so that field says which variable last counted a neighbour.
            int* start = _lists + node->Start, variables = start;
            int degree = 0, visits = node->Length;
            node->Hash = row + 1;
            for (int* item = start, end = start + node->Length; item < end; item++)
            {
                int* other = item, last = item + 1;
                if (_groups[*item] != MinimumDegree.Unordered)
                {
                    other = _lists + nodes[*item].Start;
                    last = other + nodes[*item].Length;
                    visits += nodes[*item].Length;
                    (*item, *variables) = (*variables, *item);
                    variables++;
                }

                for (; other < last; other++)
                {
                    degree += nodes[*other].Weight & (nodes[*other].Hash != row + 1 ? -1 : 0);
                    nodes[*other].Hash = row + 1;
                }
            }

            node->Elements = (int)(variables - start);
            _byDegree.Add(row, node->Degree = degree);
            if (!_budget.Spend(visits >> 1))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Moves the lists that are still in use to memory with room for more elements.</summary>
    [MethodImpl(Compile.Hot)]
    private bool Grow()
    {
        _capacity = (int)Math.Min(int.MaxValue, 2L * _capacity);
        int* lists = _budget.Take<int>(_capacity);
        _used = 0;
        for (int row = 0; row < _size; row++)
        {
            _budget.Watch();
            Node* node = _nodes + row;
            int length = node->Mark == 0 ? 0 : node->Length;
            new Span<int>(_lists + node->Start, length).CopyTo(new(lists + _used, length));
            node->Start = _used;
            _used += length;
        }

        _lists = lists;
        return _capacity - _used >= _remaining;
    }

    /// <summary>Makes the pivot the element of all its neighbours, whose weights stay negated until the step ends.</summary>
    [MethodImpl(Compile.Inline)]
    private void FormElement(Node* pivot)
    {
        Node* nodes = _nodes;
        int* own = _lists + pivot->Start;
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
                    _byDegree.Remove(*member);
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
            variable->Hash = hash;
            variable->Next = _byHash[hash & mask];
            _byHash[hash & mask] = *member;
        }

        AdvanceStamp(_largestElement + 1);
    }

    [MethodImpl(Compile.Inline)]
    private readonly uint HashMask(Node* pivot) =>
        uint.MaxValue >> BitOperations.LeadingZeroCount((uint)Math.Min(4L * pivot->Length, _size) | 1);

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

            int* head = _byHash + (nodes[*member].Hash & mask);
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
            if (other->Hash == kept->Hash && other->Length == kept->Length)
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
        int* start = _lists + pivot->Start, kept = start;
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
                _byDegree.Add(*member, variable->Degree);
                *kept++ = *member;
            }
        }

        _leastDegree = least;
        pivot->Length = (int)(kept - start);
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

        /// <summary>During a step, the next of its hash chain, and the sum of its list.</summary>
        public int Next, Hash;
    }
}
