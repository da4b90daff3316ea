namespace HpcSaddle.Solvers;

/// <summary>f(x) = f1(x1) + f2(x2) + ..., over consecutive blocks. Each block has its own part of the scratch.</summary>
internal sealed class SeparableSum<T> : ProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Part[] _parts;

    public SeparableSum(ProxFunction<T>[] blocks)
        : base(Guard.Fits(blocks.Sum(block => (long)block.Dimension), nameof(blocks), "variables"))
    {
        ScratchLength = Guard.Fits(blocks.Sum(block => (long)block.ScratchLength), nameof(blocks), "entries of scratch");
        _parts = new Part[blocks.Length];
        int start = 0, scratch = 0;
        for (int k = 0; k < blocks.Length; k++)
        {
            ProxFunction<T> block = blocks[k];
            _parts[k] = new(block, start..(start += block.Dimension), scratch..(scratch += block.ScratchLength));
        }

        IsSeparable = blocks.All(block => block.IsSeparable);
        IsEuclidean = blocks.All(block => block.IsEuclidean);
    }

    private enum Modulus
    {
        Function,
        Conjugate,
        Geometry,
    }

    public override int ScratchLength { get; }

    public override bool HasConjugateValue => AllOffer(oracle: false);

    public override bool CanMinimizeLinear => AllOffer(oracle: true);

    public override double StrongConvexity => Least(Modulus.Function);

    public ReadOnlySpan<Part> Parts => _parts;

    internal override bool IsSeparable { get; }

    internal override bool IsEuclidean { get; }

    internal override double ConjugateStrongConvexity => Least(Modulus.Conjugate);

    internal override double GeometryModulus => Dimension == 0 ? 1 : Least(Modulus.Geometry);

    internal override bool? IsSet => AllAreSets(conjugates: false);

    internal override bool? ConjugateIsSet => AllAreSets(conjugates: true);

    internal override void Tie(Span<T> values, bool toLargest = false)
    {
        foreach ((ProxFunction<T> function, Range entries, _) in _parts)
        {
            function.Tie(values[entries], toLargest);
        }
    }

    internal override void ApplyEach(
        bool conjugate, ReadOnlySpan<T> point, ReadOnlySpan<T> steps, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        foreach ((ProxFunction<T> function, Range entries, _) in _parts)
        {
            function.ApplyEach(conjugate, point[entries], steps[entries], destination[entries], scratch, team);
        }
    }

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        foreach ((ProxFunction<T> function, Range entries, _) in _parts)
        {
            function.ApplyConjugate(point[entries], step, destination[entries], scratch, team);
        }
    }

    internal override void MoveInside(Span<T> point)
    {
        foreach ((ProxFunction<T> function, Range entries, _) in _parts)
        {
            function.MoveInside(point[entries]);
        }
    }

    internal override void MirrorStep(
        ReadOnlySpan<T> center, ReadOnlySpan<T> gradient, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        foreach ((ProxFunction<T> function, Range entries, Range own) in _parts)
        {
            function.MirrorStep(center[entries], gradient[entries], step, destination[entries], scratch[own], team);
        }
    }

    internal override double Divergence(ReadOnlySpan<T> point, ReadOnlySpan<T> center, WorkerTeam? team)
    {
        double sum = 0;
        foreach ((ProxFunction<T> function, Range entries, _) in _parts)
        {
            sum += function.Divergence(point[entries], center[entries], team);
        }

        return sum;
    }

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        foreach ((ProxFunction<T> function, Range entries, Range own) in _parts)
        {
            function.Apply(point[entries], stepSize, destination[entries], scratch[own], team);
        }
    }

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch)
    {
        double sum = 0;
        foreach ((ProxFunction<T> function, Range entries, Range own) in _parts)
        {
            sum += function.Value(point[entries], scratch[own]);
        }

        return sum;
    }

    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch)
    {
        double sum = 0;
        foreach ((ProxFunction<T> function, Range entries, Range own) in _parts)
        {
            sum += function.ConjugateValue(point[entries], scratch[own]);
        }

        return sum;
    }

    protected override void MinimizeLinearCore(ReadOnlySpan<T> direction, Span<T> destination, Span<T> scratch)
    {
        foreach ((ProxFunction<T> function, Range entries, Range own) in _parts)
        {
            function.MinimizeLinear(direction[entries], destination[entries], scratch[own]);
        }
    }

    /// <summary>Asks afresh each time, since an update of a block's bounds can change the answer.</summary>
    private bool AllOffer(bool oracle)
    {
        bool all = true;
        foreach ((ProxFunction<T> function, _, _) in _parts)
        {
            all &= oracle ? function.CanMinimizeLinear : function.HasConjugateValue;
        }

        return all;
    }

    private bool? AllAreSets(bool conjugates)
    {
        bool? all = true;
        foreach ((ProxFunction<T> function, _, _) in _parts)
        {
            all &= function.Dimension == 0 ? true : conjugates ? function.ConjugateIsSet : function.IsSet;
        }

        return all;
    }

    private double Least(Modulus kind)
    {
        double modulus = double.PositiveInfinity;
        foreach ((ProxFunction<T> function, _, _) in _parts)
        {
            if (function.Dimension > 0)
            {
                modulus = Math.Min(modulus, kind switch
                {
                    Modulus.Function => function.StrongConvexity,
                    Modulus.Conjugate => function.ConjugateStrongConvexity,
                    _ => function.GeometryModulus,
                });
            }
        }

        return Dimension == 0 ? 0 : modulus;
    }

    /// <summary>A block, with its place among the variables and in the scratch.</summary>
    internal readonly record struct Part(ProxFunction<T> Function, Range Entries, Range Scratch);
}
