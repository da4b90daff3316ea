using System.Buffers;

namespace HpcSaddle.Formats;

/// <summary>Cuts CSV into rows of trimmed, unquoted cells, and finds the delimiter from the first lines.</summary>
internal sealed class CsvSplitter
{
    private const int SampleLines = 64, ScoredLines = 8, SampleBytes = 1 << 20;

    private readonly TextInput _input;
    private readonly Queue<(byte[] Text, long Line)> _sample = [];
    private readonly ArrayBufferWriter<byte> _text = new();
    private readonly List<(int End, bool Quoted)> _cells = [];
    private long _lastLine;

    public CsvSplitter(TextInput input, char? delimiter)
    {
        _input = input;
        for (long bytes = 0; _sample.Count < SampleLines && bytes < SampleBytes && input.TryReadLine(out ReadOnlySpan<byte> line);)
        {
            // Excel's way to declare the delimiter.
            ReadOnlySpan<byte> bare = line.Trim((byte)'"');
            if (_sample.Count == 0 && bare.Length == 5 && bare[..4].Is("sep="u8) && ",;\t|"u8.Contains(bare[4]))
            {
                delimiter ??= (char)bare[4];
            }
            else if (!Words.Trim(line).IsEmpty)
            {
                _sample.Enqueue((line.ToArray(), input.Line));
                bytes += line.Length;
            }
        }

        DelimiterIsStated = delimiter is not null;
        Delimiter = delimiter is null ? DetectDelimiter() : (byte)delimiter;
    }

    public byte Delimiter { get; }

    /// <summary>Whether the user or the file named the delimiter.</summary>
    public bool DelimiterIsStated { get; }

    /// <summary>The line on which the current row starts.</summary>
    public long Line { get; private set; }

    public int Count => _cells.Count;

    public ReadOnlySpan<byte> this[int cell] => Words.Trim(_text.WrittenSpan[(cell == 0 ? 0 : _cells[cell - 1].End).._cells[cell].End]);

    public bool IsQuoted(int cell) => _cells[cell].Quoted;

    public bool TryReadRow()
    {
        if (!TryReadLine(out ReadOnlySpan<byte> line))
        {
            return false;
        }

        Line = _lastLine;
        Split(line, Delimiter, trial: false);
        return true;
    }

    private bool TryReadLine(out ReadOnlySpan<byte> line)
    {
        if (_sample.TryDequeue(out (byte[] Text, long Line) kept))
        {
            line = kept.Text;
            _lastLine = kept.Line;
            return true;
        }

        bool found = _input.TryReadLine(out line);
        _lastLine = _input.Line;
        return found;
    }

    /// <summary>
    /// Titles and names may hold any punctuation, so the delimiter must set off a number in the last line that has one. Of
    /// those that do, it leaves the most bytes in numbers there and just above. Blanks count only when nothing else does.
    /// </summary>
    private byte DetectDelimiter()
    {
        (byte[] Text, long Line)[] sample = [.. _sample];
        for (int i = sample.Length - 1; i >= 0; i--)
        {
            Line = sample[i].Line;
            (byte best, int bestScore) = (0, 0);
            foreach (byte candidate in "\t;|,"u8)
            {
                int score = Score(sample[i].Text, candidate);
                for (int above = Math.Max(0, i + 1 - ScoredLines); above < i && score > 0; above++)
                {
                    score += Score(sample[above].Text, candidate);
                }

                (best, bestScore) = score > bestScore ? (candidate, score) : (best, bestScore);
            }

            if (bestScore > 0)
            {
                return best;
            }
        }

        return (byte)(sample.Length > 0 && Score(sample[^1].Text, (byte)' ') > 0 ? ' ' : ',');
    }

    private int Score(ReadOnlySpan<byte> line, byte delimiter)
    {
        if (!line.Contains(delimiter))
        {
            return 0;
        }

        // Only the end of a long line: it has no label, and a wrong delimiter then passes no limit.
        Split(line[Math.Max(0, line.Length - Limits.NameBytes)..], delimiter, trial: true);
        int score = 0;
        for (int cell = 0; Count > 1 && cell < Count; cell++)
        {
            score += CsvCell.Parse(this[cell]).IsNumber ? this[cell].Length + 1 : 0;
        }

        return score;
    }

    /// <summary>A trial stays on its line and forgives bad quotes.</summary>
    private void Split(ReadOnlySpan<byte> line, byte delimiter, bool trial)
    {
        _text.ResetWrittenCount();
        _cells.Clear();
        bool blanks = delimiter == ' ';
        line = blanks ? Words.Trim(line) : line;
        while (true)
        {
            while (!line.IsEmpty && line[0] <= ' ' && (blanks || line[0] != delimiter))
            {
                line = line[1..];
            }

            bool quoted = line is [(byte)'"', ..];
            line = quoted ? Unquote(line[1..], trial) : line;
            int end = blanks ? line.IndexOfAny(delimiter, (byte)'\t') : line.IndexOf(delimiter);
            ReadOnlySpan<byte> bare = end < 0 ? line : line[..end];
            if (quoted && !trial && !Words.Trim(bare).IsEmpty && CsvCell.Parse(CurrentCell).IsNumber)
            {
                throw _input.Error(_lastLine, $"{TextInput.Show(bare)} follows a closing quote; is --delimiter needed?");
            }

            Append(bare);
            _cells.Add((_text.WrittenCount, quoted));
            if (end < 0)
            {
                return;
            }

            line = Count < Limits.CsvColumns ? line[(end + 1)..] : throw _input.Error(Line, $"the row passes the limit of {Limits.CsvColumns} cells");
        }
    }

    private ReadOnlySpan<byte> CurrentCell => _text.WrittenSpan[(Count == 0 ? 0 : _cells[^1].End)..];

    /// <summary>Appends the text up to the closing quote, which may be on a later line, and returns what follows it.</summary>
    private ReadOnlySpan<byte> Unquote(ReadOnlySpan<byte> line, bool trial)
    {
        while (true)
        {
            int quote = line.IndexOf((byte)'"');
            if (quote >= 0)
            {
                bool doubled = line[quote..].StartsWith("\"\""u8);
                Append(line[..(doubled ? quote + 1 : quote)]);
                line = line[(quote + (doubled ? 2 : 1))..];
                if (!doubled)
                {
                    return line;
                }
            }
            else if (trial)
            {
                return line;
            }
            else
            {
                Append(line);
                Append("\n"u8);
                if (!TryReadLine(out line))
                {
                    throw _input.Error(Line, "a quote is opened and never closed");
                }
            }
        }
    }

    private void Append(ReadOnlySpan<byte> text)
    {
        if (CurrentCell.Length + text.Length > Limits.NameBytes || _text.WrittenCount > Limits.LineBytes)
        {
            throw _input.Error(Line, $"a cell passes the limit of {Limits.NameBytes} bytes, or a row that of a line; is a quote left open?");
        }

        _text.Write(text);
    }
}
