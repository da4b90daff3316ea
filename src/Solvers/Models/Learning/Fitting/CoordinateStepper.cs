namespace HpcSaddle.Solvers;

/// <summary>
/// What coordinate descent on the samples and on the features share. An iteration is a pass over every coordinate and
/// then passes over those that have not settled at a bound, until these are solved or the iteration's work is spent.
/// </summary>
internal abstract class CoordinateStepper<T>(TrainingSet data, SolveContext context, int coordinates, int seed) : FittingStepper<T>(data, context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int[] _order = new int[coordinates];
    private RandomStream _random;
    private long _uncountedVisits;

    /// <summary>In full passes. A coordinate that was wrongly set aside waits this long, and looking for one costs the inverse.</summary>
    protected abstract int WorkPerIteration { get; }

    /// <summary>A coordinate at a bound is set aside when its gradient holds it there by more than this.</summary>
    protected double Margin { get; set; }

    /// <summary>What the last pass gave.</summary>
    protected double Excess { get; private set; }

    public override void Prepare(Changes changes) => (_random, _uncountedVisits, Margin) = (new(seed), 0, double.PositiveInfinity);

    [MethodImpl(Compile.Hot)]
    public override void Step(bool observed)
    {
        Span<int> active = _order;
        for (int k = 0; k < active.Length; k++)
        {
            active[k] = k;
        }

        long visits = 0;
        do
        {
            _random.Shuffle(active);
            visits += active.Length + 1;
            Excess = Pass(ref active);
        }
        while (Excess > 0.5 && visits < (long)WorkPerIteration * _order.Length);

        LooksSolved = !(Excess > 1);
        CountVisits(visits);
    }

    /// <summary>A visit to every coordinate counts as two products.</summary>
    protected void CountVisits(long visits) =>
        Context.OperatorProducts += 2 * Math.DivRem(_uncountedVisits + visits, _order.Length + 1L, out _uncountedVisits);

    /// <summary>
    /// Minimises along each listed coordinate in turn, and drops the settled ones from the list. Gives the estimated gap
    /// over the allowed one.
    /// </summary>
    protected abstract double Pass(ref Span<int> active);
}
