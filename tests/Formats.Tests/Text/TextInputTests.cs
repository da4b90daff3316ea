using System.Globalization;
using System.Text;

namespace HpcSaddle.Formats.Tests;

public class TextInputTests
{
    private static readonly string[] LineEnds = ["\n", "\r\n", "\r"];

    public static TheoryData<FileFormat> Formats => [.. Enum.GetValues<FileFormat>()];

    [Theory]
    [MemberData(nameof(Formats))]
    public void EncodingLineEndsAndCompressionChangeNothing(FileFormat format)
    {
        string text = Examples.Of(format), expected = Describe(Read(text, format));
        Encoding[] encodings = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.Latin1];
        foreach (string variant in LineEnds.Select(text.ReplaceLineEndings).Concat([text.TrimEnd(), text + "\u001A", text.Replace(' ', '\u00A0')]))
        {
            foreach (Encoding encoding in encodings.Where(encoding => encoding != Encoding.Latin1 || !variant.Contains('\u00A0')))
            {
                byte[] bare = encoding.GetBytes(variant), marked = [.. encoding.Preamble, .. bare];
                foreach (byte[] bytes in new[] { bare, marked, Gzip(bare), Gzip(marked) })
                {
                    Assert.Equal(expected, Describe(Read(bytes, format)));
                    Assert.Equal(expected, Describe(ProblemFile.Read(new Trickle(bytes), format)));
                }
            }
        }

        Assert.Equal(expected, Describe(Read([.. Encoding.UTF32.Preamble, .. Encoding.UTF32.GetBytes(text)], format)));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void TheCultureChangesNothing(FileFormat format)
    {
        string expected = Describe(Read(Examples.Of(format), format));
        CultureInfo before = CultureInfo.CurrentCulture, odd = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (odd.NumberFormat.NumberDecimalSeparator, odd.NumberFormat.NumberGroupSeparator, odd.NumberFormat.NegativeSign) = (",", ".", "~");
        CultureInfo.CurrentCulture = odd;
        try
        {
            Assert.Equal(expected, Describe(Read(Examples.Of(format), format)));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void LinesAreCountedAlikeWithAnyLineEnd()
    {
        foreach (string end in LineEnds)
        {
            byte[] bytes = Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat($"1 1:1{end}{end}", 100)) + "x");
            AssertRefused(() => LibSvmReader.Read(new Trickle(bytes)), 201, "'x'");
        }
    }

    [Fact]
    public void ALegacyCodePageIsReportedOrChosen()
    {
        Encoding cyrillic = CodePagesEncodingProvider.Instance.GetEncoding(1251);
        byte[] bytes = cyrillic.GetBytes("да,нет\n3,2\n");
        AssertWarned(Read(bytes, FileFormat.Csv), "--encoding");
        var file = (MatrixGameFile)Read(bytes, FileFormat.Csv, new() { Encoding = cyrillic });
        Assert.Equal(["да", "нет"], file.ColumnNames);
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void GzipCutAtAnyByteIsAnError()
    {
        var random = new Random(1);
        byte[] packed = Gzip(Encoding.UTF8.GetBytes(string.Concat(Enumerable.Range(0, 100).Select(_ => $"1 1:{random.Next()}\n"))));
        for (int length = 2; length < packed.Length; length++)
        {
            Assert.Contains("gzip", Assert.Throws<InputFormatException>(() => Read(packed[..length], FileFormat.LibSvm)).Cause, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void GzipMayHaveSeveralMembersAndPadding()
    {
        byte[] two = [.. Gzip([.. "1 1:2\n"u8]), .. Gzip([.. "3 1:4\n"u8])];
        Assert.Equal("2 / 4|1 3", Describe(Read(two, FileFormat.LibSvm)));
        Assert.Equal("2 / 4|1 3", Describe(Read([.. two, 0, 0, 0], FileFormat.LibSvm)));
        AssertRefused(() => Read(two[..^9], FileFormat.LibSvm), 1, "gzip");
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void AWrongChecksumIsAnError(FileFormat format)
    {
        byte[] packed = Gzip(Encoding.UTF8.GetBytes(Examples.Of(format)));
        packed[^6] ^= 1;
        Assert.Contains("gzip", Assert.Throws<InputFormatException>(() => Read(packed, format)).Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void BinaryFilesAreNamed()
    {
        AssertRefused(() => Read("PK\u0003\u0004rest", FileFormat.Csv), 1, "workbook");
        AssertRefused(() => Read("BZh91AY&SY", FileFormat.LibSvm), 1, "bzip2");
        AssertRefused(() => Read("1,2\n3,4\n5,6\n7,8\n9\0,1", FileFormat.Csv), 5, "NUL");
    }

    [Fact]
    public void TheStreamIsLeftOpen()
    {
        var stream = new MemoryStream(Gzip(Encoding.Unicode.GetBytes("1 1:1\n")));
        LibSvmReader.Read(stream);
        Assert.True(stream.CanRead);
    }

    /// <summary>Gives a byte at a time, as a pipe may.</summary>
    private sealed class Trickle(byte[] bytes) : ForwardStream
    {
        private readonly MemoryStream _bytes = new(bytes);

        public override int Read(Span<byte> buffer) => _bytes.Read(buffer[..Math.Min(1, buffer.Length)]);
    }
}
