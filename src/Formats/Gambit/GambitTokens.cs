using System.Buffers;
using static HpcSaddle.Formats.TextInput;

namespace HpcSaddle.Formats;

/// <summary>The tokens that .nfg and .efg share: words, quoted strings and braces, with blanks, commas or line ends between them.</summary>
internal ref struct GambitTokens(TextInput input)
{
    private const int EndOfFile = -1;

    private readonly ArrayBufferWriter<byte> _text = new();
    private ReadOnlySpan<byte> _rest;

    public bool AtEnd => Peek() == EndOfFile;

    public bool AtString => Peek() == '"';

    public bool AtList => Peek() == '{';

    /// <summary>Reads the start of either format, up to and including the players, of whom there must be two.</summary>
    public List<string> ReadPrologue(string format, string version, out string title)
    {
        if (AtEnd || Words.Keyword(TakeWord()) != format || AtEnd || Words.Keyword(TakeWord()) != version
            || AtEnd || Words.Keyword(TakeWord()) is not ("R" or "D"))
        {
            throw input.Error($"the file must start with '{format} {version} R'");
        }

        title = ReadString("the title");
        List<string> players = ReadNames("the players");
        return players.Count == 2 ? players : throw input.Error($"the game is not two-player: it has {players.Count} players");
    }

    public bool TryTake(char brace)
    {
        bool found = Peek() == brace;
        _rest = found ? _rest[1..] : _rest;
        return found;
    }

    public void Expect(char brace, string what)
    {
        if (!TryTake(brace))
        {
            throw Unexpected($"'{brace}' for {what}");
        }
    }

    public ReadOnlySpan<byte> ReadWord(string what) => Peek() is EndOfFile or '{' or '}' or '"' ? throw Unexpected(what) : TakeWord();

    public long ReadCount(string what)
    {
        ReadOnlySpan<byte> word = ReadWord(what);
        return Number.TryParseCount(word, out long count) && count <= int.MaxValue
            ? count
            : throw input.Error($"{what} must be a whole number from 0 to the limit of {int.MaxValue}, not {Show(word)}");
    }

    public double ReadNumber(string what)
    {
        ReadOnlySpan<byte> word = ReadWord(what);
        return Number.TryParseRatio(word, out double value) && double.IsFinite(value) ? value : throw input.Error(Number.NotFinite(word, what));
    }

    public Outcome ReadPayoffs() => new(ReadNumber("player 1's payoff"), ReadNumber("player 2's payoff"));

    /// <summary>Reads strings between braces.</summary>
    public List<string> ReadNames(string what)
    {
        Expect('{', what);
        List<string> names = [];
        while (!TryTake('}'))
        {
            names.Add(names.Count < Limits.Actions ? ReadString(what) : throw input.Error($"{what} pass the limit of {Limits.Actions}"));
        }

        return names;
    }

    public string ReadString(string what)
    {
        ReadText(what);
        return input.Decode(_text.WrittenSpan, input.Line);
    }

    /// <summary>Passes over a string that the model has no use for, if one comes next.</summary>
    public void SkipString()
    {
        if (AtString)
        {
            ReadText("");
        }
    }

    public InputFormatException Unexpected(string what) =>
        input.Error(AtEnd ? $"the file ends where it needs {what}, so it may be cut short" : $"expected {what}, but found {Show(_rest)}");

    private static bool IsGap(byte letter) => letter is <= (byte)' ' or (byte)',';

    private int Peek()
    {
        while (true)
        {
            while (!_rest.IsEmpty && IsGap(_rest[0]))
            {
                _rest = _rest[1..];
            }

            if (!_rest.IsEmpty)
            {
                return _rest[0];
            }

            if (!input.TryReadLine(out _rest))
            {
                return EndOfFile;
            }
        }
    }

    private ReadOnlySpan<byte> TakeWord()
    {
        int end = 0;
        while (end < _rest.Length && !IsGap(_rest[end]) && _rest[end] is not ((byte)'{' or (byte)'}' or (byte)'"'))
        {
            end++;
        }

        ReadOnlySpan<byte> word = _rest[..end];
        _rest = _rest[end..];
        return word;
    }

    private void ReadText(string what)
    {
        if (!TryTake('"'))
        {
            throw Unexpected($"a quoted name for {what}");
        }

        _text.ResetWrittenCount();
        long start = input.Line;
        while (_rest is not [(byte)'"', ..])
        {
            bool escape = _rest is [(byte)'\\', (byte)'"' or (byte)'\\', ..];
            _text.Write(_rest.IsEmpty ? "\n"u8 : _rest.Slice(escape ? 1 : 0, 1));
            bool lineEnded = _rest.IsEmpty;
            _rest = lineEnded ? _rest : _rest[(escape ? 2 : 1)..];
            if (_text.WrittenCount > Limits.NameBytes || (lineEnded && !input.TryReadLine(out _rest)))
            {
                throw input.Error(start, $"a quote is not closed before the end of the file or the limit of {Limits.NameBytes} bytes");
            }
        }

        _rest = _rest[1..];
    }
}
