using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>The sink that writes a product down as it comes.</summary>
internal ref struct Storing<T> : IProductSink<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Span<T> Y;

    public readonly void Validate(int length) => Guard.Length<T>(Y, length);

    [MethodImpl(Compile.Inline)]
    public readonly void Take<V>(nuint i, V product)
        where V : struct, ILanes<V, T> => V.Store(product, Y, i);
}

/// <summary>The same for a product with |A|, which a packed matrix forms when it meets this sink.</summary>
internal ref struct StoringSizes<T> : IProductSink<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Span<T> Y;

    public readonly void Validate(int length) => Guard.Length<T>(Y, length);

    [MethodImpl(Compile.Inline)]
    public readonly void Take<V>(nuint i, V product)
        where V : struct, ILanes<V, T> => V.Store(product, Y, i);
}
