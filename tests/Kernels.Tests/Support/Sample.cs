namespace HpcSaddle.Kernels.Tests;

/// <summary>The kinds of point that the kernels are tried on.</summary>
public enum Shape
{
    Spread,
    Ties,
    Inside,
    Flat,
    Shifted,
    Huge,
    Tiny,
    Mixed,
}

/// <summary>Arguments for any kernel. All are exactly representable in the precision under test.</summary>
internal sealed class Sample
{
    private readonly bool _single;

    public Sample(int seed, int length, Shape shape, bool single)
    {
        var random = new Random(seed);
        _single = single;
        double huge = single ? 1e30 : 1e300;
        double Signed() => (2 * random.NextDouble()) - 1;
        double[] Draw(Func<double> next) => [.. Enumerable.Range(0, length).Select(_ => Round(next()))];

        Block = 1 + random.Next(40);
        while (length % Block != 0)
        {
            Block--;
        }

        (Weight, Step) = (Round(Math.Exp(2 * Signed())), Round(Math.Exp(2 * Signed())));
        Point = Draw(() => shape switch
        {
            Shape.Spread => 3 * Signed(),
            Shape.Ties => random.Next(-2, 3) * 0.5,
            Shape.Inside => 0.1 * random.NextDouble() / length,
            Shape.Flat => 8 * Signed() / length,
            Shape.Shifted => (single ? 1e6 : 1e15) + (2 * Signed()),
            Shape.Huge => huge * (seed % 2 == 0 ? Signed() : random.Next(-1, 2)),
            Shape.Tiny => Signed() / huge,
            _ => Signed() * Math.Pow(huge, Signed()),
        });
        Other = Draw(() => 2 * Signed());
        Positive = Draw(() => 0.1 + random.NextDouble());
        Labels = Draw(() => (2 * random.Next(2)) - 1);
        Lower = Draw(() => random.Next(4) == 0 ? 0 : -random.NextDouble());
        Upper = Draw(() => 0.1 + random.NextDouble());
        OpenLower = [.. Lower.Select(bound => random.Next(4) == 0 ? double.NegativeInfinity : bound)];
        OpenUpper = [.. Upper.Select(bound => random.Next(4) == 0 ? double.PositiveInfinity : bound)];
        Center = [.. Lower.Zip(Upper, (lower, upper) => Round(double.Lerp(lower, upper, 0.05 + (0.9 * random.NextDouble()))))];
        Normal = Draw(() => random.Next(-2, 3) * (0.5 + random.NextDouble()));
        if (length > 0)
        {
            Normal[0] = 1;
        }

        Level = Round(Normal.Zip(Center, (a, x) => a * x).Sum());
        Cap = Round(Weight * (1.1 + (3 * random.NextDouble())) / Math.Max(1, length));
    }

    public int Length => Point.Length;

    public int Block { get; }

    public double Weight { get; set; }

    public double Step { get; set; }

    public double Level { get; }

    public double Cap { get; }

    public double[] Point { get; set; }

    public double[] Other { get; }

    public double[] Positive { get; }

    public double[] Labels { get; }

    public double[] Lower { get; }

    public double[] Upper { get; }

    public double[] OpenLower { get; }

    public double[] OpenUpper { get; }

    /// <summary>Strictly between the finite bounds, and on the hyperplane of the normal and the level.</summary>
    public double[] Center { get; }

    public double[] Normal { get; }

    public double Epsilon => Math.ScaleB(1, _single ? -23 : -52);

    public double Round(double value) => _single ? (float)value : value;

    public override string ToString() => $"length {Length}, block {Block}, weight {Weight}, step {Step}, {(_single ? "float" : "double")}";
}
