using System.Text;
using System.Text.Unicode;

namespace HpcSaddle.Formats;

/// <summary>
/// The one way in for every reader: lines of UTF-8 bytes from a plain or gzipped file in any encoding and with any line
/// end, and errors and warnings that know the line.
/// </summary>
internal sealed class TextInput : IDisposable
{
    private const byte DosEndOfFile = 0x1A;

    private readonly string? _fileName;
    private readonly Encoding? _encoding;
    private readonly List<IDisposable> _owned = [];
    private readonly List<string> _warnings = [], _warningKinds = [];
    private Stream _stream;
    private CheckedGzipStream? _gzip;
    private byte[] _buffer = new byte[1 << 16];
    private int _start, _end;
    private bool _opened, _drained, _afterReturn, _mayHoldNoBreakSpace;

    public TextInput(string path, ReadOptions? options)
        : this(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0), options)
    {
        _fileName = path;
        _owned.Add(_stream);
    }

    /// <summary>Reads from the stream's position, and leaves it open.</summary>
    public TextInput(Stream stream, ReadOptions? options)
    {
        ArgumentNullException.ThrowIfNull(stream);
        _stream = stream.CanRead ? stream : throw new ArgumentException("stream must be readable.", nameof(stream));
        _encoding = options?.Encoding;
    }

    /// <summary>The number of the line that was read last.</summary>
    public long Line { get; private set; }

    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>Gives the next line without its end. The bytes are valid until the next call.</summary>
    [MethodImpl(Compile.Hot)]
    public bool TryReadLine(out ReadOnlySpan<byte> line)
    {
        Span<byte> text;
        for (int scanned = 0; ;)
        {
            if (_afterReturn && _start < _end)
            {
                _start += _buffer[_start] == '\n' ? 1 : 0;
                _afterReturn = false;
            }

            Span<byte> rest = _buffer.AsSpan(_start, _end - _start);
            int length = rest[scanned..].IndexOfAny((byte)'\n', (byte)'\r', (byte)0);
            if (length >= 0)
            {
                length += scanned;
                Line++;
                if (rest[length] == 0)
                {
                    throw Error("the file holds a NUL byte, so it is not text, or its encoding must be given with --encoding");
                }

                _afterReturn = rest[length] == '\r';
                _start += length + 1;
                text = rest[..length];
                break;
            }

            if (_drained)
            {
                _start = _end;
                text = rest.TrimEnd(DosEndOfFile);
                if (text.IsEmpty)
                {
                    line = default;
                    return false;
                }

                Line++;
                break;
            }

            scanned = rest.Length;
            Fill();
        }

        line = _mayHoldNoBreakSpace ? WithPlainSpaces(text) : text;

        // Not only on the first line: files that were joined keep their marks.
        while (line is [0xEF, 0xBB, 0xBF, ..])
        {
            line = line[Signature.Utf8Mark.Length..];
        }

        return true;
    }

    /// <summary>
    /// For a format that need not have lines: reads on, and gives all that has not been skipped. <paramref name="isAll"/> says
    /// that the file ends there. The bytes are valid until the next call.
    /// </summary>
    public ReadOnlySpan<byte> PeekFurther(out bool isAll)
    {
        if (!_drained)
        {
            Fill();
        }

        isAll = _drained;
        return _buffer.AsSpan(_start.._end);
    }

    /// <summary>Passes over bytes that <see cref="PeekFurther"/> gave, and counts the lines that end in them.</summary>
    public void Skip(int count)
    {
        Line += _buffer.AsSpan(_start, count).Count((byte)'\n');
        _start += count;
    }

    /// <summary>Counts the line that has begun, so that an error names it. Only <see cref="Skip"/> may go on from here.</summary>
    public void BeginLine() => Line++;

    /// <summary>A name that has been checked, as a string. Bytes that are not UTF-8 are taken for Windows-1252.</summary>
    public static string Decode(ReadOnlySpan<byte> name) => Utf8.IsValid(name) ? Encoding.UTF8.GetString(name) : DecodeLegacy(name);

    public string Decode(ReadOnlySpan<byte> name, long line)
    {
        CheckName(name, line);
        return Decode(name);
    }

    public void CheckName(ReadOnlySpan<byte> name, long line)
    {
        if (name.Length > Limits.NameBytes)
        {
            throw Error(line, $"a name passes the limit of {Limits.NameBytes} bytes");
        }

        if (!Utf8.IsValid(name))
        {
            Warn("encoding", "the text is not UTF-8 and was read as Windows-1252; if names look wrong, give --encoding", line);
        }
    }

    /// <summary>Text from the file, made fit for a message: quoted, short and free of control characters.</summary>
    public static string Show(ReadOnlySpan<byte> text)
    {
        const int Most = 60;
        string head = Encoding.UTF8.GetString(text[..Math.Min(text.Length, Most)]);
        var shown = new StringBuilder("'");
        foreach (char letter in head)
        {
            shown.Append(char.IsControl(letter) ? ' ' : letter);
        }

        return shown.Append(text.Length > Most ? "...'" : "'").ToString();
    }

    public static string Show(string text) => Show(Encoding.UTF8.GetBytes(text));

    public InputFormatException Error(string cause) => Error(Line, cause);

    public InputFormatException Error(long line, string cause) => new(_fileName, Math.Max(line, 1), cause);

    /// <summary>Records a warning, unless one of its kind came before.</summary>
    public void Warn(string kind, string message, long? line = null)
    {
        if (!_warningKinds.Contains(kind))
        {
            _warningKinds.Add(kind);
            _warnings.Add($"line {line ?? Line}: {message}");
        }
    }

    public void Dispose()
    {
        for (int i = _owned.Count - 1; i >= 0; i--)
        {
            _owned[i].Dispose();
        }
    }

    private static string DecodeLegacy(ReadOnlySpan<byte> name) => CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(name);

    /// <summary>Text copied from a web page or a word processor has no-break spaces where it shows blanks.</summary>
    private static Span<byte> WithPlainSpaces(Span<byte> text)
    {
        int length = text.IndexOf("\u00A0"u8);
        if (length < 0)
        {
            return text;
        }

        for (int i = length; i < text.Length; i++)
        {
            bool noBreak = text[i..] is [0xC2, 0xA0, ..];
            text[length++] = noBreak ? (byte)' ' : text[i];
            i += noBreak ? 1 : 0;
        }

        return text[..length];
    }

    private void Fill()
    {
        int kept = _end - _start;
        if (kept > Limits.LineBytes)
        {
            throw Error(Line + 1, $"the line passes the limit of {Limits.LineBytes >> 20} MiB");
        }

        if (kept == _buffer.Length)
        {
            Array.Resize(ref _buffer, 4L * kept >= Limits.LineBytes ? Limits.LineBytes + 1 : 4 * kept);
        }
        else if (_start > 0)
        {
            _buffer.AsSpan(_start, kept).CopyTo(_buffer);
        }

        try
        {
            if (!_opened)
            {
                Open();
            }

            int count = _stream.Read(_buffer.AsSpan(kept));
            (_start, _end, _drained) = (0, kept + count, count == 0);
            _mayHoldNoBreakSpace = _mayHoldNoBreakSpace || _buffer.AsSpan(kept, count).Contains((byte)0xA0);
        }
        catch (InvalidDataException)
        {
            throw Error(Line + 1, "the gzip data is damaged or cut short");
        }
        catch (DecoderFallbackException)
        {
            throw Error(Line + 1, "the text from here on is not in the encoding that was given");
        }

        if (_gzip is { ExpandsTooFar: true })
        {
            throw Error(Line + 1, $"the gzip data passes the limit of {Limits.GzipRatio} times its size; unpack the file if it is meant to be so large");
        }
    }

    private void Open()
    {
        _opened = true;
        var text = new PeekStream(_stream);
        if (Signature.IsGzip(text.Head))
        {
            text = new(Own(_gzip = new CheckedGzipStream(text)));
        }

        if (Signature.Container(text.Head) is { } container)
        {
            throw Error($"the file is {container}");
        }

        _stream = Signature.SourceEncoding(text.Head, _encoding) is { } encoding
            ? Own(Encoding.CreateTranscodingStream(text, encoding, Encoding.UTF8))
            : text;
    }

    private Stream Own(Stream stream)
    {
        _owned.Add(stream);
        return stream;
    }
}
