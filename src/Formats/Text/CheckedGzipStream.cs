using System.IO.Compression;

namespace HpcSaddle.Formats;

/// <summary>
/// Decompresses gzip, and throws when it is cut short, which <see cref="GZipStream"/> alone passes over. One stray byte is
/// put after the input: a complete stream stops at it, while an incomplete one decodes it or asks for more.
/// </summary>
internal sealed class CheckedGzipStream : ForwardStream
{
    private readonly Padded _compressed;
    private readonly GZipStream _gzip;
    private long _expanded;

    public CheckedGzipStream(Stream source)
    {
        _compressed = new(source);
        _gzip = new(_compressed, CompressionMode.Decompress);
    }

    public bool ExpandsTooFar => _expanded > Limits.FreeGzipBytes + (Limits.GzipRatio * _compressed.BytesRead);

    public override int Read(Span<byte> buffer)
    {
        int count = _gzip.Read(buffer);
        _expanded += count;
        return _compressed.ReadsPastEnd > (count == 0 ? 1 : 0) ? throw new InvalidDataException() : count;
    }

    protected override void Dispose(bool disposing)
    {
        _gzip.Dispose();
        _compressed.Dispose();
        base.Dispose(disposing);
    }

    private sealed class Padded(Stream source) : ForwardStream
    {
        public int ReadsPastEnd { get; private set; }

        public long BytesRead { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            int count = source.Read(buffer);
            BytesRead += count;
            if (count > 0 || buffer.IsEmpty || ++ReadsPastEnd > 1)
            {
                return count;
            }

            buffer[0] = 0xFF;
            return 1;
        }
    }
}
