namespace HpcSaddle.Solvers;

/// <summary>
/// The exact best-response gap, in double, of the behaviour strategies that a point's two plans stand for. Iterates meet the
/// plans' constraints only nearly, so the strategies are made first and the plans are rebuilt from them.
/// </summary>
internal sealed class TreeCertifier<T>(SequenceForm<T> form, SolveContext context) : Certifier<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Side _first = new(form.Game.First), _second = new(form.Game.Second);

    /// <summary>Of the point last evaluated: a probability for each sequence's last action.</summary>
    public ReadOnlySpan<T> Behaviour(int player) => (player == 1 ? _first : _second).Behaviour;

    /// <summary>Completes the two strategies with the values of the best responses, so that a start at the solution is a fixed point.</summary>
    public override void MoveIntoDomain(Span<T> z)
    {
        Evaluate(z);
        Elementwise.Convert<double, T>(_first.Plan, z[form.FirstPlan]);
        Elementwise.Convert<double, T>(_first.Values, z[form.FirstValues]);
        Elementwise.Convert<double, T>(_second.Plan, z[form.SecondPlan]);
        Elementwise.Convert<double, T>(_second.Values, z[form.SecondValues]);
        Elementwise.Divide<T>(z[form.FirstValues], form.FirstUnits, z[form.FirstValues]);
        Elementwise.Divide<T>(z[form.SecondValues], form.SecondUnits, z[form.SecondValues]);
    }

    public override Certificate Evaluate(ReadOnlySpan<T> z)
    {
        _first.Take(z[form.FirstPlan]);
        _second.Take(z[form.SecondPlan]);
        form.Transposed.Multiply(_first.Plan, _second.Earnings, context.Team);
        form.Transposed.MultiplyTransposed(_second.Plan, _first.Earnings, context.Team);
        form.Game.First.Respond(_first.Earnings, maximize: true, _first.Values);
        form.Game.Second.Respond(_second.Earnings, maximize: false, _second.Values);
        double atMost = _first.Values[0], atLeast = _second.Values[0], gap = Math.Max(0, atMost - atLeast);
        return new(form.Middle + (form.HalfRange * (0.5 * (atMost + atLeast))), form.HalfRange * gap, 0, 0, 0.5 * gap);
    }

    private sealed class Side(Sequences sequences)
    {
        public Buffer<T> Behaviour { get; } = new(sequences.Count);

        public Buffer<double> Plan { get; } = new(sequences.Count);

        public Buffer<double> Earnings { get; } = new(sequences.Count);

        public Buffer<double> Values { get; } = new(1 + sequences.Sets.Count);

        /// <summary>The plan comes from the behaviour as rounded to T, which is what the caller gets.</summary>
        public void Take(ReadOnlySpan<T> weights)
        {
            Elementwise.Convert<T, double>(weights, Plan);
            sequences.Normalize(Plan);
            Elementwise.Convert<double, T>(Plan, Behaviour);
            if (typeof(T) != typeof(double))
            {
                Elementwise.Convert<T, double>(Behaviour, Plan);
                sequences.Normalize(Plan);
            }

            sequences.Realize(Plan);
        }
    }
}
