namespace HpcSaddle.Micro;

/// <summary>Random arguments of one length. Points come from a pool too long for a branch predictor to learn.</summary>
internal sealed class Data
{
    private const int PoolEntries = 1 << 17;

    private readonly double[][] _points;
    private int _next;

    public Data(int length, Func<Random, double> entry)
    {
        var random = new Random(1);
        double[] Draw(Func<Random, double> next) => [.. Enumerable.Range(0, length).Select(_ => next(random))];
        _points = [.. Enumerable.Range(0, Math.Max(2, PoolEntries / length)).Select(_ => Draw(entry))];
        (Other, Anchor, Labels) = (Draw(Gaussian), Draw(Gaussian), Draw(r => (2 * r.Next(2)) - 1));
        (Lower, Upper, Positive) = (Draw(r => -1 - r.NextDouble()), Draw(r => 1 + r.NextDouble()), Draw(r => 0.1 + (0.8 * r.NextDouble())));
        (Result, Scratch) = (new double[length], new double[length]);
        Point = _points[0];
    }

    public double[] Point { get; private set; }

    public double[] Other { get; }

    public double[] Anchor { get; }

    public double[] Labels { get; }

    public double[] Lower { get; }

    public double[] Upper { get; }

    public double[] Positive { get; }

    public double[] Result { get; }

    public double[] Scratch { get; }

    public static double Gaussian(Random random) => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());

    /// <summary>Moves on to the next point.</summary>
    public Data Next()
    {
        _next = _next + 1 == _points.Length ? 0 : _next + 1;
        Point = _points[_next];
        return this;
    }
}
