namespace HpcSaddle.Kernels;

/// <summary>
/// What follows a prox step from the point z to the new point p, on either side of Halpern PDHG:
/// z = anchor + weight (z + relaxation (p - z) - anchor). Each of the three outputs is written only if it is not empty.
/// </summary>
internal ref struct HalpernUpdate<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Span<T> Point;
    public ReadOnlySpan<T> Anchor;
    public T Weight, Relaxation;

    /// <summary>2p - z.</summary>
    public Span<T> Reflected;

    /// <summary>p, and p - z. They are wanted together.</summary>
    public Span<T> Proposal, Move;

    public readonly void Validate(int length)
    {
        Guard.Length<T>(Point, length, "point");
        Guard.Length(Anchor, length, "anchor");
        Guard.Length<T>(Reflected, Reflected.IsEmpty ? 0 : length, "reflected");
        Guard.Length<T>(Proposal, Move.IsEmpty ? Proposal.Length : length);
        Guard.Length<T>(Move, Move.IsEmpty ? 0 : length);
    }

    /// <summary>Loads z. Inside a packed product the JIT would leave the span's own conversion as a call.</summary>
    [MethodImpl(Compile.Inline)]
    public readonly V Load<V>(nuint i)
        where V : struct, ILanes<V, T> => V.Load(MemoryMarshal.CreateReadOnlySpan(in MemoryMarshal.GetReference(Point), Point.Length), i);

    [MethodImpl(Compile.Inline)]
    public readonly void Apply<V>(nuint i, V point, V proposal)
        where V : struct, ILanes<V, T>
    {
        // As corrections, so that an entry resting on its bound stays there to the last bit.
        V move = proposal - point, anchor = V.Load(Anchor, i);
        V.Store(V.MultiplyAdd(V.Broadcast(Weight), V.MultiplyAdd(V.Broadcast(Relaxation), move, point - anchor), anchor), Point, i);
        if (!Reflected.IsEmpty)
        {
            V.Store(proposal + move, Reflected, i);
        }

        if (!Move.IsEmpty)
        {
            V.Store(proposal, Proposal, i);
            V.Store(move, Move, i);
        }
    }
}
