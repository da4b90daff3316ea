namespace HpcSaddle.Solvers;

/// <summary>
/// The exact best-response gap, in double, of the behaviour strategies that a point's two plans stand for. Iterates meet the
/// plans' constraints only nearly, so the strategies are made first and the plans are rebuilt from them.
/// </summary>
internal sealed class TreeCertifier<T>(SequenceForm<T> form, SolveContext context) : ZeroSumCertifier<T>(form.Stakes, context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Side _first = new(form.Game.First, 0, sign: 1), _second = new(form.Game.Second, form.Game.First.Count, sign: -1);
    private readonly Buffer<T> _deterring = new(form.Program.Columns + form.Program.Rows);

    /// <summary>Of the point last evaluated: a probability for each sequence's last action.</summary>
    public ReadOnlySpan<T> Behaviour(int player) => (player == 1 ? _first : _second).Behaviour;

    /// <summary>Completes the two strategies with the values of the best responses, so that a start at the solution is a fixed point.</summary>
    public override void MoveIntoDomain(Span<T> z)
    {
        Evaluate(z);
        Projection.Box<double>(_first.Values, -form.Bound, form.Bound, _first.Values);
        Projection.Box<double>(_second.Values, -form.Bound, form.Bound, _second.Values);
        Elementwise.Convert<double, T>(_first.Plan, z[form.FirstPlan]);
        Elementwise.Convert<double, T>(_first.Values, z[form.FirstValues]);
        Elementwise.Convert<double, T>(_second.Plan, z[form.SecondPlan]);
        Elementwise.Convert<double, T>(_second.Values, z[form.SecondValues]);
        Elementwise.Divide<T>(z[form.FirstValues], form.FirstUnits, z[form.FirstValues]);
        Elementwise.Divide<T>(z[form.SecondValues], form.SecondUnits, z[form.SecondValues]);
    }

    public override Certificate Evaluate(ReadOnlySpan<T> z)
    {
        Play(z);
        double value = Reduction.Dot<double>(_first.Plan, _first.Earnings, Context.Team), unit = form.HalfUnit;
        form.Game.First.Respond(_first.Earnings, maximize: true, _first.Values);
        form.Game.Second.Respond(_second.Earnings, maximize: false, _second.Values);
        double atMost = _first.Values[0], atLeast = _second.Values[0];
        double objective = form.Stakes.Centre + (unit * (atMost + atLeast));
        return Certify(objective, unit * (atMost - atLeast), unit * Spread(value), unit * value);
    }

    public override ReadOnlySpan<T> Polish(ReadOnlySpan<T> z, long iterations)
    {
        if (!form.Stakes.BarsAny)
        {
            return default;
        }

        Span<T> point = _deterring, first = point[form.FirstPlan], second = point[form.SecondPlan];
        z.CopyTo(point);
        _first.Avoid(form.Stakes, first);
        _second.Avoid(form.Stakes, second);
        Play(point);
        NoteAllowedGap(form.HalfUnit * (_first.FindGains(form.Stakes) + _second.FindGains(form.Stakes)));
        Deter(_first, _second, second);
        Deter(_second, _first, first);
        return point;
    }

    protected override void PoseGame() => form.Pose();

    /// <summary>Finds what each sequence earns at once against the other player's strategy.</summary>
    private void Play(ReadOnlySpan<T> z)
    {
        _first.Take(z[form.FirstPlan]);
        _second.Take(z[form.SecondPlan]);
        form.Transposed.Multiply(_first.Plan, _second.Earnings, Context.Team);
        form.Transposed.MultiplyTransposed(_second.Plan, _first.Earnings, Context.Team);
    }

    [MethodImpl(Compile.Hot)]
    private double Spread(double value)
    {
        ReadOnlySpan<History> leaves = form.Game.Leaves;
        ReadOnlySpan<double> payoffs = form.Payoffs, first = _first.Plan, second = _second.Plan;
        double sum = 0;
        for (int k = 0; k < leaves.Length; k++)
        {
            sum += leaves[k].Chance * first[leaves[k].First] * second[leaves[k].Second] * Math.Abs(payoffs[k] - value);
        }

        return sum;
    }

    /// <summary>Adds to the opponent's plan the threats that keep the owner's barred sequences from gaining.</summary>
    [MethodImpl(Compile.Hot)]
    private void Deter(Side owner, Side opponent, Span<T> plan)
    {
        Span<double> extra = opponent.Plan;
        extra.Clear();
        for (int k = 0; k < owner.Earnings.Length; k++)
        {
            (int threat, double probability) = Deterrent(owner.Offset + k, form.HalfUnit * owner.Earnings[k]);
            if (probability > 0)
            {
                extra[threat - opponent.Offset] = Math.Max(extra[threat - opponent.Offset], probability);
            }
        }

        // A threat is made only if the moves that lead to it are.
        for (int set = opponent.Sequences.Sets.Count - 1; set >= 0; set--)
        {
            for (int k = opponent.Sequences.Start(set); k < opponent.Sequences.End(set); k++)
            {
                extra[opponent.Sequences.Parent(set)] += extra[k];
                plan[k] += extra[k].To<T>();
            }
        }

        // The threats reach sets that had no weight, where a uniform choice could be a blunder.
        opponent.Avoid(form.Stakes, plan);
    }

    private sealed class Side(Sequences sequences, int offset, int sign)
    {
        public Sequences Sequences => sequences;

        /// <summary>Where the player's sequences begin among the strategies of the stakes.</summary>
        public int Offset => offset;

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

        /// <summary>Makes the weights a plan without barred sequences, not even at a set that has no weight.</summary>
        [MethodImpl(Compile.Hot)]
        public void Avoid(Stakes stakes, Span<T> weights)
        {
            for (int set = 0; set < sequences.Sets.Count; set++)
            {
                bool isPlayed = false;
                for (int k = sequences.Start(set); k < sequences.End(set); k++)
                {
                    isPlayed |= weights[k] > T.Zero && !stakes.Bars(offset + k);
                }

                for (int k = sequences.Start(set); k < sequences.End(set); k++)
                {
                    weights[k] = stakes.Bars(offset + k) ? T.Zero : isPlayed ? weights[k] : T.One;
                }
            }

            Take(weights);
            Elementwise.Convert<double, T>(Plan, weights);
        }

        /// <summary>
        /// Replaces each sequence's earnings by what it gains over the best allowed action of its set. Where there is none, the
        /// actions take over the gain of the sequence before them. Gives what the best allowed response wins for this player.
        /// </summary>
        [MethodImpl(Compile.Hot)]
        public double FindGains(Stakes stakes)
        {
            Span<double> earnings = Earnings, allowed = Values[1..];
            Elementwise.Scale<double>(sign, earnings, earnings);
            for (int set = sequences.Sets.Count - 1; set >= 0; set--)
            {
                double best = double.NegativeInfinity;
                allowed[set] = best;
                for (int k = sequences.Start(set); k < sequences.End(set); k++)
                {
                    best = Math.Max(best, earnings[k]);
                    allowed[set] = stakes.Bars(offset + k) ? allowed[set] : Math.Max(allowed[set], earnings[k]);
                }

                best = double.IsFinite(allowed[set]) ? allowed[set] : best;
                earnings[sequences.Parent(set)] += best;
                for (int k = sequences.Start(set); k < sequences.End(set); k++)
                {
                    earnings[k] -= best;
                }
            }

            for (int set = 0; set < sequences.Sets.Count; set++)
            {
                for (int k = sequences.Start(set); k < sequences.End(set) && !double.IsFinite(allowed[set]); k++)
                {
                    earnings[k] += earnings[sequences.Parent(set)];
                }
            }

            return earnings[0];
        }
    }
}
