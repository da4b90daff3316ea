using System.Text;

namespace HpcSaddle.Formats;

/// <summary>What the first bytes of a file say about it.</summary>
internal static class Signature
{
    public static ReadOnlySpan<byte> Utf8Mark => [0xEF, 0xBB, 0xBF];

    public static bool IsGzip(ReadOnlySpan<byte> head) => head is [0x1F, 0x8B, ..];

    /// <summary>The kind of a binary file that is often mistaken for text, or null.</summary>
    public static string? Container(ReadOnlySpan<byte> head) => head switch
    {
        [0x50, 0x4B, 3, 4, ..] => "a zip archive or a workbook; unpack it, or save the sheet as CSV",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "an Excel workbook; save the sheet as CSV",
        [0x42, 0x5A, 0x68, _, 0x31, 0x41, ..] => "compressed with bzip2; unpack it, or use gzip",
        [0xFD, 0x37, 0x7A, 0x58, 0x5A, ..] => "compressed with xz; unpack it, or use gzip",
        [0x28, 0xB5, 0x2F, 0xFD, ..] => "compressed with zstd; unpack it, or use gzip",
        _ => null,
    };

    /// <summary>The encoding to convert from, or null to take the bytes as they are. A byte-order mark outranks the user's choice.</summary>
    public static Encoding? SourceEncoding(ReadOnlySpan<byte> head, Encoding? chosen) => head switch
    {
        [0xEF, 0xBB, 0xBF, ..] => null,
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        _ => chosen ?? (head.Contains((byte)0) ? UnmarkedUtf16(head) : null),
    };

    /// <summary>Digits, separators and line ends all have a zero high byte, which gives the byte order away.</summary>
    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> head)
    {
        int first = 0, second = 0;
        for (int i = 0; i + 1 < head.Length; i += 2)
        {
            first += head[i] == 0 ? 1 : 0;
            second += head[i + 1] == 0 ? 1 : 0;
        }

        return 16 * Math.Abs(first - second) < head.Length ? null : first > second ? Encoding.BigEndianUnicode : Encoding.Unicode;
    }
}
