namespace HpcSaddle.Solvers;

/// <summary>Moreau's envelope as a smooth cost, which a player can pay on top of the functions of its blocks.</summary>
internal sealed class SmoothEnvelope<T>(EnvelopeFunction<T> envelope) : SmoothFunction<T>(envelope.Dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A gradient is given no scratch, so solvers that share the function take turns at this one.
    private readonly Buffer<T> _scratch = new(envelope.ScratchLength);
    private readonly Lock _lock = new();

    public override double? Smoothness => 1 / envelope.ConjugateStrongConvexity;

    public override double? StrongConvexity => envelope.StrongConvexity > 0 ? envelope.StrongConvexity : null;

    public override void Gradient(ReadOnlySpan<T> point, Span<T> gradient)
    {
        Guard.Length(point, Dimension);
        lock (_lock)
        {
            envelope.Gradient(point, gradient, _scratch);
        }
    }

    public override double Value(ReadOnlySpan<T> point, Span<T> scratch)
    {
        lock (_lock)
        {
            return envelope.Value(point, _scratch);
        }
    }
}
