namespace HpcSaddle.Solvers;

/// <summary>A certificate, with the number of the evaluation that gave it.</summary>
internal readonly record struct Rating(Certificate Certificate, long Number)
{
    public double Error => Certificate.Error;
}

/// <summary>The driver's dealings with the certifier: the best point of a run, and the point that the caller sees.</summary>
internal sealed class Ledger<T>(int length, Certifier<T> certifier, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _best = new(length), _shown = new(length);
    private long _evaluations, _heldByCertifier;

    public ReadOnlySpan<T> BestPoint => _best;

    public Rating Best { get; private set; }

    /// <summary>What the caller sees, which is also the next run's start.</summary>
    public Span<T> Shown => _shown;

    /// <summary>A copy of the shown point to edit. It takes the best point's place, so the run must end.</summary>
    public Span<T> Draft()
    {
        Shown.CopyTo(_best);
        return _best;
    }

    /// <summary>Certifies a point. That is not the method's work, so it is not counted.</summary>
    public Rating Rate(ReadOnlySpan<T> point)
    {
        (long, long) counts = context.Counts;
        _heldByCertifier = ++_evaluations;
        bool isFinite = context.Everywhere.All(double.IsFinite(Reduction.MaxNorm(point, context.Team)));
        Certificate certificate = isFinite ? certifier.Evaluate(point) : Certificate.NotANumber;
        context.Counts = counts;
        return new(certificate, _evaluations);
    }

    public void Keep(ReadOnlySpan<T> point, in Rating rating)
    {
        point.CopyTo(_best);
        Best = rating;
    }

    public void KeepIfBetter(ReadOnlySpan<T> point, in Rating rating)
    {
        if (rating.Error < Best.Error)
        {
            Keep(point, rating);
        }
    }

    /// <summary>Lets the caller see a point, and all that the certifier derives from it.</summary>
    public Certificate Show(ReadOnlySpan<T> point, in Rating rating)
    {
        point.CopyTo(_shown);
        if (certifier.HoldsAnswer && _heldByCertifier != rating.Number)
        {
            Rate(_shown);
            _heldByCertifier = rating.Number;
        }

        return rating.Certificate;
    }
}
