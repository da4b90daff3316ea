namespace HpcSaddle.Solvers;

/// <summary>A function that is a <see cref="PiecewiseQuadratic{T}"/>, and so has a prox in any diagonal metric.</summary>
internal interface IPiecewiseQuadratic<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    PiecewiseQuadratic<T> Terms { get; }
}
