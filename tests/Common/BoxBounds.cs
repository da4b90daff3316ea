namespace HpcSaddle.Testing;

/// <summary>Bounds with lower &lt;= 0 &lt; upper, some of them 0, and the same bounds with a quarter of them infinite.</summary>
internal sealed record BoxBounds(double[] Lower, double[] Upper, double[] OpenLower, double[] OpenUpper)
{
    public static BoxBounds Draw(Inputs any, Axis length)
    {
        double[] Open(string name, double[] bounds, double infinity) =>
            [.. any.Vector(name, Numbers.Flags(0.25), length).Zip(bounds, (open, bound) => open == 1 ? infinity : bound)];

        double[] lower = any.Vector("lower", Numbers.Between(-1, 0).Or(0, oneIn: 4), length);
        double[] upper = any.Vector("upper", Numbers.Between(0.1, 1.1), length);
        return new(lower, upper, Open("open below", lower, double.NegativeInfinity), Open("open above", upper, double.PositiveInfinity));
    }
}
