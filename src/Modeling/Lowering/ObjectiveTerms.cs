namespace HpcSaddle.Modeling;

/// <summary>A player's convex cost: the weighted sum of an atom's values on an affine argument.</summary>
internal sealed record ProxTerm(Atom Atom, AffineMap Argument, Number[] Weights)
{
    public Roles Role => Argument.Source.Roles;

    /// <summary>The weight, if all are the same and it is positive.</summary>
    public Number? Weight { get; init; }
}

/// <summary>The weighted sum of the products of an affine vector of the first player and one of the second.</summary>
internal sealed record BilinearTerm(AffineMap First, AffineMap Second, Number[] Weights);

/// <summary>The objective, which the first player minimises, sorted into the kinds of term that a solver takes.</summary>
internal sealed class ObjectiveTerms
{
    public const string Place = "the objective";

    private readonly Restatement _into;
    private readonly Recipe _recipe;
    private readonly Queue<(Expression Node, Number[] Weights)> _unsorted = [];
    private readonly List<(Variable Variable, List<Term> Terms)> _linear = [];
    private readonly Dictionary<Roles, List<Term>> _quadratic;

    public ObjectiveTerms(Expression objective, Restatement into)
    {
        (_into, _recipe) = (into, into.Recipe);
        _quadratic = new() { [into.First] = [], [into.Second] = [] };
        _unsorted.Enqueue((objective, [new(into.First == Roles.Minimizer ? 1 : -1)]));
        Sort();
    }

    public Number Constant { get; private set; }

    public List<ProxTerm> Proxes { get; } = [];

    public List<BilinearTerm> Bilinear { get; } = [];

    /// <summary>Scalars that have gradients.</summary>
    public List<Expression> Smooth { get; } = [];

    /// <summary>1 for the first player and -1 for the second: what turns a term into that player's cost.</summary>
    public int SignFor(Roles role) => role == _into.First ? 1 : -1;

    /// <summary>c in the player's cost c'v + v'Hv / 2.</summary>
    public Number[] Costs(Roles role)
    {
        var costs = new Number[_into.Dimension(role)];
        foreach ((Variable variable, List<Term> terms) in _linear.Where(each => each.Variable.Roles == role))
        {
            AddTo(costs.AsSpan(variable.Offset), SignFor(role), terms);
        }

        return costs;
    }

    public bool IsQuadratic(Roles role) => _quadratic[role].Count > 0;

    /// <summary>H, with a row for each of the player's variables so far.</summary>
    public SparseForm Hessian(Roles role) => SparseForm.Of([.. _quadratic[role]], new Number[_into.Dimension(role)], _recipe);

    /// <summary>Takes the offsets of a product's factors as linear terms, so that what is left of it is a matrix.</summary>
    public void AddOffsets(AffineMap a, AffineMap b, Number[] weights)
    {
        Number[] onB = Weigh(a);
        _unsorted.Enqueue((b.Source, onB));
        _unsorted.Enqueue((a.Source, Weigh(b)));
        for (int k = 0; k < onB.Length; k++)
        {
            Constant = _recipe.Plus(Constant, -1 * _recipe.Times(onB[k], b.Offsets[k]));
        }

        Number[] Weigh(AffineMap map) => map.HasOffsets ? [.. weights.Zip(map.Offsets, _recipe.Times)] : [];
    }

    /// <summary>Sorts all that waits, in rounds, since the parts of one term may be others.</summary>
    public void Sort()
    {
        Extractor extractor = _into.Extractor;
        while (_unsorted.Count > 0)
        {
            extractor.Begin(Roles.None, rows: 1);
            while (_unsorted.TryDequeue(out (Expression Node, Number[] Weights) next))
            {
                extractor.Push(next.Node, [.. next.Weights.Select((weight, k) => new Term(0, k, weight))], 1);
            }

            Expansion expansion = extractor.End();
            Constant = _recipe.Plus(Constant, expansion.Offsets[0]);
            List<(AtomCall Call, Number Weight)> scalars = [];
            foreach ((Expression leaf, List<Term> terms) in expansion.Leaves)
            {
                if (leaf is Variable variable)
                {
                    _linear.Add((variable, terms));
                }
                else if (leaf is AtomCall { Length: 1, Atom: { IsEntrywise: true } or { IsBatched: true } } call)
                {
                    scalars.Add((call, Dense(terms, 1)[0]));
                }
                else
                {
                    Add(leaf, Dense(terms, leaf.Length));
                }
            }

            // Terms that were added in a loop become one vector again, which in the order of its columns may be a block.
            foreach (var alike in scalars.GroupBy(each => (Kind(each.Call.Atom), each.Call.Roles, each.Weight), each => each.Call))
            {
                Expression arguments = Concatenation.Of(alike.Select(call => call.Operands[0]).OrderBy(Column));
                Number[] weights = [.. alike.Select(_ => alike.Key.Weight)];
                Add(AtomCall.Of(alike.First().Atom, arguments, Shape.Vector(weights.Length)), weights);
            }
        }
    }

