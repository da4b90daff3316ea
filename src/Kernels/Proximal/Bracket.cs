namespace HpcSaddle.Kernels;

/// <summary>An interval around the root of a rising function, which keeps a fast search from wandering or lasting.</summary>
internal struct Bracket(double low, double high)
{
    /// <summary>Every other step after these halves the interval.</summary>
    private const int FreeSteps = 16;

    private const int MaxSteps = FreeSteps + (2 * 110);

    private double _low = low, _high = high;
    private bool _hasTriedLow;
    private int _steps;

    /// <summary>Whether another step can still gain something.</summary>
    public readonly bool IsOpen => _steps < MaxSteps && _low < _high;

    /// <summary>Takes in the function's value at a point, and gives the next point: the proposal, unless that is of no use.</summary>
    public double Next(double at, double value, double proposal)
    {
        if (value < 0)
        {
            _low = at;
            _hasTriedLow = true;
        }
        else
        {
            _high = at;
        }

        // The root may be the first lower end itself, which halving would take long to reach.
        if (!_hasTriedLow && proposal <= _low)
        {
            _hasTriedLow = true;
            return _low;
        }

        bool isFree = ++_steps < FreeSteps || _steps % 2 == 0;
        return isFree && proposal > _low && proposal < _high ? proposal : (0.5 * _low) + (0.5 * _high);
    }
}
