namespace HpcSaddle.Modeling;

/// <summary>
/// Restates constraints as <see cref="Restriction"/>s, and nonlinear terms as new variables that lie above them. The rules have made
/// sure that a player only gains by pressing such a variable down on its term.
/// </summary>
internal sealed class Restatement
{
    private readonly Statement _statement;
    private readonly Rules _rules;
    private readonly Dictionary<Expression, Expression> _conic = [], _smooth = [];
    private readonly List<Restriction>[] _restrictions = [.. Enumerable.Range(0, (int)Roles.All).Select(_ => new List<Restriction>())];
    private readonly int[] _dimensions;
    private int _relation = -1, _freshCount;

    public Restatement(Statement statement)
    {
        _statement = statement;
        _dimensions = [.. statement.Dimensions];
        _rules = new(statement.Relations.Where(relation => relation.Uncertainty is null));
        _rules.CheckObjective(statement.Objective);
        Array.ForEach(statement.Relations, _rules.Check);
        First = Dimension(Roles.Minimizer) == 0 && Dimension(Roles.Maximizer) > 0 ? Roles.Maximizer : Roles.Minimizer;
        IsProgram = Dimension(Second) == 0 && statement.Objective is { Degree: <= Degree.Quadratic, IsMatrixFree: false }
            && Array.TrueForAll(statement.Relations, IsPolyhedral);
        for (_relation = 0; _relation < statement.Relations.Length; _relation++)
        {
            Add(statement.Relations[_relation], isPriced: true);
        }

        _relation = -1;
    }

    public Extractor Extractor { get; } = new(new());

    public Recipe Recipe => Extractor.Recipe;

    /// <summary>The player who minimises for the solver. A lone maximizer does, with the objective negated.</summary>
    public Roles First { get; }

    public Roles Second => First ^ (Roles.Minimizer | Roles.Maximizer);

    /// <summary>Whether the model is a linear or quadratic program.</summary>
    public bool IsProgram { get; }

    /// <summary>The entries of the model's own variables, which come first.</summary>
    public int OwnDimension(Roles role) => _statement.Dimensions[(int)role];

    public int Dimension(Roles role) => _dimensions[(int)role];

    public List<Restriction> Restrictions(Roles role) => _restrictions[(int)role];

    /// <summary>What an error calls the constraint or the objective that something comes from. It is printed only when needed.</summary>
    public object PlaceOf(Origin origin) => origin.Relation < 0 ? ObjectiveTerms.Place : _statement.Relations[origin.Relation];

    public Variable Fresh(Roles role, Shape shape)
    {
        var variable = new Variable(_statement.Model, Invariant($"#{++_freshCount}"), role, shape, Dimension(role));
        _dimensions[(int)role] = Guard.Fits((long)variable.Offset + shape.Length, "model", "variables once it is lowered");
        return variable;
    }

    /// <summary>Adds constraints whose duals nobody will ask for.</summary>
    public void Require(params ReadOnlySpan<Relation> relations)
    {
        foreach (Relation relation in relations)
        {
            Add(relation, isPriced: false);
        }
    }

    /// <summary>With a new variable for each nonlinear term. Only a product of two roles stays.</summary>
    public Expression Affine(Expression node) => Rewrite(node, conic: true);

    /// <summary>With a new variable for each term that has a kink, or an edge to its domain.</summary>
    public Expression Smooth(Expression node) => Rewrite(node, conic: false);

    /// <summary>The affine form, or a new variable equal to it if its square would fill a matrix.</summary>
    public Expression Narrow(Expression node)
    {
        node = Affine(node);
        if (node is Variable || (new AffineMap(node, Extractor).Form is { } form && SparseForm.HaveSmallProduct(form, form)))
        {
            return node;
        }

        Variable copy = Fresh(node.Roles, node.Shape);
        Require(copy == node);
        return copy;
    }

    /// <summary>A stand-in for a concave expression, which keeps it nonnegative.</summary>
    public Expression NonNegative(Expression node) => (_rules.Of(node).Sign & Sign.NonNegative) != 0 ? node : Bounded(node);

    /// <summary>A variable for a concave expression, with a bound that keeps it nonnegative at every iterate.</summary>
    public Variable Bounded(Expression node)
    {
        Variable below = node as Variable ?? Fresh(node.Roles, node.Shape);
        Require(below >= 0);
        Require(node is Variable ? [] : [node.Degree == Degree.Affine ? below == node : below <= node]);
        return below;
    }

