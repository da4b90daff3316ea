using System.Globalization;

namespace HpcSaddle.Formats;

/// <summary>Parses numbers from UTF-8, correctly rounded and whatever the culture.</summary>
internal static class Number
{
    private const ulong LargestExactInteger = 1UL << 53;

    private static ReadOnlySpan<double> ExactPowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22];

    /// <summary>Reads a decimal with an optional E or D exponent, or "inf" or "infinity". It never gives NaN.</summary>
    [MethodImpl(Compile.Inline)]
    public static bool TryParse(ReadOnlySpan<byte> text, out double value)
    {
        bool negative = TakeSign(ref text);
        bool parsed = TryParseMagnitude(text, out value);
        value = negative ? -value : value;
        return parsed;
    }

    /// <summary>As <see cref="TryParse"/>, and also a fraction such as -1/3.</summary>
    public static bool TryParseRatio(ReadOnlySpan<byte> text, out double value)
    {
        if (TryParse(text, out value))
        {
            return true;
        }

        int slash = text.IndexOf((byte)'/');
        if (slash < 0 || !TryParse(text[..slash], out value) || !TryParseMagnitude(text[(slash + 1)..], out double denominator))
        {
            return false;
        }

        value /= denominator;
        return double.IsFinite(value) && double.IsFinite(denominator);
    }

    /// <summary>Reads digits alone; a count too large for any limit is given as 10^18.</summary>
    [MethodImpl(Compile.Hot)]
    public static bool TryParseCount(ReadOnlySpan<byte> text, out long count)
    {
        const long Huge = 1_000_000_000_000_000_000;
        count = 0;
        foreach (byte letter in text)
        {
            if (!IsDigit(letter))
            {
                return false;
            }

            count = count >= Huge / 10 ? Huge : (10 * count) + (letter - '0');
        }

        return !text.IsEmpty;
    }

    public static double Finite(TextInput input, ReadOnlySpan<byte> text, string what) =>
        TryParse(text, out double value) && double.IsFinite(value) ? value : throw input.Error(NotFinite(text, what));

    public static string NotFinite(ReadOnlySpan<byte> text, string what) =>
        text.IsEmpty ? $"{what} is missing"
        : $"{what} is {TextInput.Show(text)}, which is not a finite number{(text.Contains((byte)',') ? " (decimals need a point)" : "")}";

    public static bool IsDigit(byte letter) => (uint)(letter - '0') <= 9;

    /// <summary>Removes a sign, the typographic minus and the en dash included, and says whether it was negative.</summary>
    [MethodImpl(Compile.Inline)]
    public static bool TakeSign(scoped ref ReadOnlySpan<byte> text)
    {
        int length = text is [(byte)'-' or (byte)'+', ..] ? 1 : text is [0xE2, 0x88, 0x92, ..] or [0xE2, 0x80, 0x93, ..] ? 3 : 0;
        bool negative = length > 0 && text[0] != '+';
        text = text[length..];
        return negative;
    }

    [MethodImpl(Compile.Hot)]
    private static bool TryParseMagnitude(ReadOnlySpan<byte> text, out double value)
    {
        ulong mantissa = 0;
        int end = 0, point = -1;
        for (; end < text.Length; end++)
        {
            if (IsDigit(text[end]))
            {
                mantissa = (10 * mantissa) + (uint)(text[end] - '0');
            }
            else if (text[end] == '.' && point < 0)
            {
                point = end;
            }
            else
            {
                break;
            }
        }

        int digits = point < 0 ? end : end - 1;
        long exponent = point < 0 ? 0 : point + 1 - end;
        value = double.PositiveInfinity;
        if (end == text.Length && point < 0 && digits is > 0 and < 16)
        {
            value = (long)mantissa;
            return true;
        }

        if (digits == 0)
        {
            return text.Is("inf"u8) || text.Is("infinity"u8);
        }

        if (end < text.Length)
        {
            ReadOnlySpan<byte> power = text[(end + 1)..];
            bool negative = TakeSign(ref power);
            if ((text[end] | 0x20) is not ('e' or 'd') || !TryParseCount(power, out long size))
            {
                return false;
            }

            exponent += negative ? -size : size;
        }

        // Both operands are exact, so the one rounding is the correct one.
        if (digits <= 19 && mantissa <= LargestExactInteger && Math.Abs(exponent) < ExactPowersOfTen.Length)
        {
            value = exponent < 0 ? (long)mantissa / ExactPowersOfTen[(int)-exponent] : (long)mantissa * ExactPowersOfTen[(int)exponent];
            return true;
        }

        if (end < text.Length && (text[end] | 0x20) == 'd')
        {
            byte[] copy = text.ToArray();
            copy[end] = (byte)'e';
            text = copy;
        }

        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
    }
}
