// A row f(x) + g(x)'u <= 0 holds for every u with Gu + h in a self-dual cone K just when some l in K has
//
//     G'l + g(x) = 0   and   f(x) + h'l <= 0
//
// since h'l bounds the largest g'u, and by duality reaches it (Ben-Tal, El Ghaoui and Nemirovski, "Robust Optimization").
namespace HpcSaddle.Modeling;

/// <summary>The worst case of each row of a robust constraint. A row prices only the parts of the set that its own u reach.</summary>
internal sealed class RobustCounterpart(Restatement into, Relation relation, Roles role)
{
    private readonly Recipe _recipe = into.Recipe;

    // An equation for each row and uncertain column, and a forest of the columns that the set ties together.
    private readonly OrderedDictionary<(int Row, int Column), int> _equations = [];
    private readonly Dictionary<int, int> _parents = [];

    // Terms of the rows, and of the equations, in the entries of expressions.
    private readonly List<(List<Term> Terms, Expression Of)> _values = [], _balances = [];

    /// <summary>An affine expression to keep at 0 or below. The constraints on its new variables are added.</summary>
    public Expression Worst()
    {
        (Expression lesser, Expression greater) = relation.RobustSides;
        Expression excess = into.Affine(lesser - greater).Flatten();
        Part[] set = [.. into.Apart(relation.Uncertainty!).Select(PartOf)];
        Expansion expansion = into.Extractor.Expand(excess, Roles.Uncertain);
        _balances.Add(([.. expansion.Linear.Select(term => new Term(Equation(term.Row, term.Index), 0, term.Weight))], 1));
        foreach ((Expression leaf, List<Term> terms) in expansion.Leaves)
        {
            Split(leaf, terms);
        }

        ILookup<int, int> rowsOfTree = _equations.Keys.Select(key => (Tree: Root(key.Column), key.Row)).Distinct().ToLookup(pair => pair.Tree, pair => pair.Row);
        foreach (Part part in set)
        {
            Price(part, rowsOfTree);
        }

        into.Require(Total(_balances, _equations.Count) == 0);
        return Derived.Of(excess.Shape, expansion.Offsets) + Total(_values, excess.Length);
    }

    private static Expression Total(List<(List<Term> Terms, Expression Of)> parts, int rows)
    {
        Expression products = Concatenation.Of(parts.Select(part => Atoms.Multiply(
            Derived.Of(Shape.Vector(part.Terms.Count), [.. part.Terms.Select(term => term.Weight)]),
            part.Of.Pick(Shape.Vector(part.Terms.Count), k => part.Terms[k].Index))));
        return CsrMatrix.FromTriplets(rows, products.Length, parts.SelectMany(part => part.Terms).Select((term, k) => (term.Row, k, 1.0))) * products;
    }

    private Part PartOf(Restriction restriction)
    {
        int length = restriction.Set switch
        {
            null => 1,
            SecondOrderConeSet<double> cones => cones.BlockLength,
            _ => throw Refusal("its set must be made of linear constraints, norms and quadratic forms"),
        };

        // As a member of a cone, a row is its greater side less its lesser.
        var part = new Part(restriction, FormOf(restriction.Set is null ? restriction.Greater! - restriction.Lesser : restriction.Lesser), length);
        for (int row = 0; row < part.Form.Rows; row += length)
        {
            Span<int> columns = part.ColumnsAt(row);
            foreach (int column in columns)
            {
                _parents[Root(column)] = Root(columns[0]);
            }
        }

        return part;
    }

    private void Split(Expression leaf, List<Term> terms)
    {
        if ((leaf.Roles & Roles.Uncertain) == 0)
        {
            _values.Add((terms, leaf));
            return;
        }

        int uncertain = leaf is Product ? Array.FindIndex(leaf.Operands, operand => operand.Roles == Roles.Uncertain) : -1;
        SparseForm form = FormOf(uncertain < 0 ? leaf : leaf.Operands[uncertain]);
        List<Term> slopes = [];
        foreach (Term term in terms)
        {
            for (int k = form.Starts[term.Index]; k < form.Starts[term.Index + 1]; k++)
            {
                slopes.Add(new(Equation(term.Row, form.Columns[k]), term.Index, _recipe.Times(term.Weight, form.Values[k])));
            }
        }

        _balances.Add((slopes, leaf.Operands[1 - uncertain]));
        _values.Add(([.. terms.Select(term => term with { Weight = _recipe.Times(term.Weight, form.Offsets[term.Index]) })], leaf.Operands[1 - uncertain]));
    }

    /// <summary>Adds multipliers for one restriction of the set: a copy of each cone for each row that reaches it.</summary>
    private void Price(Part part, ILookup<int, int> rowsOfTree)
    {
        (Restriction restriction, SparseForm form, int length) = part;
        List<Term> values = [], balances = [];
        for (int first = 0; first < form.Rows; first += length)
        {
            bool binds = !part.ColumnsAt(first).IsEmpty && form.Offsets[first].Factor != double.PositiveInfinity;
            foreach (int row in binds ? rowsOfTree[Root(part.ColumnsAt(first)[0])] : [])
            {
                for (int i = first; i < first + length; i++)
                {
                    for (int k = form.Starts[i]; k < form.Starts[i + 1]; k++)
                    {
                        balances.Add(new(Equation(row, form.Columns[k]), values.Count, form.Values[k]));
                    }

                    values.Add(new(row, values.Count, form.Offsets[i]));
                }
            }
        }

        Variable prices = into.Fresh(role, Shape.Vector(values.Count));
        _values.Add((values, prices));
        _balances.Add((balances, prices));
        into.Require(
            restriction.IsEqual || values.Count == 0 ? []
            : restriction.Set is SecondOrderConeSet<double> cones ? [prices.In(cones.Repeated(values.Count))]
            : [prices >= 0]);
    }

    private SparseForm FormOf(Expression affine) =>
        affine.IsMatrixFree ? throw Refusal("an operator on what is uncertain must be stored") : new AffineMap(affine, into.Extractor).Form!;

    private ModelException Refusal(string rule) => new($"In {relation}, {rule}.");

    private int Equation(int row, int column) => _equations.TryAdd((row, column), _equations.Count, out int place) ? place : _equations.GetAt(place).Value;

    private int Root(int column)
    {
        while (_parents.GetValueOrDefault(column, column) is var parent && parent != column)
        {
            column = _parents[column] = _parents.GetValueOrDefault(parent, parent);
        }

        return column;
    }

    /// <summary>A restriction of the set, as cones of one length.</summary>
    private sealed record Part(Restriction Restriction, SparseForm Form, int Length)
    {
        public Span<int> ColumnsAt(int row) => Form.Columns.AsSpan(Form.Starts[row]..Form.Starts[row + Length]);
    }
}
