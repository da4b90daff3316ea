namespace HpcSaddle.Modeling;

/// <summary>One player of a saddle problem, built from its <see cref="BlockPlan"/> and its costs, with the way back to its duals.</summary>
internal sealed class LoweredPlayer
{
    private readonly BlockPlan _plan;
    private readonly Recipe _recipe;
    private readonly Block[] _claimed;
    private readonly List<Block> _blocks = [];
    private readonly int[] _equalities, _inequalities;
    private readonly double[] _costs, _curvatures;

    public LoweredPlayer(Restatement from, ObjectiveTerms terms, BlockPlan plan, Roles role)
    {
        _plan = plan;
        _recipe = from.Recipe;
        _claimed = [.. plan.Blocks];
        int n = from.Dimension(role);
        SparseForm hessian = terms.Hessian(role);
        bool isDiagonal = Enumerable.Range(0, n).All(j => hessian.Count(j) == 0 || (hessian.Count(j) == 1 && hessian.Columns[hessian.Starts[j]] == j && plan.IsFree(j, 1)));
        Number[] costs = terms.Costs(role), curvatures = new Number[n];
        for (int k = 0; isDiagonal && k < hessian.Values.Length; k++)
        {
            curvatures[hessian.Columns[k]] = hessian.Values[k];
        }

        _costs = _recipe.Watch(costs, ObjectiveTerms.Place, _ => { });
        _curvatures = _recipe.Watch(curvatures, ObjectiveTerms.Place, _ => { });
        int next = 0;
        foreach (Block block in _claimed)
        {
            AddBox(next..block.Start, costs, curvatures);
            next = block.Start + block.Length;
            _blocks.Add(block with { Function = Tilted(block.Function, costs[block.Start..next]) });
        }

        AddBox(next..n, costs, curvatures);
        _equalities = [.. plan.Rows.Remaining().Where(plan.Rows.IsEqual)];
        _inequalities = [.. plan.Rows.Remaining().Except(_equalities)];
        StoredMatrix<double>? matrix = isDiagonal ? null : hessian.ToMatrix(n, _recipe, ObjectiveTerms.Place);
        Expression[] smooth = [.. terms.Smooth.Where(term => term.Roles == role)];
        Player = new(_blocks.Select(block => block.Function))
        {
            Smooth = smooth.Length > 0 ? new TapeFunction(new(terms.SignFor(role) * Atoms.Sum(smooth), _recipe, TapeUse.Gradient), role, n, matrix)
                : matrix is null ? null
                : new QuadraticFunction<double>(matrix),
            Constraints =
            [
                .. Rows(_equalities, isEqual: true),
                .. Rows(_inequalities, isEqual: false),
                .. plan.Displaced.Length == 0 ? [] : (Constraint<double>[])[DisplacedBounds(n)],
                .. plan.Others.Select(each => ConstraintOf(
                    each.Map.ToOperator(n, from.PlaceOf(each.Restriction.Origin)), each.Map.Offsets, each.Restriction.IsEqual, each.Restriction.Set)),
            ],
        };

        IEnumerable<Constraint<double>> Rows(int[] rows, bool isEqual) => rows.Length > 0 && plan.Rows.Form.Select(rows) is var form
            ? [ConstraintOf(form.ToMatrix(n, _recipe, LinearRows.Place), form.Offsets, isEqual, null)]
            : [];
    }

    public Player<double> Player { get; }

    public VariableBounds Bounds => _plan.Bounds;

    /// <summary>Whether it only picks a mixed strategy.</summary>
    public bool IsMixedStrategy =>
        Player is { Blocks: [SimplexSet<double> { Radius: 1 } simplex], Smooth: null, Constraints: [] } && simplex.BlockLength == simplex.Dimension;

    public string Describe()
    {
        const int MostBlocks = 8;
        IEnumerable<string> blocks = _blocks.Take(MostBlocks).Select(block => Invariant($"{block.Name} ({block.Length})"));
        return string.Join(", ", blocks) + (_blocks.Count > MostBlocks ? ", ..." : "")
            + (Player.Smooth is null ? "" : Player.Smooth is TapeFunction ? "; a smooth cost" : "; a quadratic cost")
            + (Player.MultiplierCount == 0 ? "" : Invariant($"; constraint rows: {Player.MultiplierCount}"));
    }

