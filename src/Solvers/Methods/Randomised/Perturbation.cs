namespace HpcSaddle.Solvers;

/// <summary>
/// RPD's measure of progress where the sets are unbounded and the duality gap is infinite: its average solves, to within a
/// gap, the problem tilted by a linear term. This holds in expectation over the random blocks, so it certifies nothing.
/// </summary>
/// <param name="Iterations">The iterations since the last restart.</param>
/// <param name="Norm">The length of the linear term.</param>
/// <param name="Gap">The bound on the duality gap of the tilted problem.</param>
public readonly record struct Perturbation(long Iterations, double Norm, double Gap);
