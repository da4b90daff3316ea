using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

// The quotient graph's beginning, its memory, and its end.
internal unsafe ref partial struct MinimumDegree
{
    /// <summary>The group of a row so long that every step would scan it. Such rows go last.</summary>
    private const int SetAside = int.MaxValue;

    [MethodImpl(Compile.Hot)]
    private bool Build(int* rowStarts, int* columns)
    {
        Node* nodes = _nodes;
        int size = _size;
        int* counts = _budget.Take(size, 0);
        for (int row = 0; row < size; row++)
        {
            _budget.Watch();
            int count = 0;
            for (int* column = columns + rowStarts[row], end = columns + rowStarts[row + 1]; column < end; column++)
            {
                int below = (*column - row) >>> 31;
                counts[*column] += below;
                count += below;
            }

            counts[row] += count;
        }

        int dense = Math.Max(16, (int)(10 * Math.Sqrt(size)));
        for (int row = 0; row < size; row++)
        {
            int count = counts[row];
            nodes[row] = new() { Start = _used, Length = count, Degree = count, Weight = 1, Mark = 1 };
            counts[row] = _used;
            _used += count;
        }

        _capacity = (int)Math.Min(int.MaxValue, _used + (_used / 2) + (2L * size));
        int* lists = _lists = _budget.Take<int>(_capacity);
        for (int row = 0; row < size; row++)
        {
            _budget.Watch();
            int next = counts[row];
            for (int* column = columns + rowStarts[row], end = columns + rowStarts[row + 1]; column < end; column++)
            {
                if (*column < row)
                {
                    lists[next++] = *column;
                    lists[counts[*column]++] = row;
                }
            }

            counts[row] = next;
        }

        _remaining = size;
        for (int row = 0; row < size; row++)
        {
            if (nodes[row].Length > dense)
            {
                _budget.Watch();
                _groups[row] = SetAside;
                _remaining--;
                nodes[row].Weight = 0;
                for (int* other = lists + nodes[row].Start, end = other + nodes[row].Length; other < end; other++)
                {
                    nodes[*other].Degree--;
                }
            }
        }

        for (int row = 0; row < size; row++)
        {
            if (nodes[row].Weight > 0)
            {
                Link(nodes, _byDegree, row);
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

    [MethodImpl(Compile.Hot)]
    private int NumberGroups()
    {
        int* groups = _groups;
        for (int row = 0; row < _size; row++)
        {
            int group = groups[row];
            if (group == SetAside)
            {
                groups[row] = _groupCount++;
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

        return _groupCount;
    }
}
