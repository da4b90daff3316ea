using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>Variables filed by degree, the latest first. Each degree has a ring with a head of its own, so no move branches.</summary>
internal readonly unsafe struct DegreeLists
{
    /// <summary>Variable v is at v, and the head of degree d at ~d.</summary>
    private readonly Link* _links;

    [MethodImpl(Compile.Hot)]
    public DegreeLists(int count, AnalysisBudget budget)
    {
        Link* links = _links = budget.Take<Link>((2L * count) + 1) + count + 1;
        for (int head = ~count; head < 0; head++)
        {
            budget.Watch();
            links[head].Next = links[head].Previous = head;
        }
    }

    [MethodImpl(Compile.Inline)]
    public void Add(int variable, int degree)
    {
        int next = _links[~degree].Next;
        _links[variable].Next = next;
        _links[variable].Previous = ~degree;
        _links[next].Previous = variable;
        _links[~degree].Next = variable;
    }

    [MethodImpl(Compile.Inline)]
    public void Remove(int variable)
    {
        int next = _links[variable].Next, previous = _links[variable].Previous;
        _links[next].Previous = previous;
        _links[previous].Next = next;
    }

    /// <summary>Removes a variable of the least degree, raising a lower bound to that degree. There must be one.</summary>
    [MethodImpl(Compile.Inline)]
    public int TakeLeast(ref int least)
    {
        int degree = least, variable;
        while ((variable = _links[~degree].Next) < 0)
        {
            degree++;
        }

        least = degree;
        Remove(variable);
        return variable;
    }

    private struct Link
    {
        public int Next, Previous;
    }
}