    /// <summary>
    /// Reports all multipliers. Those of what a block stands for are read off the gradient of everything else, which this uses up.
    /// </summary>
    public void Report(ReadOnlySpan<double> point, Span<double> gradient, ReadOnlySpan<double> multipliers, MultiplierSink sink)
    {
        ReportConstraints(multipliers, sink);
        TensorPrimitives.Add(gradient, _costs, gradient);
        TensorPrimitives.MultiplyAdd(_curvatures, point, gradient, gradient);
        foreach (Block block in _claimed)
        {
            Span<double> reduced = gradient.Slice(block.Start, block.Length);
            block.AddSlope?.Invoke(point.Slice(block.Start, block.Length), reduced);
            for (int k = 0; k < block.SumRows.Length; k++)
            {
                int part = block.Length / block.SumRows.Length, row = block.SumRows[k];
                double level = Level(block.Start + (k * part), part, point, gradient);
                TensorPrimitives.Subtract(reduced.Slice(k * part, part), level, reduced.Slice(k * part, part));
                _plan.Rows.Report(row, -level / _plan.Rows.Form.Values[_plan.Rows.Form.Starts[row]].Factor, sink);
            }

            if (block.Set is { } set)
            {
                TensorPrimitives.Negate(reduced, reduced);
                ReportSet(set, reduced, sink);
            }

            if (block.HasIdleBounds)
            {
                reduced.Clear();
            }
        }

        for (int j = 0; j < Bounds.Lower.Length; j++)
        {
            Bounds.Report(j, gradient[j], sink);
        }
    }

    /// <summary>Reports the rows of a ray of multipliers, and the bounds and blocks that its image leans on.</summary>
    public void ReportConflict(ReadOnlySpan<double> image, ReadOnlySpan<double> ray, MultiplierSink sink)
    {
        ReportConstraints(ray, sink);
        for (int j = 0; j < Bounds.Lower.Length; j++)
        {
            Bounds.Report(j, image[j], sink);
        }

        foreach (Block block in _claimed)
        {
            if (block.Set is { } set)
            {
                ReportSet(set, image.Slice(block.Start, block.Length), sink);
            }

            for (int k = 0, part = block.Length / Math.Max(block.SumRows.Length, 1); k < block.SumRows.Length; k++)
            {
                for (int j = block.Start + (k * part), first = j; j < first + part && image.Slice(first, part).ContainsAnyExcept(0); j++)
                {
                    _plan.Rows.Report(block.SumRows[k], 1, sink);
                    Bounds.ReportBoth(j, sink);
                }
            }
        }
    }

    /// <summary>A ball's multiplier is the price of its radius: the dual norm of the vector that the ball holds back.</summary>
    private static void ReportSet(in Restriction restriction, ReadOnlySpan<double> multipliers, MultiplierSink sink)
    {
        for (int k = 0, group = restriction.Group; k < multipliers.Length / group; k++)
        {
            ReadOnlySpan<double> part = multipliers.Slice(k * group, group);
            sink(restriction, k, restriction is { Set: null } or { Greater: null } ? part[0]
                : restriction.Set is L1BallSet<double> ? Reduction.MaxNorm(part)
                : Reduction.Norm(part));
        }
    }

    private void ReportConstraints(ReadOnlySpan<double> multipliers, MultiplierSink sink)
    {
        int next = 0;
        foreach (int[] rows in (ReadOnlySpan<int[]>)[_equalities, _inequalities])
        {
            foreach (int row in rows)
            {
                _plan.Rows.Report(row, multipliers[next++], sink);
            }
        }

        foreach (int column in _plan.Displaced)
        {
            Bounds.Report(column, -multipliers[next++], sink);
        }

        foreach ((Restriction restriction, AffineMap map) in _plan.Others)
        {
            ReportSet(restriction, multipliers.Slice(next, map.Source.Length), sink);
            next += map.Source.Length;
        }
    }

