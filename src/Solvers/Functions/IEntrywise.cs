namespace HpcSaddle.Solvers;

/// <summary>A sum over single entries whose kernels take a step for each.</summary>
internal interface IEntrywise<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The prox of the function or of its conjugate, in place if need be.</summary>
    void Prox(bool conjugate, ReadOnlySpan<T> point, Coefficients<T> steps, Span<T> destination, WorkerTeam? team);
}
