namespace HpcSaddle.Formats;

/// <summary>A cell's value if the decimal mark is a point, and if it is a comma; NaN where it is no number that way.</summary>
internal readonly record struct CsvCell(double WithPoint, double WithComma)
{
    private const int LongestFormatted = 400;

    public bool IsNumber => !double.IsNaN(WithPoint) || !double.IsNaN(WithComma);

    /// <summary>Reads a number as spreadsheets show it: plain, a fraction, grouped, a percentage, an amount, or negative in brackets.</summary>
    public static CsvCell Parse(ReadOnlySpan<byte> text)
    {
        text = WithoutDirectionMarks(text);
        int point = text.IndexOf((byte)'.');
        bool mayBeGrouped = point >= 0 && text.Length - point == 4;
        if (!mayBeGrouped && Number.TryParseRatio(text, out double plain) && double.IsFinite(plain))
        {
            return new(plain, point < 0 ? plain : double.NaN);
        }

        double sign = 1, divisor = 1;
        text = StripCurrency(text) is var amount && Words.Trim(amount) is [(byte)'(', ..] ? Words.Trim(amount) : text;
        if (text is [(byte)'(', .., (byte)')'] && !text[1..^1].ContainsAny("+-"u8))
        {
            text = text[1..^1];
            sign = -1;
        }

        bool negative = Words.Trim(StripCurrency(text)) is not [(byte)'-'] && Number.TakeSign(ref text);
        int length = text.Length;
        text = Words.Trim(StripCurrency(text));
        if (text is [(byte)'-'] && text.Length < length)
        {
            // The accounting format's zero.
            return new(0, 0);
        }

        negative |= !negative && text.Length < length && Number.TakeSign(ref text);
        if (text is [.., (byte)'%'])
        {
            text = Words.Trim(text[..^1]);
            divisor = 100;
        }

        sign = negative ? -1 : sign;
        return new(sign * Magnitude(text, '.') / divisor, sign * Magnitude(text, ',') / divisor);
    }

    /// <summary>Whether a cell is neither empty, nor a number, nor what programs write for a missing or failed one.</summary>
    public static bool IsName(ReadOnlySpan<byte> text) =>
        !text.IsEmpty && !Parse(text).IsNumber && !Number.TryParse(text, out _)
        && text is not [(byte)'#', .., (byte)'!' or (byte)'?' or (byte)'#']
        && Words.Keyword(text) is not ("NAN" or "-NAN" or "NA" or "N/A" or "#N/A" or "NULL" or "-");

    public static bool HasUnit(ReadOnlySpan<byte> text)
    {
        text = text is [(byte)'-' or (byte)'(', ..] ? text[1..] : text;
        return text is [.., (byte)'%'] || StripCurrency(text).Length < text.Length;
    }

    /// <summary>Right-to-left locales put an invisible mark before a minus.</summary>
    private static ReadOnlySpan<byte> WithoutDirectionMarks(ReadOnlySpan<byte> text)
    {
        while (text is [0xE2, 0x80, 0x8E or 0x8F, ..] or [0xD8, 0x9C, ..])
        {
            text = text[(text[0] == 0xE2 ? 3 : 2)..];
        }

        return text;
    }

    /// <summary>The dollar, pound and yen signs and Unicode's block of currency signs, in UTF-8 or Windows-1252.</summary>
    private static ReadOnlySpan<byte> StripCurrency(ReadOnlySpan<byte> text) => text switch
    {
        [0xE2, 0x82, >= 0xA0, ..] => text[3..],
        [0xC2, 0xA3 or 0xA5, ..] => text[2..],
        [(byte)'$' or 0x80 or 0xA3 or 0xA5, ..] => text[1..],
        [.., 0xE2, 0x82, >= 0xA0] => text[..^3],
        [.., 0xC2, 0xA3 or 0xA5] => text[..^2],
        [.., 0xA0, 0x80] => text[..^2],
        [.., (byte)'$' or 0x80] => text[..^1],
        _ => text,
    };

    private static double Magnitude(ReadOnlySpan<byte> text, char mark)
    {
        if (text.IsEmpty || text.Length > LongestFormatted || !(Number.IsDigit(text[0]) || text[0] == mark) || text[^1] == ',')
        {
            return double.NaN;
        }

        Span<byte> plain = stackalloc byte[text.Length];
        int count = 0, group = 0;
        bool grouped = false;
        while (!text.IsEmpty)
        {
            int separator = GroupSeparatorLength(text, mark);
            if (Number.IsDigit(text[0]))
            {
                plain[count++] = text[0];
                group++;
            }
            else if (separator == 0)
            {
                break;
            }
            else if (grouped ? group != 3 : group > 3 || plain[0] == '0')
            {
                return double.NaN;
            }
            else
            {
                (grouped, group) = (true, 0);
            }

            text = text[Math.Max(separator, 1)..];
        }

        if ((grouped && group != 3) || text.Contains((byte)(mark == '.' ? ',' : '.')))
        {
            return double.NaN;
        }

        text.Replace(plain[count..], (byte)mark, (byte)'.');
        return Number.TryParse(plain[..(count + text.Length)], out double value) && double.IsFinite(value) ? value : double.NaN;
    }

    /// <summary>The other mark, an apostrophe, or a space of the ordinary, no-break (Windows-1252), thin or narrow kind.</summary>
    private static int GroupSeparatorLength(ReadOnlySpan<byte> text, char mark) => text switch
    {
        [(byte)'.' or (byte)',', ..] => text[0] == mark ? 0 : 1,
        [(byte)' ' or (byte)'\'' or 0xA0, ..] => 1,
        [0xE2, 0x80, 0x89 or 0x99 or 0xAF, ..] => 3,
        _ => 0,
    };
}