    /// <summary>The gradient that the entries under one sum share, where no bound holds them. Those furthest inside count most.</summary>
    private double Level(int start, int length, ReadOnlySpan<double> point, ReadOnlySpan<double> gradient)
    {
        double sum = 0, weights = 0, highestAtUpper = double.NegativeInfinity;
        for (int j = start; j < start + length; j++)
        {
            double room = Math.Max(0, Math.Min(point[j] - Bounds.Lower[j], Bounds.Upper[j] - point[j]));
            sum += room * gradient[j];
            weights += room;
            highestAtUpper = point[j] > Bounds.Lower[j] ? Math.Max(highestAtUpper, gradient[j]) : highestAtUpper;
        }

        return weights > 0 ? sum / weights : highestAtUpper;
    }

    private Constraint<double> ConstraintOf(LinearOperator<double> matrix, Number[] offsets, bool isEqual, ProxFunction<double>? set)
    {
        double[] zeros = new double[matrix.Rows];
        Constraint<double> constraint = set is not null ? Constraint.InSet(matrix, zeros, set)
            : isEqual ? Constraint.Equal(matrix, zeros)
            : Constraint.LessOrEqual(matrix, zeros);
        _recipe.Demand(Number.Times(-1, offsets), LinearRows.Place, values => constraint.UpdateRightHandSide(values));
        return constraint;
    }

    private Constraint<double> DisplacedBounds(int n)
    {
        int[] columns = _plan.Displaced;
        double[] lower = new double[columns.Length], upper = new double[columns.Length];
        BoxSet<double> box = Prox.Free<double>(columns.Length);
        Follow();
        Bounds.Changed += Follow;
        return Constraint.InSet(CsrMatrix.FromTriplets(columns.Length, n, columns.Select((j, k) => (k, j, 1.0))), new double[columns.Length], box);

        void Follow()
        {
            Permutation.Gather<double, double>(Bounds.Lower, columns, lower);
            Permutation.Gather<double, double>(Bounds.Upper, columns, upper);
            box.UpdateBounds(lower, upper);
        }
    }

    private ProxFunction<double> Tilted(ProxFunction<double> function, Number[] costs)
    {
        if (Array.TrueForAll(costs, cost => cost.Factor == 0))
        {
            return function;
        }

        TiltedFunction<double> tilted = Prox.AddLinear(function, new double[costs.Length]);
        _recipe.Demand(costs, ObjectiveTerms.Place, values => tilted.UpdateLinear(values));
        return tilted;
    }

    /// <summary>Adds the block of variables that have only bounds, and linear or diagonal costs.</summary>
    private void AddBox(Range columns, Number[] costs, Number[] curvatures)
    {
        int start = columns.Start.Value, length = columns.End.Value - start;
        if (length == 0)
        {
            return;
        }

        Action update;
        string name = Bounds.AreAbsent(start, length) ? "free" : "box";
        if (costs[columns].Concat(curvatures[columns]).All(number => number.Factor == 0))
        {
            BoxSet<double> box = Prox.Box<double>(Bounds.Lower.AsSpan(columns), Bounds.Upper.AsSpan(columns));
            update = () => box.UpdateBounds(Bounds.Lower.AsSpan(columns), Bounds.Upper.AsSpan(columns));
            _blocks.Add(new(start, box, name));
        }
        else
        {
            DiagonalQuadraticFunction<double> function = Prox.Linear<double>(new double[length], Bounds.Lower.AsSpan(columns), Bounds.Upper.AsSpan(columns));
            _recipe.Demand(curvatures[columns], ObjectiveTerms.Place, values => function.UpdateDiagonal(values));
            _recipe.Demand(costs[columns], ObjectiveTerms.Place, values => function.UpdateLinear(values));
            update = () => function.UpdateBounds(Bounds.Lower.AsSpan(columns), Bounds.Upper.AsSpan(columns));
            _blocks.Add(new(start, function, name));
        }

        Bounds.Changed += update;
    }
}
