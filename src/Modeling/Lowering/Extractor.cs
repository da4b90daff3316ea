namespace HpcSaddle.Modeling;

/// <summary>Rows of expressions, as terms in one role's columns, plus offsets, plus terms in whatever else they hold.</summary>
internal sealed record Expansion(Roles Own, Number[] Offsets)
{
    public List<Term> Linear { get; } = [];

    /// <summary>The nonlinear nodes, the matrix-free products, and other roles' variables.</summary>
    public OrderedDictionary<Expression, List<Term>> Leaves { get; } = [];
}

/// <summary>
/// Finds the coefficients of expressions by passing weights from the top down, as a gradient is found. So an entry of a long vector
/// costs no more than a scalar, and a long sum no more than its terms. A shared node waits for all its weights, and is passed once.
/// </summary>
internal sealed class Extractor(Recipe recipe)
{
    private readonly Stack<(Expression Node, Term[] Terms, double Factor)> _ready = [];
    private readonly Dictionary<Expression, List<Term>> _waiting = [];
    private readonly PriorityQueue<Expression, int> _highestFirst = new();
    private readonly List<Term> _collected = [];
    private int[] _lastOfIndex = [];
    private Expansion _result = null!;

    public Recipe Recipe => recipe;

    public void Begin(Roles own, int rows) => _result = new(own, new Number[rows]);

    /// <summary>Adds a multiple of each entry of an expression to a row of its own.</summary>
    public void Add(Expression node, int firstRow, double factor = 1)
    {
        CollectionsMarshal.SetCount(_collected, node.Length);
        Span<Term> terms = CollectionsMarshal.AsSpan(_collected);
        for (int k = 0; k < terms.Length; k++)
        {
            terms[k] = new(firstRow + k, k, new(1));
        }

        PushCollected(node, factor);
        Drain();
    }

    public Expansion End()
    {
        Drain();
        while (_highestFirst.TryDequeue(out Expression? node, out _))
        {
            _waiting.Remove(node, out List<Term>? terms);
            node.Pull([.. SparseForm.Merge(terms!, recipe)], 1, this);
            Drain();
        }

        return _result;
    }

    public Expansion Expand(Expression node, Roles own)
    {
        Begin(own, node.Length);
        Add(node, 0);
        return End();
    }

    /// <summary>Hands a node factor times some terms, in which index k stands for its entry start + k stride.</summary>
    public void Push(Expression node, Term[] terms, double factor, int start = 0, int stride = 1)
    {
        if (!TryKeep(node, terms, factor, start, stride))
        {
            _ready.Push((node, (start, stride) == (0, 1) ? terms : Moved(terms, start, stride), factor));
        }
    }

    /// <summary>Makes room for about so many terms at once, and not by doubling. Many of a huge number will join.</summary>
    public void Expect(long terms) => _collected.EnsureCapacity((int)Math.Min(terms, 1 << 22));

    /// <summary>Notes a term for <see cref="PushCollected"/>. It joins the last with its index, if that is of the same row.</summary>
    public void Collect(int row, int index, Number weight)
    {
        if (weight.Factor == 0)
        {
            return;
        }

        if (index >= _lastOfIndex.Length)
        {
            Array.Resize(ref _lastOfIndex, (int)Math.Min(Array.MaxLength, (2L * index) + 1));
        }

        int last = _lastOfIndex[index];
        if (last < _collected.Count && _collected[last] is var term && term.Index == index && term.Row == row)
        {
            _collected[last] = new(row, index, recipe.Plus(term.Weight, weight));
            return;
        }

        _lastOfIndex[index] = _collected.Count;
        _collected.Add(new(row, index, weight));
    }

    public void PushCollected(Expression node, double factor)
    {
        node = Composite.Unwrap(node);
        (Expression end, int start, int stride) = node is Slice { Operands: [Variable whole] } slice ? (whole, slice.Start, slice.Stride) : (node, 0, 1);
        if (!TryKeep(end, CollectionsMarshal.AsSpan(_collected), factor, start, stride))
        {
            _ready.Push((node, [.. _collected], factor));
        }

        _collected.Clear();
    }

    private static Term[] Moved(Term[] terms, int start, int stride) =>
        Array.ConvertAll(terms, term => term with { Index = start + (term.Index * stride) });

    private static void Append(List<Term> list, ReadOnlySpan<Term> terms, double factor, int start, int stride)
    {
        CollectionsMarshal.SetCount(list, list.Count + terms.Length);
        Span<Term> added = CollectionsMarshal.AsSpan(list)[^terms.Length..];
        for (int k = 0; k < terms.Length; k++)
        {
            added[k] = new(terms[k].Row, start + (terms[k].Index * stride), factor * terms[k].Weight);
        }
    }

    /// <summary>Copies terms to where they end or wait. False if their node should pull them now.</summary>
    private bool TryKeep(Expression node, ReadOnlySpan<Term> terms, double factor, int start, int stride)
    {
        if (factor == 0 || terms.IsEmpty)
        {
            return true;
        }

        if (node.Roles == Roles.None)
        {
            Numbers values = recipe.NumbersOf(node);
            Number[] offsets = _result.Offsets;
            foreach (Term term in terms)
            {
                offsets[term.Row] = recipe.Plus(offsets[term.Row], recipe.Times(factor * term.Weight, values[start + (term.Index * stride)]));
            }
        }
        else if (node is Variable variable && node.Roles == _result.Own)
        {
            Append(_result.Linear, terms, factor, variable.Offset + start, stride);
        }
        else if (!node.IsLinear || node is OperatorProduct { IsStored: false })
        {
            _result.Leaves.TryAdd(node, []);
            Append(_result.Leaves[node], terms, factor, start, stride);
        }
        else if (node.IsShared && node.Height > 1)
        {
            if (_waiting.TryAdd(node, []))
            {
                _highestFirst.Enqueue(node, -node.Height);
            }

            Append(_waiting[node], terms, factor, start, stride);
        }
        else
        {
            return false;
        }

        return true;
    }

    private void Drain()
    {
        while (_ready.TryPop(out (Expression Node, Term[] Terms, double Factor) next))
        {
            next.Node.Pull(next.Terms, next.Factor, this);
        }
    }
}