    /// <summary>A stand-in for an affine matrix, which is positive semidefinite at every iterate.</summary>
    public Expression Semidefinite(Expression matrix)
    {
        if (matrix.Roles == Roles.None)
        {
            CsrMatrix<double> full = CsrMatrix.FromDense(MatrixProduct.Grid(Constant.Filled(matrix.Shape, 1).Values, matrix.Rows, matrix.Rows));
            var check = new ConvexityCheck<double>(full, maximize: false, new(new()));
            string name = matrix.ToString();
            Recipe.Demand(Recipe.NumbersOf(matrix).ToArray(matrix.Length), "a QuadForm", values => check.Require(values, name, default));
            return matrix;
        }

        if (matrix is Variable && _statement.Relations.Any(each => each.Set is SemidefiniteConeSet<double> && ReferenceEquals(each.Left, matrix)))
        {
            return matrix;
        }

        Variable copy = Fresh(matrix.Roles, matrix.Shape);
        Require(Atoms.Semidefinite(copy), copy == matrix);
        return copy;
    }

    /// <summary>The restrictions of an uncertainty set. They are no part of the model's, and share no new variable with another set's.</summary>
    public Restriction[] Apart(Relation[] set)
    {
        Require(set);
        Restriction[] restrictions = [.. Restrictions(Roles.Uncertain)];
        Restrictions(Roles.Uncertain).Clear();
        return restrictions;
    }

    private static bool IsPolyhedral(Relation relation) =>
        relation is { Left: { Degree: <= Degree.Polyhedral, IsMatrixFree: false }, Right: { Degree: <= Degree.Polyhedral, IsMatrixFree: false } }
        && (relation.Set is null || Sets.IsLinear(relation.Set))
        && (relation.Before is null || IsPolyhedral(relation.Before))
        && Array.TrueForAll(relation.Uncertainty ?? [], IsPolyhedral);

    /// <summary>Whether a smooth statement keeps an atom. One of both players is inside a saddle atom, which answers for it.</summary>
    private static bool Stays(AtomCall call) => call.Atom.IsSmooth || call.Roles == (Roles.Minimizer | Roles.Maximizer);

    private void Add(Relation relation, bool isPriced, bool isLowerHalf = false)
    {
        if (relation.Before is { } before)
        {
            Add(before, isPriced, isLowerHalf: true);
        }

        bool movesLeft = isLowerHalf || (relation.Left.Roles == Roles.None && relation.Right.Roles != Roles.None);
        var origin = new Origin(_relation, !isPriced ? 0 : movesLeft ^ (relation.Comparison == Comparison.AtLeast) ? 1 : -1);
        Roles role = relation.Uncertainty is null ? relation.Roles : relation.Roles & ~Roles.Uncertain;
        role = role == Roles.None ? First : role;
        if (relation.Set is { } set && Sets.IsLinear(set))
        {
            Array.ForEach(Sets.AsLinear(relation.Left, set), part => Add(part, isPriced));
            return;
        }

        Restriction restriction =
            relation.Set is not null ? new(Affine(relation.Left), null, false, relation.Set, origin)
            : relation.Uncertainty is not null ? Robust(relation, role, origin)
            : relation.Comparison == Comparison.Equal ? new(Affine(relation.Left), Affine(relation.Right), true, null, origin)
            : Inequality(relation.Lesser, relation.Greater, origin);
        Restrictions(role).Add(restriction);
    }

    private Restriction Robust(Relation relation, Roles role, Origin origin)
    {
        Expression worst = new RobustCounterpart(this, relation, role).Worst();
        return new(worst, Constant.Filled(worst.Shape, 0), false, null, origin);
    }

    /// <summary>A bound on a single atom needs no new variable, if the atom has pieces or a ball.</summary>
    private Restriction Inequality(Expression lesser, Expression greater, Origin origin)
    {
        Expression term = Composite.Unwrap(lesser);
        Expression? level = term is not (AtomCall or Declared) || term.Roles == Roles.None || greater.Roles != Roles.None ? null
            : greater.Length == 1 || greater is Constant { Uniform: not null } or Slice { Stride: 0 } ? greater.Flatten()[0]
            : null;
        double radius = level is null ? double.NaN : Recipe.ValuesOf(level)[0];
        if (radius > 0 && RootOf(term) is { } root)
        {
            return Inequality(root, Atoms.Sqrt(level!), origin with { Factor = 0.5 / Atoms.Sqrt(level!) });
        }

        if (term is AtomCall { Atom.Ball: { } ball, Roles: not Roles.Uncertain } && !IsProgram && radius >= 0 && double.IsFinite(radius))
        {
            BlockSet<double> set = ball(term.Operands[0].Length, radius);
            Recipe.Watch(Recipe.NumbersOf(level!).ToArray(1), PlaceOf(origin), values => set.UpdateRadius(values[0]));
            return new(Affine(term.Operands[0]), level, false, set, origin);
        }

        return term is AtomCall { Atom.Pieces: not null, Roles: not Roles.None } call
            ? Below(call, Affine(greater), origin)
            : new(Affine(lesser), Affine(greater), false, null, origin);
    }

