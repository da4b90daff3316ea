namespace HpcSaddle.Micro;

/// <summary>A kernel and a rival that leave the same answer in <see cref="Data.Result"/>.</summary>
internal sealed record Contest(string Name, Action<Data> Kernel, Action<Data> Rival)
{
    /// <summary>Draws an entry of a point, given the point's length.</summary>
    public Func<Random, int, double> Entry { get; init; } = (random, _) => Data.Gaussian(random);

    /// <summary>Makes the arguments, and throws unless both sides agree on them.</summary>
    public Data Prepare(int length)
    {
        var data = new Data(length, random => Entry(random, length));
        Rival(data);
        double[] expected = [.. data.Result];
        Array.Clear(data.Result);
        Kernel(data);
        double tolerance = 1e-9 * expected.Max(Math.Abs);
        return expected.Zip(data.Result).All(pair => Math.Abs(pair.First - pair.Second) <= tolerance)
            ? data
            : throw new InvalidOperationException($"{Name} disagrees with its rival at length {length}.");
    }
}
