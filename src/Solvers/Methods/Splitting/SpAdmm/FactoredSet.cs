namespace HpcSaddle.Solvers;

/// <summary>
/// A global set that is projected on through one Cholesky factor. A constraint Ax - b in C that is not an equality gets
/// a variable w = Ax - b, with C as its local set, so the global set is affine whatever the constraints are. With D the
/// squared row norms (0 for an equality) and Dt the copy of w:
/// <code>
/// m = prox(n + t)                                  the local step on w, as its multiplier
/// n += (AA' + D)^-1 (Ax - b - D(n + t - m))        the projection
/// t += n - m
/// </code>
/// The step follows a residual, so neither the ridge that admits redundant rows nor rounding in the factor moves the answer.
/// </summary>
internal sealed class FactoredSet<T>(Player<T> player, SolveContext context) : GlobalSet<T>(player, context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly RidgedCholesky<T> _gram = new(player.MultiplierCount);
    private readonly Buffer<T> _row = new(player.Dimension);
    private readonly Buffer<T> _scratch = new(player.MultiplierScratchLength);

    // D, t, m and the step in n.
    private readonly Buffer<T> _weights = new(player.MultiplierCount), _copy = new(player.MultiplierCount);
    private readonly Buffer<T> _local = new(player.MultiplierCount), _step = new(player.MultiplierCount);

    private ReadOnlySpan<Constraint<T>> Constraints => Operator.Player.ConstraintSpan;

    public override void Prepare()
    {
        int start = 0;
        foreach (Constraint<T> constraint in Constraints)
        {
            Span<T> weights = _weights.Slice(start, constraint.Matrix.Rows), unit = _step[..weights.Length];
            for (int i = 0; i < weights.Length && !Context.Cancellation.IsCancellationRequested; i++)
            {
                unit.Clear();
                unit[i] = T.One;
                Context.MultiplyTransposed(constraint.Matrix, unit, _row);
                Operator.Multiply(_row, _gram.Row(start + i));
                weights[i] = _gram.Row(start + i)[start + i];
            }

            ChooseWeights(constraint.Kind, weights);
            start += weights.Length;
        }

        _gram.Factor(_weights, Context.Cancellation);
    }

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
        _gram.Solve(_step);
        Elementwise.Combine(T.One, Scaled, -T.One, _step, Scaled);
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
                constraint.ProxMultiplier(_local[rows], T.One / _weights[rows.Start], _scratch, Context.Team);
            }
        }
    }
}
