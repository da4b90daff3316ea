namespace HpcSaddle.Embedding;

/// <summary>A square game whose payoffs each swing between -1 and 1, with a phase and a pace of their own.</summary>
internal sealed class DriftingGame
{
    private readonly double[,] _phases, _paces;

    /// <summary>At 60 frames a second, the fastest payoff swings once in about 20 seconds.</summary>
    public DriftingGame(int size, int seed)
    {
        var random = new Random(seed);
        (Payoffs, _phases, _paces) = (new double[size, size], new double[size, size], new double[size, size]);
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column < size; column++)
            {
                (_phases[row, column], _paces[row, column]) = (Math.Tau * random.NextDouble(), 0.005 * random.NextDouble());
            }
        }

        MoveTo(0);
    }

    public double[,] Payoffs { get; }

    public void MoveTo(int frame)
    {
        for (int row = 0; row < Payoffs.GetLength(0); row++)
        {
            for (int column = 0; column < Payoffs.GetLength(1); column++)
            {
                Payoffs[row, column] = Math.Sin(_phases[row, column] + (frame * _paces[row, column]));
            }
        }
    }
}
