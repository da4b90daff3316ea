using System.Globalization;
using System.Text;

namespace HpcSaddle.Cli;

/// <summary>Text and numbers as they are shown, the same in every locale.</summary>
internal static class PlainText
{
    /// <summary>
    /// A user's text on one line, with each character that could steer a terminal, reorder a line or break XML written as
    /// its code.
    /// </summary>
    public static string Of(string text)
    {
        var plain = new StringBuilder();
        foreach (Rune rune in text.EnumerateRunes())
        {
            bool steers = Rune.IsControl(rune) || rune.Value is (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069) or 0xFFFE or 0xFFFF;
            plain.Append(rune.Value is '\t' or '\n' or '\r' ? " " : steers ? "\\u" + rune.Value.ToString("x4", CultureInfo.InvariantCulture) : rune.ToString());
        }

        return plain.ToString();
    }

    /// <summary>Like <see cref="Of"/>, and cut to about so many characters.</summary>
    public static string Short(string text, int most) => text.Length <= most ? Of(text) : Of(text[..(most - 3)]) + "...";

    /// <summary>A number in a .NET format, without the sign of a negative zero.</summary>
    public static string Number(double value, string format) => (value == 0 ? 0 : value).ToString(format, CultureInfo.InvariantCulture);

    /// <summary>The shortest digits that read back as the same number; null if it is not finite.</summary>
    public static string? Exact(double value) => double.IsFinite(value) ? Number(value, "R") : null;

    public static string Count(long count, string noun) => $"{Number(count, "N0")} {noun}{(count == 1 ? "" : "s")}";
}
