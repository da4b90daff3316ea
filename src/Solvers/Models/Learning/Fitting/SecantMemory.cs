namespace HpcSaddle.Solvers;

/// <summary>
/// Nocedal's limited-memory BFGS directions. Each remembered move s, with the change y that it made in the gradient,
/// corrects an inverse Hessian that starts as a multiple of an inverse diagonal:
/// <code>
/// H = V'HV + s s' / s'y,      V = I - y s' / s'y
/// direction = -H g
/// </code>
/// </summary>
internal sealed class SecantMemory
{
    // A pair costs four passes over the weights, which must stay small beside a product.
    private const int MostPairs = 16, EntriesPerPair = 8;

    // A ring of pairs. The newest is unfinished: it holds the present direction, and the gradient where that began.
    private readonly Pair[] _pairs;
    private readonly WorkerTeam? _team;

    public SecantMemory(TrainingSet data, WorkerTeam? team)
    {
        double affordable = data.OverSamples.Sum(data.Design.Matrix.EntryCount) / (EntriesPerPair * (data.Variables + 1.0));
        _pairs = new Pair[1 + (int)Math.Clamp(affordable, 1, MostPairs)];
        _team = team;
        for (int k = 0; k < _pairs.Length; k++)
        {
            _pairs[k] = new(data.Variables);
        }
    }

    /// <summary>The directions given since <see cref="Forget"/>.</summary>
    public int Count { get; private set; }

    public ReadOnlySpan<double> Direction => Back(1).Direction;

    public void Forget() => Count = 0;

    /// <summary>Notes the multiple of <see cref="Direction"/> that was taken.</summary>
    public void Record(double step) => Back(1).Step = step;

    /// <summary>Finds the next direction, and tells whether it descends.</summary>
    /// <param name="gradient">At the present point.</param>
    /// <param name="diagonal">Near the Hessian, up to a factor.</param>
    public bool Turn(ReadOnlySpan<double> gradient, ReadOnlySpan<double> diagonal)
    {
        Span<double> direction = Back(0).Direction;
        int known = Math.Min(Count, _pairs.Length - 1);
        double scale = 1;
        if (known > 0)
        {
            Pair last = Back(1);
            Elementwise.Combine(1, gradient, -1, last.Change, last.Change.Span, _team);
            Elementwise.Divide(last.Change, diagonal, direction, _team);
            last.Bend = Dot(last.Direction, last.Change);
            scale = last.Step * last.Bend / Dot(direction, last.Change);
        }

        Elementwise.Scale(-1, gradient, direction, _team);
        for (int age = 1; age <= known; age++)
        {
            Pair pair = Back(age);
            pair.Share = Dot(pair.Direction, direction) / pair.Bend;
            Elementwise.Combine(1, direction, -pair.Share, pair.Change, direction, _team);
        }

        Elementwise.Divide(direction, diagonal, direction, _team);
        for (int age = known; age >= 1; age--)
        {
            Pair pair = Back(age);
            double along = (pair.Step * pair.Share) - (scale * Dot(pair.Change, direction) / pair.Bend);
            Elementwise.Combine(scale, direction, along, pair.Direction, direction, _team);

            // The oldest pair's pass has applied it.
            scale = 1;
        }

        gradient.CopyTo(Back(0).Change);
        Count++;
        return Dot(gradient, direction) is < 0 and > double.NegativeInfinity;
    }

    private Pair Back(int age) => _pairs[(Count - age) % _pairs.Length];

    private double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y) => Reduction.Dot(x, y, _team);

    /// <summary>s is the step times the direction, and y is the change.</summary>
    private sealed class Pair(int length)
    {
        public Buffer<double> Direction { get; } = new(length, zeroed: false);

        public Buffer<double> Change { get; } = new(length, zeroed: false);

        public double Step { get; set; }

        /// <summary>The direction times the change.</summary>
        public double Bend { get; set; }

        /// <summary>The multiple of the change that <see cref="Turn"/> took out of its vector.</summary>
        public double Share { get; set; }
    }
}
