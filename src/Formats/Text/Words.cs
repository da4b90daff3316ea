using System.Text;

namespace HpcSaddle.Formats;

/// <summary>Splits lines at blanks.</summary>
internal static class Words
{
    /// <summary>Takes the next word off <paramref name="rest"/>; it is empty at the end of the line.</summary>
    public static ReadOnlySpan<byte> Next(scoped ref ReadOnlySpan<byte> rest)
    {
        ReadOnlySpan<byte> text = rest;
        int start = 0;
        while (start < text.Length && text[start] <= ' ')
        {
            start++;
        }

        int end = start;
        while (end < text.Length && text[end] > ' ')
        {
            end++;
        }

        rest = text[end..];
        return text[start..end];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text)
    {
        int start = 0, end = text.Length;
        while (start < end && text[start] <= ' ')
        {
            start++;
        }

        while (end > start && text[end - 1] <= ' ')
        {
            end--;
        }

        return text[start..end];
    }

    /// <summary>Compares with a keyword, in any case.</summary>
    public static bool Is(this ReadOnlySpan<byte> word, ReadOnlySpan<byte> keyword) => word.Length == keyword.Length && Ascii.EqualsIgnoreCase(word, keyword);

    /// <summary>A word in capitals, to switch on; empty if it is too long for a keyword.</summary>
    public static string Keyword(ReadOnlySpan<byte> word) => word.Length > 32 ? "" : Encoding.ASCII.GetString(word).ToUpperInvariant();
}
