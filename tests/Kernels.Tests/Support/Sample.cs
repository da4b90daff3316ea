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
        : this(new Inputs(seed), length, shape, single)
    {
    }

    /// <summary>A sample of any shape.</summary>
    public Sample(Inputs any, Axis length, bool single)
        : this(any, length, any.Choice("shape", Enum.GetValues<Shape>()), single)
    {
    }

    public Sample(Inputs any, Axis length, Shape shape, bool single)
    {
        _single = single;
        Shape = shape;
        double[] Rounded(IEnumerable<double> values) => [.. values.Select(Round)];
        double[] Draw(string name, Numbers kind) => Rounded(any.Vector(name, kind, length));

        Block = any.Whole("longest block", 1, 40);
        while (length.Length % Block != 0)
        {
            Block--;
        }

        Numbers factors = Numbers.Between(Math.Exp(-2), Math.Exp(2)) with { Draw = random => Math.Exp(2 * Signed(random)) };
        Weight = Round(any.Number("weight", factors));
        Step = Round(any.Number("step", factors));
        Point = Draw("point", Points(any, length.Length));
        Other = Draw("other", Numbers.Between(-2, 2));
        Positive = Draw("positive", Numbers.Between(0.1, 1.1));
        Labels = Draw("labels", Numbers.OneOf(-1, 1));
        var box = BoxBounds.Draw(any, length);
        (Lower, Upper) = (Rounded(box.Lower), Rounded(box.Upper));
        (OpenLower, OpenUpper) = (Rounded(box.OpenLower), Rounded(box.OpenUpper));
        double[] shares = any.Vector("center's place between the bounds", Numbers.Between(0.05, 0.95), length);
        Center = Rounded(shares.Select((share, i) => double.Lerp(Lower[i], Upper[i], share)));
        Normal = Draw("normal, whose first entry becomes 1", new(
            random => random.Next(-2, 3) * (0.5 + random.NextDouble()), value => Math.Abs(value) is 0 or (>= 0.5 and <= 3)));
        if (Length > 0)
        {
            Normal[0] = 1;
        }

        Level = Round(Normal.Zip(Center, (a, x) => a * x).Sum());
        Cap = Round(Weight * any.Number("cap over the mean", Numbers.Between(1.1, 4.1)) / Math.Max(1, Length));
    }

    public Shape Shape { get; }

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

    private static double Signed(Random random) => (2 * random.NextDouble()) - 1;

    private Numbers Points(Inputs any, int length)
    {
        double huge = _single ? 1e30 : 1e300, shift = _single ? 1e6 : 1e15;
        Numbers all = Numbers.Between(-huge, huge);
        return Shape switch
        {
            Shape.Spread => Numbers.Between(-3, 3),
            Shape.Ties => Numbers.Multiples(0.5, -1, 1),
            Shape.Inside => new(random => 0.1 * random.NextDouble() / length, value => value > 0 && value <= 0.1 / length),
            Shape.Flat => Numbers.Between(-8.0 / length, 8.0 / length),
            Shape.Shifted => Numbers.Between(shift - 2, shift + 2),
            Shape.Huge => any.Flag("ties") ? all with { Draw = random => huge * random.Next(-1, 2) } : all,
            Shape.Tiny => Numbers.Between(-1 / huge, 1 / huge),
            _ => all with { Draw = random => Signed(random) * Math.Pow(huge, Signed(random)) },
        };
    }
}
