namespace HpcSaddle.Modeling;

/// <summary>
/// Chooses a player's blocks. A projection or a prox is exact at every step, so whatever fits on a run of variables goes there: first
/// what a term's convexity may rest on, then simplices, costs, and other sets. The rest is left for multipliers.
/// </summary>
internal sealed class BlockPlan
{
    private readonly SortedDictionary<int, Block> _blocks = [];
    private readonly bool[] _isClaimed;
    private readonly Recipe _recipe;

    public BlockPlan(Restatement from, ObjectiveTerms terms, Roles role)
    {
        _recipe = from.Recipe;
        _isClaimed = new bool[from.Dimension(role)];
        Rows = new(from, role);
        Bounds = new(Rows, _isClaimed.Length, _recipe);
        Others = [.. from.Restrictions(role).Where(each => !each.IsLinear).Select(each => (each, MapOf(each)))];
        Others = [.. Others.Where(each => !(each.Restriction.Set is { } set && Sets.MayGiveCurvature(set) && TryClaimSet(each, overBounds: true)))];
        Displaced = [.. Blocks.SelectMany(block => Enumerable.Range(block.Start, block.Length)).Where(j => !Bounds.AreAbsent(j, 1))];
        int[] equalities = [.. Enumerable.Range(0, Rows.Restrictions.Length).Where(k => Rows.Restrictions[k].IsEqual)];
        Array.ForEach(equalities, k => ClaimSums(k, SimplicesOn));
        Dualised = [.. terms.Proxes.Where(term => term.Role == role && !TryClaimCost(term))];
        SparseForm hessian = terms.Hessian(role);
        Array.ForEach(equalities, k => ClaimSums(k, (start, length, part, sum) =>
            part == length && hessian.Starts[start] == hessian.Starts[start + length] ? CappedOn(start, length, sum) : null));
        Others = [.. Others.Where(each => !TryClaimSet(each, overBounds: false))];

        AffineMap MapOf(Restriction each) => new(each.Set is null ? each.Lesser - each.Greater! : each.Lesser, from.Extractor);
    }

    public LinearRows Rows { get; }

    public VariableBounds Bounds { get; }

    public IEnumerable<Block> Blocks => _blocks.Values;

    /// <summary>The sets and matrix-free rows that are no block.</summary>
    public (Restriction Restriction, AffineMap Map)[] Others { get; }

    /// <summary>The columns whose bounds have given way to a set, and so need multipliers.</summary>
    public int[] Displaced { get; }

    /// <summary>The costs that are no block, and so become the opponent's conjugates.</summary>
    public ProxTerm[] Dualised { get; }

    public bool IsFree(int start, int length) => start >= 0 && start + length <= _isClaimed.Length && !_isClaimed.AsSpan(start, length).Contains(true);

    /// <summary>Adds a block, which may lie on variables that were made after the plan.</summary>
    public bool Claim(Block block)
    {
        _blocks[block.Start] = block;
        _isClaimed.AsSpan()[Math.Min(block.Start, _isClaimed.Length)..Math.Min(block.Start + block.Length, _isClaimed.Length)].Fill(true);
        return true;
    }

    /// <summary>A term's function on its argument, with its weights.</summary>
    public ProxFunction<double> Weighted(ProxTerm term) =>
        term.Weight is not { } weight ? term.Atom.WeightedFunction!([.. term.Weights.Select(each => each.Factor)])
        : weight == new Number(1) ? term.Atom.Function!(term.Argument.Source.Length)
        : Follow(Prox.Scale(term.Atom.Function!(term.Argument.Source.Length), 1), weight);

    private WeightedFunction<double> Follow(WeightedFunction<double> function, Number weight)
    {
        _recipe.Demand([weight], ObjectiveTerms.Place, values => function.UpdateWeight(values[0]));
        return function;
    }

    private ProxFunction<double> Shifted(ProxFunction<double> function, AffineMap map)
    {
        if (!map.HasOffsets)
        {
            return function;
        }

        ShiftedFunction<double> shifted = Prox.Shift(function, new double[function.Dimension]);
        _recipe.Demand(Number.Times(-1, map.Offsets), LinearRows.Place, values => shifted.UpdateOffset(values));
        return shifted;
    }

    private bool TryClaimSet((Restriction, AffineMap) candidate, bool overBounds)
    {
        (Restriction restriction, AffineMap map) = candidate;
        return restriction.Set is { Dimension: > 0 } set && map.Form?.IdentityStart() is { } start && IsFree(start, set.Dimension)
            && (overBounds || Bounds.AreAbsent(start, set.Dimension)) && (set.IsEuclidean || !map.HasOffsets)
            && Claim(new(start, Shifted(set, map), restriction.Greater is null ? Printer.NameOf(set) : "ball") { Set = restriction, HasIdleBounds = true });
    }

