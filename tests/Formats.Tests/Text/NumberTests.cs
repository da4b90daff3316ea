using System.Globalization;
using System.Text;

namespace HpcSaddle.Formats.Tests;

public class NumberTests
{
    [Fact]
    public void EveryDecimalGetsTheBitsThatTheRuntimeGivesIt()
    {
        var random = new Random(2);
        for (int trial = 0; trial < 50_000; trial++)
        {
            string digits = random.GetString("0123456789", random.Next(1, 26));
            string text = (random.Next(2) == 0 ? "-" : "") + (random.Next(4) == 0 ? digits : digits.Insert(random.Next(digits.Length + 1), "."))
                + (random.Next(3) switch { 0 => "", 1 => FormattableString.Invariant($"e{random.Next(-30, 30)}"), _ => $"E+{random.Next(330)}" });
            Assert.True(Number.TryParse(Encoding.ASCII.GetBytes(trial % 2 == 0 ? text : text.Replace('E', 'D').Replace('e', 'd')), out double value));
            Assert.Equal(BitConverter.DoubleToInt64Bits(double.Parse(text, CultureInfo.InvariantCulture)), BitConverter.DoubleToInt64Bits(value));
        }
    }

    [Theory]
    [InlineData("\u22122.5", -2.5)]
    [InlineData("-Infinity", -Inf)]
    [InlineData("1e99999999999999999999999", Inf)]
    [InlineData("1e-99999999999999999999999", 0)]
    [InlineData("-3/4", -0.75)]
    public void OtherSpellingsAreRead(string text, double expected)
    {
        Assert.True(Number.TryParseRatio(Encoding.UTF8.GetBytes(text), out double value));
        Assert.Equal(expected, value);
    }

    [Fact]
    public void NearNumbersAreRefused()
    {
        foreach (string text in "|.|-|+-1|1e|1e+|e5|1.2.3|1,5|0x10|NaN|1 2|1f|1e5.0|1/0|0/0|1/|/2|1/2/3|1/inf".Split('|'))
        {
            Assert.False(Number.TryParseRatio(Encoding.UTF8.GetBytes(text), out _), text);
        }
    }
}
