namespace HpcSaddle.Formats;

/// <summary>Shows the first bytes of a stream that may not be able to seek, and then reads it from the start.</summary>
internal sealed class PeekStream : ForwardStream
{
    private readonly Stream _source;
    private Memory<byte> _head = new byte[256];

    public PeekStream(Stream source)
    {
        _source = source;
        _head = _head[..source.ReadAtLeast(_head.Span, _head.Length, throwOnEndOfStream: false)];
    }

    public ReadOnlySpan<byte> Head => _head.Span;

    public override int Read(Span<byte> buffer)
    {
        if (_head.IsEmpty)
        {
            return _source.Read(buffer);
        }

        int count = Math.Min(buffer.Length, _head.Length);
        Head[..count].CopyTo(buffer);
        _head = _head[count..];
        return count;
    }
}
