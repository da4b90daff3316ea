namespace HpcSaddle.Solvers;

/// <summary>
/// Symmetric positive semidefinite matrices, each stored whole. The polar holds every matrix whose symmetric part is negative
/// semidefinite.
/// </summary>
internal sealed class SemidefiniteConeSet<T>(int dimension, int order) : ConeSet<T>(dimension, order * order)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override int ScratchLength { get; } = Guard.Fits(3L * dimension, nameof(order), "entries of scratch");

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        // The point's skew part, less the projection of its negative.
        Span<T> opposite = scratch[..Dimension];
        Elementwise.Scale(-T.One, point, opposite, team);
        Projection.SemidefiniteCone(opposite, order, opposite, scratch[Dimension..], team);
        T half = 0.5.To<T>();
        for (int start = 0; start < Dimension; start += order * order)
        {
            for (int i = 0; i < order; i++)
            {
                for (int j = 0; j <= i; j++)
                {
                    int below = start + (i * order) + j, above = start + (j * order) + i;
                    T skew = (half * point[below]) - (half * point[above]);
                    destination[below] = skew - opposite[below];
                    destination[above] = -skew - opposite[above];
                }
            }
        }
    }

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Projection.SemidefiniteCone(point, order, destination, scratch, team);
}