    /// <summary>Claims the columns of an equality whose rows give the same sum to equal, consecutive parts, if there is a set for that.</summary>
    private void ClaimSums(int restriction, Func<int, int, int, double, ProxFunction<double>?> setOn)
    {
        SparseForm form = Rows.Form;
        int first = Rows.FirstRows[restriction], count = Rows.FirstRows[restriction + 1] - first;
        if (count == 0 || form.Count(first) < 2)
        {
            return;
        }

        int part = form.Count(first), entry = form.Starts[first], length = form.Starts[first + count] - entry, start = form.Columns[entry];
        (Number coefficient, Number offset) = (form.Values[entry], form.Offsets[first]);
        int[] rows = [.. Enumerable.Range(first, count)];
        if (coefficient.IsFixed && offset.IsFixed && IsFree(start, length)
            && Array.TrueForAll(rows, row => form.Count(row) == part && form.Offsets[row] == offset)
            && Enumerable.Range(0, length).All(k => form.Columns[entry + k] == start + k && form.Values[entry + k] == coefficient)
            && setOn(start, length, part, -offset.Factor / coefficient.Factor) is { } set)
        {
            Claim(new(start, set, set is SimplexSet<double> ? "simplex" : "box with a sum") { SumRows = rows });
            Rows.IsTaken.AsSpan(first, count).Fill(true);
        }
    }

    private SimplexSet<double>? SimplicesOn(int start, int length, int part, double sum) =>
        double.IsNormal(sum) && sum > 0 && Bounds.Are(start, length, (lower, upper) => lower == 0 && upper >= sum) ? Prox.Simplices(length, part, sum) : null;

    private BoxWithEqualitySet<double>? CappedOn(int start, int length, double sum)
    {
        ReadOnlySpan<double> lower = Bounds.Lower.AsSpan(start, length), upper = Bounds.Upper.AsSpan(start, length);
        return Bounds.Are(start, length, (low, _) => double.IsFinite(low)) && TensorPrimitives.Sum(lower) < sum && sum < TensorPrimitives.Sum(upper)
            ? Prox.BoxWithEquality(lower, upper, Constant.Filled(Shape.Vector(length), 1).Values, sum)
            : null;
    }

    private bool TryClaimCost(ProxTerm term)
    {
        (Atom atom, AffineMap map, Number[] weights) = term;
        int length = map.Source.Length;
        if (atom.Function == Atom.Abs.Function)
        {
            return map.Form is { } form && form.DiagonalStart() is var first && IsFree(first, length)
                && Array.TrueForAll(form.Values, value => value.IsFixed) && Claim(AbsoluteValues(first, form, weights));
        }

        // A norm's weight may become 0 only where it is a factor of the argument.
        if (map.Form?.IdentityStart() is not (>= 0 and int start) || (atom.IsHomogeneous && term.Weight is not { IsFixed: true }))
        {
            return false;
        }

        if (atom == Atom.XLogX && !map.HasOffsets && _blocks.GetValueOrDefault(start) is { Function: SimplexSet<double> simplex } block && block.Length == length)
        {
            WeightedFunction<double> entropy = Follow(Prox.Entropy(simplex, 1), term.Weight!.Value);
            return Claim(block with { Function = entropy, Name = "entropy on a simplex", HasIdleBounds = true, AddSlope = AddSlope });

            void AddSlope(ReadOnlySpan<double> point, Span<double> reduced)
            {
                for (int j = 0; j < point.Length; j++)
                {
                    reduced[j] += point[j] > 0 ? entropy.Weight * (1 + Math.Log(point[j])) : 0;
                }
            }
        }

        double least = atom.HasDomain && !map.HasOffsets ? 0 : double.NegativeInfinity;
        return IsFree(start, length) && Bounds.Are(start, length, (lower, upper) => lower <= least && double.IsInfinity(upper))
            && Weighted(term) is var function && (function.IsEuclidean || !map.HasOffsets)
            && Claim(new(start, Shifted(function, map), atom.Name) { HasIdleBounds = true });
    }

    /// <summary>The sum of weights |a v + b| within the bounds, which is an L1 norm about -b / a.</summary>
    private Block AbsoluteValues(int start, SparseForm form, Number[] weights)
    {
        int length = form.Rows;
        L1Penalty<double> norm = Prox.L1(length, 1.0);
        ShiftedFunction<double> shifted = Prox.Shift(norm, new double[length]);
        double[] lower = new double[length], upper = new double[length];
        Number[] sizes = [.. form.Values.Select((a, k) => Math.Abs(a.Factor) * weights[weights.Length == 1 ? 0 : k])];
        double[] slopes = _recipe.Demand(sizes, ObjectiveTerms.Place, values => norm.UpdateEntryWeights(values));
        Number[] centres = [.. form.Values.Select((a, k) => -1 / a.Factor * form.Offsets[k])];
        _recipe.Demand(centres, ObjectiveTerms.Place, values =>
        {
            shifted.UpdateOffset(values);
            MoveBounds();
        });
        Bounds.Changed += MoveBounds;
        return new(start, Array.Exists(centres, centre => centre.Factor != 0) ? shifted : norm, "Abs") { AddSlope = AddSlope };

        void MoveBounds()
        {
            TensorPrimitives.Subtract(Bounds.Lower.AsSpan(start, length), shifted.Offset, lower);
            TensorPrimitives.Subtract(Bounds.Upper.AsSpan(start, length), shifted.Offset, upper);
            norm.UpdateBounds(lower, upper);
        }

        void AddSlope(ReadOnlySpan<double> point, Span<double> reduced)
        {
            for (int j = 0; j < length; j++)
            {
                double side = point[j] - shifted.Offset[j];
                reduced[j] += side == 0 ? Math.Clamp(-reduced[j], -slopes[j], slopes[j]) : Math.CopySign(slopes[j], side);
            }
        }
    }
}
