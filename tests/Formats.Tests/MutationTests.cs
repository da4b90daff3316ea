using System.Text;

namespace HpcSaddle.Formats.Tests;

public class MutationTests
{
    private static readonly byte[][] Insertions = [.. (
        "\n|\r|\t| |,|;|\"|{|}|:|/|$|*|#|%|-|.|(|)|\\|0|1|-1|1e308|-1e308|1e30|-1e30|1e999|inf|NaN|2147483648|99999999999999999999|\0|é|\uFEFF|\u00A0|"
        + "ROWS|RHS|RANGES|BOUNDS|QMATRIX|ENDATA|OBJNAME|array|pattern|skew-symmetric|sep=;").Split('|').Select(Encoding.UTF8.GetBytes)];

    [Theory]
    [MemberData(nameof(TextInputTests.Formats), MemberType = typeof(TextInputTests))]
    public void AnyInputGivesAModelOrTheFormatException(FileFormat format)
    {
        const int Trials = 3_000;
        var random = new Random(3);
        byte[] plain = Encoding.UTF8.GetBytes(Examples.Of(format));
        byte[][] originals = [plain, plain, plain, plain, plain, plain, Gzip(plain), Encoding.Unicode.GetBytes(Examples.Of(format))];
        int refused = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            byte[] bytes = originals[random.Next(originals.Length)];
            for (int edits = random.Next(1, 5); edits > 0; edits--)
            {
                bytes = Mutate(bytes, random);
            }

            var options = new ReadOptions { HasColumnNames = Choice(random), HasRowNames = Choice(random), MissingAsZero = random.Next(3) == 0 };
            Exception error = Record.Exception(() => Read(bytes, format, options));
            Assert.True(error is null or InputFormatException { Line: > 0, Cause.Length: > 0 and < 400 }, $"{Encoding.UTF8.GetString(bytes)}\n{error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, Trials / 10, Trials - (Trials / 100));
    }

    [Theory]
    [InlineData(AnswerFileTests.Json)]
    [InlineData(AnswerFileTests.Csv)]
    public void AnyInputGivesAnAnswerOrTheFormatException(string text)
    {
        var random = new Random(3);
        for (int trial = 0; trial < 3_000; trial++)
        {
            byte[] bytes = Mutate(Mutate(Encoding.UTF8.GetBytes(text), random), random);
            Exception error = Record.Exception(() => AnswerFileTests.Read(bytes)["row_names"]?.Names.ToArray());
            Assert.True(error is null or InputFormatException { Line: > 0 }, $"{Encoding.UTF8.GetString(bytes)}\n{error}");
        }
    }

    [Theory]
    [InlineData(FileFormat.Mps)]
    [InlineData(FileFormat.MatrixMarket)]
    [InlineData(FileFormat.Nfg)]
    public void AFileCutAtAnyPointIsAnError(FileFormat format)
    {
        string text = Examples.Of(format).TrimEnd();
        for (int length = 0; length < text.Length; length++)
        {
            Assert.Throws<InputFormatException>(() => Read(text[..length], format));
        }
    }

    private static bool? Choice(Random random) => random.Next(4) switch { 0 => true, 1 => false, _ => null };

    private static byte[] Mutate(byte[] bytes, Random random)
    {
        int start = random.Next(bytes.Length + 1), end = Math.Min(bytes.Length, start + random.Next(30)), wordEnd = start;
        while (wordEnd < bytes.Length && bytes[wordEnd] > ' ' && bytes[wordEnd] != ';')
        {
            wordEnd++;
        }

        byte[] insertion = Insertions[random.Next(Insertions.Length)];
        int elsewhere = random.Next(bytes.Length + 1);
        return random.Next(5) switch
        {
            0 => [.. bytes[..start], .. bytes[end..]],
            1 => [.. bytes[..start], .. insertion, .. bytes[start..]],
            2 => [.. bytes[..start], .. insertion, .. bytes[wordEnd..]],
            3 => [.. bytes[..elsewhere], .. bytes[start..end], .. bytes[elsewhere..]],
            _ => [.. bytes[..start], (byte)random.Next(256), .. bytes[Math.Min(start + 1, bytes.Length)..]],
        };
    }
}
