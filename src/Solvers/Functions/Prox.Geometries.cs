namespace HpcSaddle.Solvers;

public static partial class Prox
{
    /// <summary>
    /// The same set, measured in another geometry by the methods that take mirror steps; the others ignore it. Updates to the
    /// set carry over, and must keep it fit for the geometry.
    /// </summary>
    public static ProxFunction<T> WithGeometry<T>(ProxFunction<T> set, Geometry geometry)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(set);
        set = (set as GeometricFunction<T>)?.Inner ?? set;
        return (geometry, set) switch
        {
            (Geometry.Euclidean, { IsEuclidean: true }) => set,
            (Geometry.Entropy, SimplexEntropyPenalty<T>) => set,
            (Geometry.Entropy, SimplexSet<T> simplex) => new EntropySimplex<T>(simplex),
            (Geometry.Entropy or Geometry.Burg, BoxSet<T> box) when Reduction.Range(box.Lower).Min >= 0 => new EntropyBox<T>(box, geometry),
            (Geometry.FermiDirac, BoxSet<T> { CanMinimizeLinear: true } box) => new EntropyBox<T>(box, geometry),
            _ => throw new ArgumentException(
                $"geometry {geometry} does not fit this function. Entropy takes simplices or a box within x >= 0, Burg such a box, and FermiDirac a finite box.",
                nameof(geometry)),
        };
    }

    /// <summary>
    /// The same function, measured by the sum of weights[i] dx[i]^2 / 2 in the methods that take mirror steps. It may be a box,
    /// an L1, squared L2 or elastic-net penalty, or a linear or diagonal quadratic function. The weights must be positive.
    /// </summary>
    public static ProxFunction<T> WithDiagonalGeometry<T>(ProxFunction<T> function, ReadOnlySpan<T> weights)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(function);
        Guard.Length(weights, function.Dimension);
        foreach (T weight in weights)
        {
            Guard.Positive(weight, nameof(weights));
        }

        return function is IPiecewiseQuadratic<T> form
            ? new DiagonalMetric<T>(function, form, new(weights))
            : throw new ArgumentException("function has no prox in a diagonal metric.", nameof(function));
    }
}
