namespace HpcSaddle.Kernels;

/// <summary>
/// Takes entries i to i + V.Count - 1 of a matrix-vector product while they are in a register, which lets a step run
/// inside the product. It reads and writes without bounds checks.
/// </summary>
internal interface IProductSink<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Throws unless the sink can take a product of this length.</summary>
    void Validate(int length);

    void Take<V>(nuint i, V product)
        where V : struct, ILanes<V, T>;
}