    private static (string, int, Atom?) Kind(Atom atom) => (atom.Name, atom.Group, atom.IsBatched ? null : atom);

    private static int Column(Expression node) => node switch
    {
        Variable variable => variable.Offset,
        Slice { Operands: [Variable variable] } slice => variable.Offset + slice.Start,
        _ => 0,
    };

    private Number[] Dense(List<Term> terms, int length)
    {
        var sums = new Number[length];
        AddTo(sums, 1, terms);
        return sums;
    }

    private void AddTo(Span<Number> sums, double factor, List<Term> terms)
    {
        foreach (Term term in terms)
        {
            sums[term.Index] = _recipe.Plus(sums[term.Index], factor * term.Weight);
        }
    }

    private void Add(Expression leaf, Number[] weights)
    {
        switch (leaf)
        {
            case var _ when Array.TrueForAll(weights, weight => weight.Factor == 0):
                break;
            case Declared declared:
                _unsorted.Enqueue((declared.Expand(_into, false), weights));
                break;
            case OperatorProduct product:
                Expression pulled = product.Transposed(Derived.Of(leaf.Shape, weights));
                _unsorted.Enqueue((leaf.Operands[0], _recipe.NumbersOf(pulled).ToArray(pulled.Length)));
                break;
            case AtomCall call when call.Atom == Atom.Square:
                Expression root = _into.Narrow(leaf.Operands[0]);
                AddProduct(root, root, weights);
                break;
            case AtomCall call when call.Roles != (Roles.Minimizer | Roles.Maximizer):
                AddAtom(call, weights);
                break;
            default:
                Expression smooth = _into.Smooth(leaf);
                if (smooth is Product { Operands: [{ Degree: Degree.Affine } left, { Degree: Degree.Affine } right] })
                {
                    AddProduct(left, right, weights);
                    break;
                }

                AddSmooth(smooth, weights);
                break;
        }
    }

    private void AddSmooth(Expression term, Number[] weights) => Smooth.Add(Atoms.Dot(Derived.Of(term.Shape, weights), term));

    private void AddProduct(Expression left, Expression right, Number[] weights)
    {
        AffineMap a = new(left, _into.Extractor), b = ReferenceEquals(left, right) ? a : new(right, _into.Extractor);
        if (left.Roles != right.Roles)
        {
            Bilinear.Add(left.Roles == _into.First ? new(a, b, weights) : new(b, a, weights));
            return;
        }

        Number[] costs = Number.Times(SignFor(left.Roles), weights);
        SparseForm.AddProduct(a.Form!, costs, b.Form!, _quadratic[left.Roles], _recipe);
        SparseForm.AddProduct(b.Form!, costs, a.Form!, _quadratic[left.Roles], _recipe);
        AddOffsets(a, b, weights);
    }

    private void AddAtom(AtomCall call, Number[] weights)
    {
        Atom atom = call.Atom;
        Number[] costs = Number.Times(SignFor(call.Roles), weights);
        Number? weight = _recipe.Value(costs[0]) > 0 && Array.TrueForAll(costs, cost => cost == costs[0]) ? costs[0] : null;
        bool hasProx = atom.Function is not null
            && (weight is not null || atom.IsHomogeneous || (atom.WeightedFunction is not null && Array.TrueForAll(costs, cost => cost.IsFixed)));
        if (atom.IsSmooth && (!hasProx || call.Operands[0].Degree != Degree.Affine))
        {
            AddSmooth(_into.Smooth(call), weights);
        }
        else if (hasProx && !_into.IsProgram)
        {
            Proxes.Add(new(atom, new(_into.Affine(call.Operands[0]), _into.Extractor), costs) { Weight = weight });
        }
        else if (atom is { HasDomain: true, Slopes: not null } && Array.TrueForAll(costs, cost => cost is { IsFixed: true, Factor: > 0 }))
        {
            // A gradient method finds the units of these, which a cone would fix.
            AddSmooth(call.With([_into.Bounded(call.Operands[0])]), weights);
        }
        else
        {
            _unsorted.Enqueue((_into.Affine(call), weights));
        }
    }
}
