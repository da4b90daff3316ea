using System.Globalization;

namespace HpcSaddle.Testing;

/// <summary>A kind of number: how one is drawn, and which values it may shrink to.</summary>
internal sealed record Numbers(Func<Random, double> Draw, Func<double, bool> Allows)
{
    /// <summary>Ways to simplify a number, the boldest first.</summary>
    private static readonly Func<double, double>[] s_simplifications =
    [
        _ => 0, _ => 1, _ => -1, Math.Round, Math.Truncate, Math.Abs, value => Math.Truncate(value / 2), value => Digits(value, 1),
        value => Digits(value, 2), value => Digits(value, 4), value => Digits(value, 8), value => value - Math.CopySign(1, value),
    ];

    public Func<double, string> Show { get; init; } = value => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>These numbers, but never round ones, so that vectors of them stay independent and away from 0 as they shrink.</summary>
    public Numbers Generic => this with { Allows = value => Allows(value) && value != Math.Round(value, 2) };

    /// <summary>Each gives an allowed number that is strictly simpler, or else its argument.</summary>
    public IEnumerable<Func<double, double>> Simplifications => s_simplifications.Select<Func<double, double>, Func<double, double>>(
        simplify => value => simplify(value) + 0.0 is var next && Allows(next) && Cost(next).CompareTo(Cost(value)) < 0 ? next : value);

    public static Numbers Between(double least, double most) =>
        new(random => least + ((most - least) * random.NextDouble()), value => value >= least && value <= most);

    /// <summary>Whole multiples of a unit, with both ends included. A power of two keeps sums and products exact.</summary>
    public static Numbers Multiples(double unit, double least, double most) => new(
        random => unit * random.Next((int)(least / unit), (int)(most / unit) + 1),
        value => value >= least && value <= most && value % unit == 0);

    public static Numbers Whole(int least, int most) => Multiples(1, least, most);

    public static Numbers OneOf(params double[] values) => new(random => values[random.Next(values.Length)], values.Contains);

    /// <summary>1 with the given probability, and otherwise 0.</summary>
    public static Numbers Flags(double share) => new(random => random.NextDouble() < share ? 1 : 0, value => value is 0 or 1);

    /// <summary>These numbers, with a special value in place of one in so many.</summary>
    public Numbers Or(double special, int oneIn) =>
        new(random => random.Next(oneIn) == 0 ? special : Draw(random), value => value.Equals(special) || Allows(value));

    private static double Digits(double value, int count) =>
        double.Parse(value.ToString($"G{count}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>Fewer digits are simpler, then a size nearer to 1, then a plus sign. Shrinking ends because this only falls.</summary>
    private static (int, double, bool) Cost(double value)
    {
        int digits = value == 0 ? 0
            : !double.IsFinite(value) || (double.IsInteger(value) && Math.Abs(value) < 1e6) ? 1
            : Enumerable.Range(1, 17).First(count => Digits(value, count) == value);
        return (digits, double.IsNaN(value) ? double.PositiveInfinity : Math.Abs(Math.Log(Math.Abs(value))), value < 0);
    }
}
