using System.IO.Compression;
using System.Text;

namespace HpcSaddle.Formats.Tests;

public class LimitsTests
{
    private const string Banner = "%%MatrixMarket matrix ", Players = " R \"\" { \"a\" \"b\" }\n";

    [Theory]
    [InlineData(FileFormat.MatrixMarket, Banner + "coordinate real general\n2000000000 2000000000 1\n1 1 1", 2, "limit")]
    [InlineData(FileFormat.MatrixMarket, Banner + "coordinate real general\n1 90000000 1\n1 1 1", 2, "limit")]
    [InlineData(FileFormat.MatrixMarket, Banner + "coordinate real general\n1 1 99999999999999999999999\n1 1 1", 2, "limit")]
    [InlineData(FileFormat.MatrixMarket, Banner + "coordinate real general\n90000000 90000000 900000000\n1 1 1", 3, "cut short")]
    [InlineData(FileFormat.MatrixMarket, Banner + "array real general\n4294967296 4294967296\n1", 2, "limit")]
    [InlineData(FileFormat.MatrixMarket, Banner + "array real general\n0 2000000000\n", 2, "limit")]
    [InlineData(FileFormat.MatrixMarket, Banner + "array real general\n30000 30000\n1", 3, "cut short")]
    [InlineData(FileFormat.LibSvm, "1 1:1\n1 99999999999:1\n1 1:1", 2, "limit")]
    [InlineData(FileFormat.LibSvm, "1 1:1\n1 150000000:1\n1 1:1", 2, "limit")]
    [InlineData(FileFormat.Nfg, "NFG 1" + Players + "{ 2000000000 2000000000 } 1 -1", 2, "limit")]
    [InlineData(FileFormat.Nfg, "NFG 1" + Players + "{ 30000 30000 } 1 -1", 2, "cut short")]
    [InlineData(FileFormat.Efg, "EFG 2" + Players + "t \"\" 99999999999999 \"\" { 1 -1 }", 2, "limit")]
    public void ADeclaredSizeCostsNoMemory(FileFormat format, string text, int line, string cause) =>
        Assert.InRange(Allocation.Of(() => AssertRefused(() => Read(text, format), line, cause)), 0, 1_000_000);

    [Fact]
    public void AnEndlessLineIsRefused() =>
        Assert.InRange(Allocation.Of(() => AssertRefused(() => MpsReader.Read(new Endless("", "x")), 1, "limit")), 0, 300_000_000);

    [Theory]
    [InlineData(FileFormat.Csv, "1,\"", "x\n", 1)]
    [InlineData(FileFormat.Csv, "", "0\n", Limits.CsvRows + 1)]
    [InlineData(FileFormat.Nfg, "NFG 1 R \"", "x\n", 1)]
    [InlineData(FileFormat.Nfg, "NFG 1 R \"\" {", "\"\"\n", Limits.Actions + 1)]
    [InlineData(FileFormat.Efg, "EFG 2" + Players + "c \"\" 1 \"\" { \"\" 1 } 0\n", "c 1 0\n", Limits.TreeDepth + 3)]
    public void EndlessQuotesListsAndNestingAreRefused(FileFormat format, string head, string repeated, int line) => Assert.InRange(
        Allocation.Of(() => AssertRefused(() => ProblemFile.Read(new Endless(head, repeated), format), line, "limit")), 0, 300_000_000);

    [Fact]
    public void GzipThatExpandsTooFarIsRefused()
    {
        var packed = new MemoryStream();
        byte[] comment = Encoding.ASCII.GetBytes($"#{new string(' ', 1 << 20)}\n");
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            for (int line = 0; line < 40; line++)
            {
                gzip.Write(comment);
            }
        }

        InputFormatException error = Assert.Throws<InputFormatException>(() => Read(packed.ToArray(), FileFormat.LibSvm));
        Assert.Contains("unpack", error.Cause, StringComparison.Ordinal);
        Assert.InRange(error.Line, 16, 22);
    }

    [Fact]
    public void LongNamesAndRowsAreRefused()
    {
        AssertRefused(() => Read($"ROWS\n N {new string('x', Limits.NameBytes + 1)}\nENDATA", FileFormat.Mps), 2, "limit");
        AssertRefused(() => Read($"1{new string(',', Limits.CsvColumns)}", FileFormat.Csv), 1, "limit");
    }

    [Fact]
    public void MissingCellsCannotBlowUpATable()
    {
        string text = $"1{new string(',', 100_000)}1\n{string.Concat(Enumerable.Repeat("1\n", 10_000))}";
        AssertRefused(() => Read(text, FileFormat.Csv, new() { MissingAsZero = true }), 10_001, "limit");
    }

    private sealed class Endless(string head, string repeated) : ForwardStream
    {
        private readonly byte[] _block = Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat(repeated, 4096)));
        private Memory<byte> _next = Encoding.UTF8.GetBytes(head);

        public override int Read(Span<byte> buffer)
        {
            _next = _next.IsEmpty ? _block : _next;
            int count = Math.Min(buffer.Length, _next.Length);
            _next.Span[..count].CopyTo(buffer);
            _next = _next[count..];
            return count;
        }
    }
}
