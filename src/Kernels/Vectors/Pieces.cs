namespace HpcSaddle.Kernels;

/// <summary>
/// The ranges of a long vector, for <c>foreach</c>. Each fits in a cache, and a cancelled token throws before the next one.
/// </summary>
internal struct Pieces(int length, CancellationToken cancellation)
{
    private const int PieceLength = 1 << 16;

    public Range Current { get; private set; }

    /// <summary>Copies entries into either precision.</summary>
    public static void Convert<TFrom, TTo>(ReadOnlySpan<TFrom> source, Span<TTo> destination, CancellationToken cancellation)
        where TFrom : unmanaged, IFloatingPointIeee754<TFrom>
        where TTo : unmanaged, IFloatingPointIeee754<TTo>
    {
        Guard.Length(source, destination.Length);
        foreach (Range piece in new Pieces(source.Length, cancellation))
        {
            Elementwise.Convert(source[piece], destination[piece]);
        }
    }

    public readonly Pieces GetEnumerator() => this;

    public bool MoveNext()
    {
        int start = Current.End.Value;
        if (start == length)
        {
            return false;
        }

        cancellation.ThrowIfCancellationRequested();
        Current = start..(start + Math.Min(PieceLength, length - start));
        return true;
    }
}
