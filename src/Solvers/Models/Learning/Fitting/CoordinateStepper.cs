namespace HpcSaddle.Solvers;

/// <summary>
/// What coordinate descent on the samples and on the features share. A round is a pass over every coordinate and then
/// passes over those that have not settled at a bound, until these are solved or the round's work is spent. On large data
/// an iteration is only a slice of a round, so that limits and cancellation take effect soon.
/// </summary>
internal abstract class CoordinateStepper<T>(TrainingSet data, SolveContext context, int coordinates, int seed) : FittingStepper<T>(data, context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double EntriesPerIteration = 1 << 20;

    private readonly int[] _order = new int[coordinates];
    private RandomStream _random;
    private long _uncountedVisits, _roundVisits;

    // The present pass covers the first _active of the order. It has visited _visited of them, and moved _kept to the front.
    private int _active, _visited, _kept;

    /// <summary>The rounds that this run has finished.</summary>
    public long Rounds { get; private set; }

    public sealed override double CertificateCost => base.CertificateCost * Math.Max(1, (double)WorkPerRound * _order.Length / VisitsPerIteration);

    /// <summary>In full passes. A coordinate that was wrongly set aside waits this long, and looking for one costs the inverse.</summary>
    protected abstract int WorkPerRound { get; }

    protected long VisitsPerIteration { get; } = 1 + (long)(EntriesPerIteration * (coordinates + 1.0) / (data.Design.Matrix.EntryCount + coordinates + 1.0));

    protected bool IsBetweenRounds => _roundVisits == 0;

    /// <summary>A coordinate at a bound is set aside when its gradient holds it there by more than this.</summary>
    protected double Margin { get; set; }

    /// <summary>What the last pass gave.</summary>
    protected double Excess { get; private set; }

    public override void Prepare(Changes changes) =>
        (_random, _uncountedVisits, _roundVisits, Rounds, Margin) = (new(seed), 0, 0, 0, double.PositiveInfinity);

    [MethodImpl(Compile.Hot)]
    public override void Step(bool observed)
    {
        if (IsBetweenRounds)
        {
            for (int k = 0; k < _order.Length; k++)
            {
                _order[k] = k;
            }

            BeginPass(_order.Length);
        }

        LooksSolved = false;
        for (long left = VisitsPerIteration; left > 0;)
        {
            Span<int> slice = _order.AsSpan(_visited, (int)Math.Min(left, _active - _visited));
            int kept = Visit(slice, first: _visited == 0);
            slice[..kept].CopyTo(_order.AsSpan(_kept));
            (_visited, _kept, left) = (_visited + slice.Length, _kept + kept, left - slice.Length - 1);
            if (_visited < _active)
            {
                return;
            }

            Excess = EndPass();
            if (!(Excess > 0.5 && _roundVisits < (long)WorkPerRound * _order.Length))
            {
                CountVisits(_roundVisits);
                (LooksSolved, _roundVisits, Rounds) = (!(Excess > 1), 0, Rounds + 1);
                return;
            }

            BeginPass(_kept);
        }
    }

    /// <summary>A visit to every coordinate counts as two products.</summary>
    protected void CountVisits(long visits) =>
        Context.OperatorProducts += 2 * Math.DivRem(_uncountedVisits + visits, _order.Length + 1L, out _uncountedVisits);

    /// <summary>
    /// Minimises along each listed coordinate in turn. Moves those that have not settled to the front, and gives their number.
    /// The first slice of a pass clears the sums that <see cref="EndPass"/> reads.
    /// </summary>
    protected abstract int Visit(Span<int> slice, bool first);

    /// <summary>Gives the estimated gap over the allowed one.</summary>
    protected abstract double EndPass();

    private void BeginPass(int active)
    {
        _random.Shuffle(_order.AsSpan(0, active));
        (_active, _visited, _kept, _roundVisits) = (active, 0, 0, _roundVisits + active + 1);
    }
}
