namespace HpcSaddle.Solvers;

/// <summary>
/// RPD's measure of progress where the sets are unbounded and the duality gap is infinite: its average solves, to within a
/// gap, the problem tilted by a linear term. This holds in expectation over the random blocks, so it certifies nothing.
/// </summary>
public readonly record struct RpdPerturbation
{
    internal RpdPerturbation(long iterations, double norm, double gap) => (Iterations, Norm, Gap) = (iterations, norm, gap);

    /// <summary>The iterations since the last restart.</summary>
    public long Iterations { get; }

    /// <summary>The length of the linear term.</summary>
    public double Norm { get; }

    /// <summary>The bound on the duality gap of the tilted problem.</summary>
    public double Gap { get; }
}
