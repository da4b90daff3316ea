namespace HpcSaddle.Modeling;

/// <summary>
/// The composition rules of disciplined convex programming, for each player in turn with the other held (Grant, Boyd and Ye;
/// Schiele, Luxenberg and Boyd). A variable has the sign that plain bounds give it.
/// </summary>
/// <param name="bounds">The constraints to take signs from. Null grants every sign, and so refuses only what no bound could mend.</param>
/// <param name="certain">Where the bounds are an uncertainty set: the rules for all that is not uncertain.</param>
internal sealed class Rules(IEnumerable<Relation>? bounds, Rules? certain = null)
{
    private readonly Dictionary<Expression, Facts> _facts = [];
    private Dictionary<Variable, Sign[]>? _signs;

    public static string NeedsSign(Expression factor) =>
        $"a factor of a nonlinear term must have a known sign, and {factor} has none. "
        + "A variable takes its sign from a bound such as x >= 0, and a parameter from being declared nonnegative";

    public Facts Of(Expression node)
    {
        if (IsCertain(node))
        {
            return certain!.Of(node);
        }

        if (!_facts.TryGetValue(node, out Facts facts))
        {
            Walk.Up(node, each => IsCertain(each) || _facts.ContainsKey(each), each => _facts[each] = Infer(each));
            facts = _facts[node];
        }

        return facts;
    }

    public Sign SignOf(Variable variable, int start, int stride, int count)
    {
        if (bounds is null)
        {
            return Sign.Zero;
        }

        if (_signs is null)
        {
            _signs = [];
            foreach (Relation relation in bounds)
            {
                Learn(relation);
            }
        }

        Sign[]? signs = _signs.GetValueOrDefault(variable);
        return signs is null ? Sign.Unknown : Enumerable.Range(0, count).Aggregate(Sign.Zero, (all, k) => all & signs[start + (k * stride)]);
    }

    public void CheckObjective(Expression objective)
    {
        Demand(objective, convex: true, Roles.Minimizer, "the objective");
        Demand(objective, convex: false, Roles.Maximizer, "the objective");
    }

    public void Check(Relation relation)
    {
        if (relation.Before is { } before)
        {
            Check(before);
        }

        if (relation.Uncertainty is not { } set)
        {
            Demand((relation.Lesser, relation.Greater), relation.Roles, relation.Comparison is Comparison.Equal or Comparison.In, relation);
            return;
        }

        Array.ForEach(set, Check);
        Rules rules = bounds is null ? this : new(set, this);
        (Expression, Expression) sides = relation.RobustSides;
        rules.Demand(sides, Roles.Uncertain, isAffine: true, relation);
        rules.Demand(sides, relation.Roles & ~Roles.Uncertain, isAffine: false, relation);
    }

    private bool IsCertain(Expression node) => certain is not null && (node.Roles & Roles.Uncertain) == 0;

    private Facts Infer(Expression node) => node.Infer(this) is var facts && node.Roles == Roles.None ? Facts.Affine(facts.Sign) : facts;

    private void Demand((Expression Lesser, Expression Greater) sides, Roles role, bool isAffine, Relation relation)
    {
        Demand(sides.Lesser, convex: true, role, relation);
        Demand(sides.Greater, convex: false, role, relation);
        if (isAffine)
        {
            Demand(sides.Lesser, convex: false, role, relation);
            Demand(sides.Greater, convex: true, role, relation);
        }
    }

    private void Demand(Expression node, bool convex, Roles role, object place)
    {
        if (node.Degree != Degree.Affine && (node.Roles & role) != 0 && !Of(node).Is(convex, role))
        {
            throw new ModelException($"In {place}, {Refusal.Explain(this, node, convex, role)}.");
        }
    }

    private void Learn(Relation relation)
    {
        if (relation.Before is { } before)
        {
            Learn(before);
        }

        if (relation.Set is { } set)
        {
            Grant(relation.Left, Sets.IsNonNegative(set) ? Sign.NonNegative : Sign.Unknown);
            return;
        }

        bool isEqual = relation.Comparison == Comparison.Equal;
        if (relation.Lesser.Roles == Roles.None)
        {
            Grant(relation.Greater, Of(relation.Lesser).Sign & (isEqual ? Sign.Zero : Sign.NonNegative));
        }
        else if (relation.Greater.Roles == Roles.None)
        {
            Grant(relation.Lesser, Of(relation.Greater).Sign & (isEqual ? Sign.Zero : Sign.NonPositive));
        }
    }

    private void Grant(Expression node, Sign sign)
    {
        node = Composite.Unwrap(node);
        (Expression whole, int start, int stride) = node is Slice slice ? (slice.Operands[0], slice.Start, slice.Stride) : (node, 0, 1);
        if (whole is Variable variable && sign != Sign.Unknown)
        {
            Sign[] signs = CollectionsMarshal.GetValueRefOrAddDefault(_signs!, variable, out _) ??= new Sign[variable.Length];
            for (int k = 0; k < node.Length; k++)
            {
                signs[start + (k * stride)] |= sign;
            }
        }
    }
}
