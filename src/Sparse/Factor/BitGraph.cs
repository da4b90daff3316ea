using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// Exact minimum degree on a matrix of bits. Eliminating a variable is an OR of its row into each neighbour's, over only the
/// words in which it has bits, and counting the new ones. No list is searched, however long a neighbour's row is.
/// </summary>
/// <remarks>A row includes its own variable, so twins have equal rows. Eliminated variables are masked, not cleared.</remarks>
internal unsafe ref struct BitGraph
{
    /// <summary>One word then says which words of a row are in use, and the matrix takes 2 MB.</summary>
    public const int MaxCount = 64 * 64;

    private const int TwinSlotBits = 7;

    private readonly int _count, _words;
    private readonly Variable* _variables;
    private readonly ulong* _rows;

    /// <summary>The variables not yet eliminated, and those of them that are not merged into another.</summary>
    private readonly ulong* _alive, _principal;

    /// <summary>The clique at hand: its words that have bits, and its principal variables.</summary>
    private readonly Word* _clique;

    private readonly int* _members;

    /// <summary>The place among the members that was last seen with each hash. It may be stale.</summary>
    private readonly int* _twins;

    private readonly int* _groups;
    private readonly DegreeLists _lists;
    private int _wordCount, _memberCount, _leastDegree;

    /// <summary>A graph without edges, in which each variable is the row of its own number.</summary>
    [MethodImpl(Compile.Hot)]
    public BitGraph(int count, int* groups, AnalysisBudget budget)
    {
        // An odd length keeps the same word of different rows in different sets of the cache.
        _words = ((count + 63) >> 6) | 1;
        _count = count;
        _groups = groups;
        _variables = budget.Take<Variable>(count);
        _alive = budget.Take<ulong>((count + 2L) * _words);
        _principal = _alive + _words;
        _rows = _principal + _words;
        new Span<ulong>(_alive, (count + 2) * _words).Clear();
        _clique = budget.Take<Word>(64);
        _members = budget.Take<int>(count);
        _twins = budget.Take(1 << TwinSlotBits, 0);
        _lists = new(count, budget);
        for (int own = 0; own < count; own++)
        {
            ulong bit = Row(own)[own >> 6] = 1UL << own;
            _principal[own >> 6] = _alive[own >> 6] |= bit;
            ulong hash = bit * Multiplier(own >> 6);
            _variables[own] = new() { OwnHash = hash, Used = 1UL << (own >> 6), Weight = 1, NextMerged = own, Row = own };
        }
    }

    /// <summary>Orders the rows that have no group yet. False past a limit.</summary>
    public static bool Order(ref MinimumDegree ordering, AnalysisBudget budget)
    {
        var graph = new BitGraph(ordering.Size - ordering.GroupCount, ordering.Groups, budget);
        return graph.Fill(ordering, budget) && graph.EliminateAll(ref ordering.GroupCount, budget);
    }

    [MethodImpl(Compile.Inline)]
    public readonly void Connect(int left, int right)
    {
        Add(left, right >> 6, 1UL << right);
        Add(right, left >> 6, 1UL << left);
    }

    [MethodImpl(Compile.Hot)]
    public bool EliminateAll(ref int groupCount, AnalysisBudget budget)
    {
        for (int own = 0; own < _count; own++)
        {
            File(own);
        }

        for (int remaining = _count; remaining > 0;)
        {
            int pivot = _lists.TakeLeast(ref _leastDegree);
            Variable* own = _variables + pivot;
            _groups[own->Row] = groupCount++;
            Retire(pivot);
            ReadClique(pivot);
            UpdateMembers(pivot);
            remaining -= own->Weight;
            if (!budget.Spend(8 + ((_words + (_memberCount * (12 + _wordCount))) >> 2))
                || !budget.Eliminate(own->Weight, own->Count - own->Weight, remaining))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(Compile.Inline)]
    private readonly void Add(nint variable, int word, ulong bits)
    {
        _rows[(variable * _words) + word] |= bits;
        _variables[variable].Used |= 1UL << word;
    }

    /// <summary>What a word's bits are multiplied by in a row's hash, which is their sum and so can follow each change.</summary>
    [MethodImpl(Compile.Inline)]
    private static ulong Multiplier(nint word) => ((ulong)word * 0x9E3779B97F4A7C16) ^ 0xD1B54A32D192ED03;

    [MethodImpl(Compile.Hot)]
    private readonly bool Fill(in MinimumDegree ordering, AnalysisBudget budget)
    {
        int* places = budget.Take<int>(ordering.Size), starts = ordering.Starts, neighbours = ordering.Neighbours;
        int count = 0;
        for (int row = 0; row < ordering.Size; row++)
        {
            places[row] = -1;
            if (_groups[row] == MinimumDegree.Unordered)
            {
                _variables[count].Row = row;
                places[row] = count++;
            }
        }

        for (int row = 0; row < ordering.Size; row++)
        {
            if (places[row] >= 0)
            {
                AddEdges(places[row], neighbours + starts[row], neighbours + starts[row + 1], places);
                budget.Watch();
            }
        }

        for (int row = 0; row < ordering.Size; row++)
        {
            if (places[row] < 0 && !budget.Spend(AddClique(neighbours + starts[row], neighbours + starts[row + 1], places) >> 2))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Neighbours mostly come in order, so a word is gathered before it is written.</summary>
    [MethodImpl(Compile.Inline)]
    private readonly void AddEdges(int own, int* item, int* end, int* places)
    {
        ulong bits = 0;
        int word = own >> 6;
        for (; item < end; item++)
        {
            int other = places[*item];
            if (other >= 0)
            {
                if (other >> 6 != word)
                {
                    Add(own, word, bits);
                    word = other >> 6;
                    bits = 0;
                }

                bits |= 1UL << other;
            }
        }

        Add(own, word, bits);
    }

    /// <summary>Ties a leaf's neighbours to each other, a word of them at a time. Returns the words written.</summary>
    [MethodImpl(Compile.Inline)]
    private readonly long AddClique(int* start, int* end, int* places)
    {
        long written = 0;
        for (int* item = start; end - start > 1 && item < end; written += end - start)
        {
            int word = places[*item] >> 6;
            ulong bits = 0;
            do
            {
                bits |= 1UL << places[*item];
            }
            while (++item < end && places[*item] >> 6 == word);

            for (int* member = start; member < end; member++)
            {
                Add(places[*member], word, bits);
            }
        }

        return written;
    }

    [MethodImpl(Compile.Inline)]
    private readonly void File(int own)
    {
        Variable* variable = _variables + own;
        ulong hash = 0;
        int count = 0;
        for (ulong used = variable->Used; used != 0; used &= used - 1)
        {
            nint word = BitOperations.TrailingZeroCount(used);
            count += BitOperations.PopCount(Row(own)[word]);
            hash += Row(own)[word] * Multiplier(word);
        }

        variable->Hash = hash;
        variable->Count = count;
        _lists.Add(own, count - 1);
    }

    [MethodImpl(Compile.Inline)]
    private readonly ulong* Row(int variable) => _rows + ((nint)variable * _words);

    /// <summary>Masks a variable and those merged into it.</summary>
    [MethodImpl(Compile.Inline)]
    private readonly void Retire(int variable)
    {
        int next = variable;
        do
        {
            _alive[next >> 6] &= ~(1UL << next);
        }
        while ((next = _variables[next].NextMerged) != variable);
    }

    [MethodImpl(Compile.Inline)]
    private void ReadClique(int pivot)
    {
        ulong* row = Row(pivot), alive = _alive;
        Word* end = _clique;
        int* member = _members;
        ulong used = 0;
        for (ulong words = _variables[pivot].Used; words != 0; words &= words - 1)
        {
            int index = BitOperations.TrailingZeroCount(words);
            ulong bits = row[index] & alive[index];
            if (bits != 0)
            {
                used |= 1UL << index;
                end->Bits = bits;
                end->Multiplier = Multiplier(index);
                end++->Index = index;
                for (bits &= _principal[index]; bits != 0; bits &= bits - 1)
                {
                    *member++ = (index << 6) + BitOperations.TrailingZeroCount(bits);
                }
            }
        }

        _variables[pivot].Used = used;
        _wordCount = (int)(end - _clique);
        _memberCount = (int)(member - _members);
    }

    /// <summary>Gives the clique to each member. Those with no other neighbour join the pivot, and twins are merged.</summary>
    [MethodImpl(Compile.Hot)]
    private void UpdateMembers(int pivot)
    {
        Variable* variables = _variables, own = variables + pivot;
        Word* first = _clique, end = first + _wordCount;
        int* kept = _members;
        for (int* member = _members, last = member + _memberCount; member < last; member++)
        {
            Variable* variable = variables + *member;
            ulong* row = Row(*member);
            ulong hash = variable->Hash;
            int count = variable->Count;
            for (Word* word = first; word < end; word++)
            {
                ulong old = row[word->Index], added = word->Bits & ~old;
                row[word->Index] = old | added;
                count += BitOperations.PopCount(added);
                hash += added * word->Multiplier;
            }

            variable->Used |= own->Used;
            variable->Hash = hash;
            variable->Count = count;
            _lists.Remove(*member);
            int* slot = _twins + ((hash * 0x9E3779B97F4A7C15) >> (64 - TwinSlotBits));
            if (count == own->Count)
            {
                Retire(*member);
                Merge(*member, pivot);
            }
            else if (_members + *slot < kept && variables[_members[*slot]].Hash == hash && AreTwins(_members[*slot], *member))
            {
                Merge(*member, _members[*slot]);
            }
            else
            {
                *slot = (int)(kept - _members);
                *kept++ = *member;
            }
        }

        int least = _leastDegree;
        for (int* member = _members; member < kept; member++)
        {
            Variable* variable = variables + *member;
            variable->Hash -= own->OwnHash;
            int degree = (variable->Count -= own->Weight) - variable->Weight;
            least += (degree - least) & ((degree - least) >> 31);
            _lists.Add(*member, degree);
        }

        _leastDegree = least;
    }

    [MethodImpl(Compile.Hot)]
    private readonly bool AreTwins(int left, int right)
    {
        ulong difference = 0;
        for (ulong words = _variables[left].Used | _variables[right].Used; words != 0; words &= words - 1)
        {
            nint word = BitOperations.TrailingZeroCount(words);
            difference |= (Row(left)[word] ^ Row(right)[word]) & _alive[word];
        }

        return difference == 0;
    }

    [MethodImpl(Compile.Inline)]
    private readonly void Merge(int variable, int into)
    {
        Variable* from = _variables + variable, to = _variables + into;
        _groups[from->Row] = ~to->Row;
        _principal[variable >> 6] &= ~(1UL << variable);
        to->Weight += from->Weight;
        to->OwnHash += from->OwnHash;
        (to->NextMerged, from->NextMerged) = (from->NextMerged, to->NextMerged);
    }

    private struct Word
    {
        public ulong Bits, Multiplier;
        public nint Index;
    }

    private struct Variable
    {
        /// <summary>The hash of its row, and of only the bits that it stands for.</summary>
        public ulong Hash, OwnHash;

        /// <summary>The words of its row that may have bits.</summary>
        public ulong Used;

        /// <summary>The living bits of its row, and those that it stands for, which form a ring.</summary>
        public int Count, Weight, NextMerged;

        /// <summary>Its row of the matrix.</summary>
        public int Row;
    }
}
