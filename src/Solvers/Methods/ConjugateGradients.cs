namespace HpcSaddle.Solvers;

/// <summary>
/// Conjugate gradients on M x = b, a step at a time, with the caller taking the products. For an optional diagonal D near M:
/// <code>
/// x += a p,      r -= a M p,      a = r'D^-1 r / p'M p
/// p  = D^-1 r + (r'D^-1 r / its last value) p
/// </code>
/// </summary>
internal sealed class ConjugateGradients<T>(int capacity)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _residual = new(capacity), _direction = new(capacity), _product = new(capacity);

    /// <summary>The unknowns in use.</summary>
    public int Length { get; set; } = capacity;

    /// <summary>r. The caller writes the first.</summary>
    public Span<T> Residual => _residual[..Length];

    /// <summary>p.</summary>
    public Span<T> Direction => _direction[..Length];

    /// <summary>Where the caller writes M p. It is free after a step.</summary>
    public Span<T> Product => _product[..Length];

    /// <summary>r'D^-1 r.</summary>
    public double Energy { get; private set; }

    /// <summary>Takes the first direction from the residual, and gives r'p.</summary>
    public double Begin(ReadOnlySpan<T> diagonal = default, WorkerTeam? team = null)
    {
        Energy = double.PositiveInfinity;
        Direction.Clear();
        return Turn(diagonal, team);
    }

    /// <summary>Leaves out an unknown, whose place the last one takes.</summary>
    public void Remove(int place)
    {
        _residual[place] = _residual[--Length];
        _direction[place] = _direction[Length];
    }

    /// <summary>Takes a step and gives a, or gives 0 and does nothing if p'M p is not positive. The solution may be empty.</summary>
    public double Step(double curvature, Span<T> solution, ReadOnlySpan<T> diagonal = default, WorkerTeam? team = null)
    {
        double step = Energy / curvature;
        if (!(step > 0 && double.IsFinite(step)))
        {
            return 0;
        }

        Elementwise.Combine(T.One, solution, step.To<T>(), Direction[..solution.Length], solution, team);
        Elementwise.Combine(T.One, Residual, -step.To<T>(), Product, Residual, team);
        Turn(diagonal, team);
        return step;
    }

    /// <summary>
    /// Takes the next direction, and gives r'p for it. A caller that moved by a rule of its own passes what a plain step leaves
    /// at 0: r'D^-1 (the last r) and r'p. Polak and Ribiere's weight then forgets a direction that the move has spoilt.
    /// </summary>
    public double Turn(ReadOnlySpan<T> diagonal, WorkerTeam? team, double overlap = 0, double slope = 0)
    {
        Span<T> scaled = diagonal.IsEmpty ? Residual : Product;
        if (!diagonal.IsEmpty)
        {
            Elementwise.Divide(Residual, diagonal, scaled, team);
        }

        // The norm, unlike a plain sum of squares, keeps its range in float.
        double energy = diagonal.IsEmpty ? Math.Pow(Reduction.Norm<T>(scaled, team), 2) : Reduction.Dot<T>(Residual, scaled, team);
        double memory = Math.Max(0, (energy - overlap) / Energy);
        memory = memory * slope > -0.5 * energy ? memory : 0;
        Elementwise.Combine(T.One, scaled, memory.To<T>(), Direction, Direction, team);
        Energy = energy;
        return energy + (memory * slope);
    }
}
