// Each player in turn, with q the earnings of each action against the other's plan, and s the present strategy:
//
//     r = (r + q - s'q) times t^1.5 / (t^1.5 + 1) where that is positive, and times 1/2 elsewhere
//     s = max(r, 0), scaled to add up to 1 in each information set
//
// Brown and Sandholm, "Solving Imperfect-Information Games via Discounted Regret Minimization".
namespace HpcSaddle.Solvers;

/// <summary>
/// Discounted regret matching from the uniform strategies. It drops bad actions within a few rounds, so it ends a game whose
/// solution is nearly pure before PDHG could be set up. It offers its latest point, since an average never quite drops any.
/// </summary>
internal sealed class RegretStepper<T>(SequenceForm<T> form, SolveContext context) : Stepper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Side _first = new(form.Game.First), _second = new(form.Game.Second);
    private readonly Buffer<T> _point = new(form.Program.Columns + form.Program.Rows);

    public int Rounds { get; private set; }

    public override int CheckInterval => Rounds == 0 ? 16 : 8;

    public override RestartRule? Restarts => null;

    public override void Prepare(Changes changes)
    {
    }

    public override void Start(ReadOnlySpan<T> z)
    {
        Rounds = 0;
        _first.Begin();
        _second.Begin();
    }

    public override void Step(bool observed)
    {
        double power = Math.Pow(++Rounds, 1.5), discount = power / (power + 1);
        form.Transposed.MultiplyTransposed(_second.Plan, _first.Earnings, context.Team);
        _first.Update(discount);
        form.Transposed.Multiply(-1, _first.Plan, 0, _second.Earnings, context.Team);
        _second.Update(discount);
        context.OperatorProducts += 2;
    }

    public override ReadOnlySpan<T> Current()
    {
        // The certifier reads only the ratios within each set, so strategies serve for plans, and also cover the sets that are not reached.
        Elementwise.Convert<double, T>(_first.Strategy, _point[form.FirstPlan]);
        Elementwise.Convert<double, T>(_second.Strategy, _point[form.SecondPlan]);
        return _point;
    }

    private sealed class Side(Sequences sequences)
    {
        private readonly Buffer<double> _regrets = new(sequences.Count);

        public Buffer<double> Strategy { get; } = new(sequences.Count);

        public Buffer<double> Plan { get; } = new(sequences.Count);

        public Buffer<double> Earnings { get; } = new(sequences.Count);

        public void Begin()
        {
            _regrets.Span.Clear();
            Follow();
        }

        [MethodImpl(Compile.Hot)]
        public void Update(double discount)
        {
            Span<double> regrets = _regrets, strategy = Strategy, earnings = Earnings;
            for (int set = sequences.Sets.Count - 1; set >= 0; set--)
            {
                (int start, int end) = (sequences.Start(set), sequences.End(set));
                double value = 0;
                for (int k = start; k < end; k++)
                {
                    value += strategy[k] * earnings[k];
                }

                for (int k = start; k < end; k++)
                {
                    double regret = regrets[k] + earnings[k] - value;
                    regrets[k] = (discount * double.MaxNative(regret, 0)) + (0.5 * double.MinNative(regret, 0));
                }

                earnings[sequences.Parent(set)] += value;
            }

            Follow();
        }

        private void Follow()
        {
            _regrets.Span.CopyTo(Strategy);
            sequences.Normalize(Strategy);
            Strategy.Span.CopyTo(Plan);
            sequences.Realize(Plan);
        }
    }
}
