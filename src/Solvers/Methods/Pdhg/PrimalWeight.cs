namespace HpcSaddle.Solvers;

/// <summary>The balance w of PDHG's two steps. It follows the ratio of the distances that the two sides travel.</summary>
/// <param name="natural">The first guess.</param>
/// <param name="reach">The factor by which the weight may leave it.</param>
internal struct PrimalWeight(double natural, double reach)
{
    private const double Gain = 0.75, LargestChange = 100;

    // When one side stood still, the other may take longer steps, but the ratio does not say by how much.
    private const double BlindChange = 10;

    private readonly double _least = natural / reach, _most = natural * reach;

    public double Value { get; private set; } = natural;

    /// <summary>Moves towards (the dual side's distance) / (the primal side's). NaN leaves the weight as it is.</summary>
    public void Follow(double ratio)
    {
        double change = double.IsNaN(ratio) ? 1
            : ratio == 0 ? 1 / BlindChange
            : double.IsInfinity(ratio) ? BlindChange
            : Math.Clamp(Math.Pow(ratio / Value, Gain), 1 / LargestChange, LargestChange);
        Value = Math.Clamp(Value * change, _least, _most);
    }
}
