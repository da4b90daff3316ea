namespace HpcSaddle.Solvers;

/// <summary>Moreau's envelope, the least f(z) + |x - z|^2 / (2 width), whose conjugate is f*(y) + width |y|^2 / 2.</summary>
internal sealed class EnvelopeFunction<T>(ProxFunction<T> function, T width) : ProxFunction<T>(function.Dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override int ScratchLength { get; } = ScratchAround(function, vectors: 2);

    public override bool HasConjugateValue => function.HasConjugateValue;

    public override double StrongConvexity => 1 / ((1 / function.StrongConvexity) + width.ToDouble());

    internal override ProxFunction<T> Wrapped => function;

    internal override double ConjugateStrongConvexity => function.ConjugateStrongConvexity + width.ToDouble();

    internal override bool IsSeparable => function.IsSeparable;

    internal override bool? IsSet => false;

    internal override bool? ConjugateIsSet => false;

    /// <summary>The gradient, which is the prox of f* / width at point / width.</summary>
    public void Gradient(ReadOnlySpan<T> point, Span<T> gradient, Span<T> scratch)
    {
        Elementwise.Scale(T.One / width, point, gradient);
        function.ApplyConjugate(gradient, T.One / width, gradient, scratch, null);
    }

    internal override void Tie(Span<T> values, bool toLargest = false) => function.Tie(values, toLargest);

    internal override void ApplyEach(
        bool conjugate, ReadOnlySpan<T> point, ReadOnlySpan<T> steps, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        Span<T> own = scratch[..Dimension], rest = scratch[Dimension..];
        if (conjugate)
        {
            Elementwise.Scale(width, steps, own, team, b: T.One);
            Elementwise.Divide(point, own, destination, team);
            Elementwise.Divide(steps, own, own, team);
            function.ApplyEach(conjugate, destination, own, destination, rest, team);
            return;
        }

        // The prox is point - steps slope, and the slope is the prox of f* / (width + steps) at point / (width + steps).
        Span<T> slope = rest[..Dimension];
        Elementwise.Scale(T.One, steps, slope, team, b: width);
        own.Fill(T.One);
        Elementwise.Divide<T>(own, slope, own, team);
        Elementwise.Multiply(point, own, slope, team);
        function.ApplyEach(conjugate: true, slope, own, slope, rest[Dimension..], team);
        Elementwise.Step(point, -T.One, steps, slope, destination, team);
    }

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        double shrink = 1 / (1 + (step.ToDouble() * width.ToDouble()));
        Elementwise.Scale(shrink.To<T>(), point, destination, team);
        function.ApplyConjugate(destination, T.Max(T.Epsilon, (shrink * step.ToDouble()).To<T>()), destination, scratch, team);
    }

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        function.Apply(point, width + stepSize, scratch[..Dimension], scratch[Dimension..], team);
        Elementwise.Interpolate(point, scratch[..Dimension], stepSize / (width + stepSize), destination, team);
    }

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch)
    {
        Span<T> nearest = scratch[..Dimension], rest = scratch[Dimension..];
        function.Apply(point, width, nearest, rest, null);
        return function.Value(nearest, rest) + (0.5 * Math.Pow(Reduction.Distance(point, nearest), 2) / width.ToDouble());
    }

    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        function.ConjugateValue(point, scratch) + (0.5 * width.ToDouble() * Math.Pow(Reduction.Norm(point), 2));
}
