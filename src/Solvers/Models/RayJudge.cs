namespace HpcSaddle.Solvers;

/// <summary>
/// When to look for rays, and which to accept. A candidate has a gain (its objective) and a flaw (the norm of what keeps it from
/// being a ray), and proves that any solution is at least gain / flaw long. It is accepted when that is many orders of magnitude
/// more than both the data and the present iterate suggest. Lengths are taken in equilibrated units and only their ratios matter,
/// so the test does not depend on any scale.
/// </summary>
/// <param name="leastGain">The share of its terms below which a gain may be rounding.</param>
/// <param name="forgivenFlaw">The share of a ray's length below which its flaw is rounding.</param>
internal sealed class RayJudge<T>(double leastGain, double forgivenFlaw)
{
    /// <summary>A drift is also tried without its entries below this share, whose product with a huge bound or cost could outweigh the rest.</summary>
    public const double Dust = 1e-6;

    private long _nextSearch, _recordIteration;
    private double _record;

    /// <inheritdoc cref="Finding.Evidence"/>
    public double Evidence { get; set; }

    private static double Remoteness => typeof(T) == typeof(double) ? 1e8 : 1e6;

    public void Reset() => (_nextSearch, _record, _recordIteration, Evidence) = (64, 0, 0, 0);

    public bool IsDue(long iterations, IDrifting<T> method) => iterations > 0 && (iterations >= _nextSearch || method.IsRunningAway);

    /// <summary>
    /// Whether a ray of some length is a proof. A flaw at the level of rounding is forgiven, since a problem that is only
    /// just infeasible has so small a gain that no computed ray could pass otherwise.
    /// </summary>
    public bool IsProof(in RayTally ray)
    {
        double flaw = Math.Sqrt(ray.Flaw), size = Math.Sqrt(Math.Max(ray.DataSize, ray.PointSize));
        size = size > 0 ? size : ray.Gain / Math.Sqrt(ray.Length);
        double evidence = ray.Gain > leastGain * ray.Terms ? (flaw == 0 ? double.PositiveInfinity : ray.Gain / flaw / size) : 0;
        Evidence = evidence > Evidence ? evidence : Evidence;
        return evidence >= (flaw <= forgivenFlaw * Math.Sqrt(ray.Length) ? 1e4 : Remoteness);
    }

    /// <summary>Ends a search that found no proof. One costs several certificates, so it is made often only while rays look promising.</summary>
    public void Postpone(long iterations)
    {
        _nextSearch = iterations + (Evidence > 1 ? iterations / 8 : iterations);

        // The method holds its steps still on the evidence. If that has stopped helping, it gets a spell without.
        if (Evidence > 10 * _record || iterations > 8 * _recordIteration)
        {
            (_record, _recordIteration) = (Evidence, iterations);
        }

        Evidence = iterations > 3 * _recordIteration ? 0 : Evidence;
    }
}

/// <summary>
/// A candidate's gain and the sizes of its terms; and the squared lengths of its flaw, of itself, and of the solution that
/// the data and the iterate suggest. Those two count only where the ray reaches, so a huge number elsewhere has no say.
/// </summary>
internal struct RayTally
{
    public double Gain, Terms, Flaw, Length, DataSize, PointSize;

    [MethodImpl(Compile.Inline)]
    public void Earn(double term) => (Gain, Terms) = (Gain + term, Terms + Math.Abs(term));

    /// <summary>The tally with what the other processes have added over one side.</summary>
    public readonly RayTally Sum(Spread side)
    {
        Span<double> sums = [Gain, Terms, Flaw, Length, DataSize, PointSize];
        side.Sum(sums);
        return new() { Gain = sums[0], Terms = sums[1], Flaw = sums[2], Length = sums[3], DataSize = sums[4], PointSize = sums[5] };
    }
}