    /// <summary>A square's cone holds a constant, against which a small bound would be judged. Its root has no such unit.</summary>
    private static Expression? RootOf(Expression term) =>
        term is Declared { Root: { } root } ? Atoms.Norm2(root())
        : term is AtomCall call && call.Atom == Atom.Square ? Atoms.Abs(call.Operands[0])
        : null;

    private Restriction Below(AtomCall call, Expression above, Origin origin)
    {
        (Expression pieces, Expression each) = call.InPieces(Affine(call.Operands[0]), above);
        return new(pieces, each, false, null, origin);
    }

    private Expression Rewrite(Expression root, bool conic)
    {
        if (root.Degree == Degree.Affine)
        {
            return root;
        }

        // A set's new variables are tied by that set's restrictions alone.
        Dictionary<Expression, Expression> done = root.Roles == Roles.Uncertain ? [] : conic ? _conic : _smooth;
        Walk.Up(
            root,
            node => node.Degree == Degree.Affine || done.ContainsKey(node),
            node => done[node] = Replace(node),
            isLeaf: node => node is Declared || (!conic && node is AtomCall call && !Stays(call)));
        return done[root];

        Expression Replace(Expression node) => node switch
        {
            Declared declared => Rewrite(declared.Expand(this, conic), conic).As(node.Shape),
            AtomCall call when conic => Above(call, done.GetValueOrDefault(node.Operands[0], node.Operands[0])),
            AtomCall call when !Stays(call) => Signed(call, Above(call, Affine(node.Operands[0]))),
            _ => node.With(Array.ConvertAll(node.Operands, operand => done.GetValueOrDefault(operand, operand))),
        };
    }

    private Expression Above(AtomCall call, Expression argument)
    {
        if (call.Atom.Kink is var (rise, fall))
        {
            // One equality, where its pieces would repeat the argument in two rows.
            Variable over = Fresh(call.Roles, call.Shape), under = Fresh(call.Roles, call.Shape);
            Require(over >= 0, under >= 0, argument == over - under);
            return (rise * over) + (fall * under);
        }

        if (call.Atom.InSimplerAtoms is { } simpler)
        {
            return Affine(simpler(argument, shape => Fresh(call.Roles, shape)));
        }

        if (call.Atom == Atom.Square && SizeAtOrigin(call.Operands[0]) is var size and (> 4 or < 0.25) && double.IsNormal(size * size))
        {
            // A square's cone holds a constant, so it suits only arguments near 1.
            return size * size * AboveAsItIs(call, argument / size);
        }

        return AboveAsItIs(call, argument);
    }

    private double SizeAtOrigin(Expression node) => Reduction.Norm(new Tape(node, Recipe, TapeUse.Value).Forward()) / Math.Sqrt(node.Length);

    private Variable AboveAsItIs(AtomCall call, Expression argument)
    {
        Variable above = Fresh(call.Roles, call.Shape);
        if (call.Atom.Pieces is not null)
        {
            Restrictions(call.Roles).Add(Below((AtomCall)call.With([argument]), above, new(_relation)));
        }
        else
        {
            Require(call.Atom.Epigraph?.Invoke(argument.Flatten(), above.Flatten(), shape => Fresh(call.Roles, shape))
                ?? throw new ModelException($"{call} must be a term of the objective with a positive weight, since only its prox is known."));
        }

        return above;
    }

    /// <summary>The convexity of a product may rest on a term's sign, which must then hold before the restrictions do.</summary>
    private Expression Signed(AtomCall call, Expression above)
    {
        Sign sign = _rules.Of(call).Sign;
        if (sign == Sign.Unknown || call.Atom.Kink is not null)
        {
            return above;
        }

        Variable signed = above as Variable ?? Fresh(call.Roles, call.Shape);
        Require(sign == Sign.NonPositive ? signed <= 0 : signed >= 0);
        Require(above is Variable ? [] : [above <= signed]);
        return signed;
    }
}
