namespace HpcSaddle.Solvers;

/// <summary>
/// A global set that is projected on through one factor. A constraint Ax - b in C that is not an equality gets
/// a variable w = Ax - b, with C as its local set, so the global set is affine whatever the constraints are. With D the
/// squared row norms (0 for an equality) and Dt the copy of w:
/// <code>
/// m = prox(n + t)                                  the local step on w, as its multiplier
/// n += (AA' + D)^-1 (Ax - b - D(n + t - m))        the projection
/// t += n - m
/// </code>
/// The step follows a residual, so neither the ridge that admits redundant rows nor rounding in the factor moves the answer.
/// </summary>
internal sealed class FactoredSet<T>(Player<T> player, SolveContext context, QuasiDefinite<T> system)
    : GlobalSet<T>(player, context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Up to here AA' is formed by products, if A hides its entries or has more than AA' does, or lies on several processes.
    private const int MaxReducedRows = 1024;

    private readonly Buffer<T> _row = new(player.Dimension);
    private readonly Buffer<T> _scratch = new(player.Prices.ScratchLength);

    // D, t, m and the step in n.
    private readonly Buffer<T> _weights = new(player.MultiplierCount), _copy = new(player.MultiplierCount);
    private readonly Buffer<T> _local = new(player.MultiplierCount), _step = new(player.MultiplierCount);

    private ReadOnlySpan<Constraint<T>> Constraints => Operator.Player.ConstraintSpan;

    public static GlobalSet<T>? TryCreate(Player<T> player, SolveContext context)
    {
        LinearOperator<T>[] matrices = [.. player.Constraints.Select(constraint => constraint.Matrix)];
        int rows = player.MultiplierCount;
        bool isSplit = context.Everywhere.IsSplit;
        QuasiDefinite<T>? system = rows <= MaxReducedRows && (isSplit || QuasiDefinite<T>.EntryCount(matrices) > rows * rows / 4)
            ? QuasiDefinite<T>.TryCreateReduced(rows, context)
            : isSplit ? null
            : QuasiDefinite<T>.TryCreate(matrices, ..player.Dimension, context);
        return system is null ? null : new FactoredSet<T>(player, context, system);
    }

    public override void Prepare()
    {
        system.Refresh();
        system.UpperDiagonal.Fill(1);

        // The ridge must outweigh the rounding of AA', which is that of T where products form it.
        double ridge = Math.Pow(Precision.Epsilon<T>(), system.IsReduced ? 0.5 : 2.0 / 3);
        int start = 0;
        foreach (Constraint<T> constraint in Constraints)
        {
            Span<T> weights = _weights.Slice(start, constraint.Matrix.Rows);
            Span<double> diagonal = system.LowerDiagonal.Slice(start, weights.Length);
            for (int i = 0; i < weights.Length && !Context.Cancellation.IsCancellationRequested; i++)
            {
                Span<double> row = system.Row(start + i);
                diagonal[i] = system.IsReduced ? Reduce(constraint.Matrix, i, row) : Reduction.Dot<double>(row, row);
            }

            Elementwise.Convert<double, T>(diagonal, weights);
            ChooseWeights(constraint.Kind, weights);
            for (int i = 0; i < weights.Length; i++)
            {
                double weight = weights[i].ToDouble();
                diagonal[i] = weight + diagonal[i] == 0 ? -1 : -(weight + (ridge * (weight + diagonal[i])));
            }

            start += weights.Length;
        }

        system.Begin();
    }

    public override bool TryGetReady() => system.TryFactor();

    public override void ScalePenalty(double factor)
    {
        base.ScalePenalty(factor);
        StepLocally();
    }

    protected override void Begin(ReadOnlySpan<T> point)
    {
        Operator.Slack(point, _copy);
        for (int i = 0; i < _copy.Length; i++)
        {
            _copy[i] = _weights[i] > T.Zero ? -_copy[i] / _weights[i] : T.Zero;
        }

        StepLocally();
    }

    protected override ReadOnlySpan<T> Project(ReadOnlySpan<T> point)
    {
        Elementwise.Combine(T.One, _copy, -T.One, _local, _copy);
        Elementwise.Combine(T.One, Scaled, T.One, _copy, _local);
        Elementwise.Multiply<T>(_weights, _local, _local);
        Operator.Slack(point, _step);
        Elementwise.Combine(T.One, _step, T.One, _local, _step);
        system.Upper.Clear();
        Elementwise.Convert<T, double>(_step, system.Lower);
        system.Solve();
        Elementwise.Convert<double, T>(system.Lower, _step);
        Elementwise.Combine(T.One, Scaled, T.One, _step, Scaled);
        Elementwise.Combine(T.One, _copy, T.One, Scaled, _copy);
        StepLocally();
        return _local;
    }

    /// <summary>Turns squared row norms into D. A set need not separate, so its rows share their mean.</summary>
    private static void ChooseWeights(ConstraintKind kind, Span<T> weights)
    {
        if (kind is ConstraintKind.Equal or ConstraintKind.InSet)
        {
            weights.Fill(kind == ConstraintKind.Equal ? T.Zero : (Reduction.Sum<T>(weights) / weights.Length).To<T>());
        }

        if (kind != ConstraintKind.Equal)
        {
            foreach (ref T weight in weights)
            {
                weight = weight == T.Zero ? T.One : weight;
            }
        }
    }

    /// <summary>Writes a row of -AA', up to its diagonal, and gives the squared norm of that row of A.</summary>
    private double Reduce(LinearOperator<T> matrix, int row, Span<double> entries)
    {
        _step.Span.Clear();
        _step[row] = -T.One;
        Context.MultiplyTransposed(matrix, _step[..matrix.Rows], _row);
        Operator.Multiply(_row, _step);
        Elementwise.Convert<T, double>(_step[..entries.Length], entries);
        return -entries[^1];
    }

    private void StepLocally()
    {
        int start = 0;
        foreach (Constraint<T> constraint in Constraints)
        {
            Range rows = start..(start += constraint.Matrix.Rows);
            if (constraint.Kind == ConstraintKind.Equal)
            {
                _copy[rows].Clear();
            }

            Elementwise.Combine(T.One, Scaled[rows], T.One, _copy[rows], _local[rows]);
            if (constraint.Matrix.Rows > 0 && constraint.Kind != ConstraintKind.Equal)
            {
                constraint.Price.Apply(_local[rows], T.One / _weights[rows.Start], _local[rows], _scratch, Context.Team);
            }
        }
    }
}
