using System.Buffers.Binary;
using System.Text;

namespace HpcSaddle.Formats;

/// <summary>Splits lines at blanks.</summary>
internal static class Words
{
    public const ulong HighBits = 0x8080808080808080;

    /// <summary>A bit for each of the first 64 bytes, set where the byte is not blank.</summary>
    [MethodImpl(Compile.Inline)]
    public static ulong FilledColumns(ReadOnlySpan<byte> line)
    {
        // The product gathers the eight high bits in the top byte. The last eight bytes may overlap those before them.
        const ulong Gather = 0x0002040810204081;
        int last = Math.Min(line.Length, 64) - 8;
        ulong filled = last < 0 ? 0 : (Filled(line[last..]) * Gather) >> 56 << last;
        for (int start = 0; start < last; start += 8)
        {
            filled |= (Filled(line[start..]) * Gather) >> 56 << start;
        }

        for (int i = 0; last < 0 && i < line.Length; i++)
        {
            filled |= line[i] > ' ' ? 1UL << i : 0;
        }

        return filled;
    }

    /// <summary>Takes the next word off <paramref name="rest"/>; it is empty at the end of the line.</summary>
    [MethodImpl(Compile.Hot)]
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

    [MethodImpl(Compile.Inline)]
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
    [MethodImpl(Compile.Inline)]
    public static bool Is(this ReadOnlySpan<byte> word, ReadOnlySpan<byte> keyword) => word.Length == keyword.Length && Ascii.EqualsIgnoreCase(word, keyword);

    /// <summary>A word in capitals, to switch on; empty if it is too long for a keyword.</summary>
    public static string Keyword(ReadOnlySpan<byte> word) => word.Length > 32 ? "" : Encoding.ASCII.GetString(word).ToUpperInvariant();

    /// <summary>The high bit of each of eight bytes that is above a space.</summary>
    [MethodImpl(Compile.Inline)]
    private static ulong Filled(ReadOnlySpan<byte> text)
    {
        ulong bytes = BinaryPrimitives.ReadUInt64LittleEndian(text);
        return (((bytes & ~HighBits) + 0x5F5F5F5F5F5F5F5F) | bytes) & HighBits;
    }
}
