using System.Globalization;
using System.Text;

namespace HpcSaddle.Formats.Tests;

public class AnswerFileTests
{
    public const string Json = """
        {
          "status": "optimal", "gap": null,
          "row_strategy": [[1, 0], [2.5E-01]],
          "row_names": [{"information_set": "high", "actions": ["r\u00e9", "\ud83d\udc1e"]}, {"actions": ["a long name"], "information_set": ""}]
        }
        """;

    public const string Csv = """
        field,information_set,name,value
        status,,,optimal
        row_strategy,high,ré,1
        row_strategy,high,🐞,0
        row_strategy,,"a long name",2.5E-01
        """;

    [Theory]
    [InlineData(Json, "row_names")]
    [InlineData(Csv, "row_strategy")]
    public void BothFormatsGiveTheSameLists(string text, string namesKey)
    {
        AnswerFile answer = Read(Encoding.UTF8.GetBytes(text));
        Assert.Equal([1, 0, 0.25], answer["row_strategy"].Values.ToArray());
        Assert.Equal(["ré", "🐞", "a long name"], answer[namesKey].Names);
        Assert.Equal(["high", "high", ""], answer[namesKey].Groups);
        Assert.Null(answer["x"]);
    }

    [Fact]
    public void AVectorOfManyBuffersReadsBackExactly()
    {
        var random = new Random(1);
        double[] values = [.. Enumerable.Range(0, 30_000).Select(_ => Math.ScaleB(random.NextDouble() - 0.5, random.Next(-300, 300)))];
        string text = $"{{\"x\": [{string.Join(", ", values.Select(value => value.ToString("R", CultureInfo.InvariantCulture)))}]}}";
        Assert.Equal(values, Read(Gzip(Encoding.UTF8.GetBytes(text)))["x"].Values.ToArray());
    }

    [Fact]
    public void JsonCutAtAnyPointIsAnError() => Assert.All(
        Enumerable.Range(0, Json.Length), length => Assert.Throws<InputFormatException>(() => Read(Encoding.UTF8.GetBytes(Json[..length]))));

    [Theory]
    [InlineData("\\u0000", "NUL")]
    [InlineData("\\ud83d", "not valid Unicode")]
    public void ABrokenNameIsRefused(string name, string cause) =>
        AssertRefused(() => Read(Encoding.UTF8.GetBytes($"{{\n\"x_names\": [\"{name}\"]}}")), 2, cause);

    internal static AnswerFile Read(byte[] bytes)
    {
        using var input = new TextInput(new MemoryStream(bytes), null);
        return AnswerFile.Read(input);
    }
}
