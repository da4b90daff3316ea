namespace HpcSaddle.Kernels;

/// <summary>
/// The probability vectors whose Kullback-Leibler divergence from a positive one is at most a radius. Both problems over it are
/// those over the simplex with a price on the divergence, which a secant search finds in about eight trials. NaN or infinity
/// anywhere in the argument makes every entry NaN.
/// </summary>
internal ref struct DivergenceBall<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public ReadOnlySpan<T> Reference;

    /// <summary>The divergence from the reference, with a weight of 1.</summary>
    public RelativeEntropy<T> Entropy;

    public double Radius;

    /// <summary>What the divergence changes by on the boundary when each entry changes by its own size.</summary>
    public readonly double Sensitivity => Radius + Math.Sqrt(Radius);

    /// <summary>The scratch needs twice as many entries as the point.</summary>
    public readonly void Project(ReadOnlySpan<T> point, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        Guard.Elementwise(point, destination);
        Span<T> trial = scratch[..point.Length], rest = scratch[point.Length..];
        Projection.Simplex(point, T.One, trial, rest, team);
        if (Bregman.EntropyDivergence(trial, Reference, team) > Radius)
        {
            double epsilon = Precision.Epsilon<T>();
            (double least, double most) = Reduction.Range(point, team);
            var search = new PriceSearch(this, leastPrice: epsilon * epsilon, spread: most - least + 1);
            do
            {
                Entropy.SimplexProx(point, search.Price, T.One, trial, rest, team);
            }
            while (search.Continues(Bregman.EntropyDivergence(trial, Reference, team)));
        }

        trial.CopyTo(destination);
    }

    /// <summary>Minimises direction'x. The destination is separate from the direction.</summary>
    public readonly void MinimizeLinear(ReadOnlySpan<T> direction, Span<T> destination)
    {
        Guard.Separate(destination, direction);
        (double least, double most) = Reduction.Range(direction);
        if (!double.IsFinite(most - least) || most == least)
        {
            Elementwise.Scale(double.IsFinite(most - least) ? T.One : T.NaN, Reference, destination);
            return;
        }

        var search = new PriceSearch(this, leastPrice: (most - least) * Precision.Epsilon<T>() / 64, most - least);
        do
        {
            T step = Math.Clamp(1 / search.Price, 1 / Precision.Largest<T>(), Precision.Largest<T>()).To<T>();
            Bregman.EntropySimplex(Reference, direction, step, T.One, destination);
        }
        while (search.Continues(Bregman.EntropyDivergence(destination, Reference)));
    }

    /// <summary>Works on the logarithms of the price and the divergence, whose slope tends to -2 as the price grows.</summary>
    private struct PriceSearch
    {
        private readonly double _radius, _rounding, _highest;
        private Bracket _bracket;
        private double _at, _last, _lastMiss = double.NaN;

        public PriceSearch(DivergenceBall<T> ball, double leastPrice, double spread)
        {
            _radius = ball.Radius;
            _rounding = 2 * Precision.Epsilon<T>() * ball.Sensitivity;

            // By Hoeffding's lemma, slopes with this spread give a divergence of at most (spread / price)^2 / 8.
            _highest = Math.Min(spread / Math.Sqrt(8 * _radius), double.MaxValue);
            _bracket = new(Math.Log(Math.Max(leastPrice, double.Epsilon)) - Math.Log(_highest), 0);
        }

        public readonly double Price => _highest * Math.Exp(_at);

        /// <summary>Takes the divergence at the price, and moves the price unless it stands.</summary>
        public bool Continues(double divergence)
        {
            double miss = Math.Log(_radius / Math.Max(divergence, 0));
            double slope = double.IsFinite(_lastMiss) ? (miss - _lastMiss) / (_at - _last) : 2;
            (_last, _lastMiss) = (_at, miss);
            _at = _bracket.Next(_at, miss, _at - (miss / slope));
            return Math.Abs(divergence - _radius) > _rounding && _bracket.IsOpen && Math.Abs(_at - _last) > Precision.Epsilon<T>();
        }
    }
}
