namespace HpcSaddle.Kernels;

/// <summary>A differentiable loss of a score, given its sample's label or target.</summary>
internal interface ISmoothLoss<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    V Value<V>(V score, V label)
        where V : struct, ILanes<V, T>;

    V Slope<V>(V score, V label)
        where V : struct, ILanes<V, T>;
}

/// <summary>The smooth losses, and their values and slopes on a vector of scores. NaN stays in its own entry.</summary>
internal static class SmoothLoss<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static void Values<TLoss>(TLoss loss, ReadOnlySpan<T> scores, Coefficients<T> labels, Span<T> destination)
        where TLoss : struct, ISmoothLoss<T>
    {
        labels.Check(destination.Length);
        Formula.Map(new Valuing<TLoss> { Loss = loss, Labels = labels }, scores, destination, null);
    }

    /// <summary>destination[i] = weights[i] times the derivative of the loss at scores[i].</summary>
    public static void Slopes<TLoss>(TLoss loss, ReadOnlySpan<T> scores, Coefficients<T> labels, Coefficients<T> weights, Span<T> destination)
        where TLoss : struct, ISmoothLoss<T>
    {
        labels.Check(destination.Length);
        weights.Check(destination.Length);
        Formula.Map(new Sloping<TLoss> { Loss = loss, Labels = labels, Weights = weights }, scores, destination, null);
    }

    /// <summary>log(1 + exp(-label score)).</summary>
    public readonly struct Logistic : ISmoothLoss<T>
    {
        [MethodImpl(Compile.Inline)]
        public V Value<V>(V score, V label)
            where V : struct, ILanes<V, T> => default(LogisticLoss<T>.Value).Of(label * score, 0);

        [MethodImpl(Compile.Inline)]
        public V Slope<V>(V score, V label)
            where V : struct, ILanes<V, T>
        {
            V one = V.Broadcast(T.One), decay = LaneMath<T>.Decay(-V.Abs(score));
            return -label * V.IfGreater(label * score, default, decay, one) / (one + decay);
        }
    }

    /// <summary>max(0, 1 - label score)^2.</summary>
    public readonly struct SquaredHinge : ISmoothLoss<T>
    {
        [MethodImpl(Compile.Inline)]
        public V Value<V>(V score, V label)
            where V : struct, ILanes<V, T>
        {
            V hinge = default(HingeLoss<T>.Value).Of(label * score, 0);
            return hinge * hinge;
        }

        [MethodImpl(Compile.Inline)]
        public V Slope<V>(V score, V label)
            where V : struct, ILanes<V, T> => -(label + label) * default(HingeLoss<T>.Value).Of(label * score, 0);
    }

    /// <summary>Huber's function of score - label. An infinite width gives half the square.</summary>
    public readonly struct Huber(T width) : ISmoothLoss<T>
    {
        [MethodImpl(Compile.Inline)]
        public V Value<V>(V score, V label)
            where V : struct, ILanes<V, T> => new HuberLoss<T>.Value(width).Of(score - label, 0);

        [MethodImpl(Compile.Inline)]
        public V Slope<V>(V score, V label)
            where V : struct, ILanes<V, T> => LaneMath<T>.Clamp(score - label, V.Broadcast(-width), V.Broadcast(width));
    }

    private ref struct Valuing<TLoss> : IFormula<T>
        where TLoss : struct, ISmoothLoss<T>
    {
        public TLoss Loss;
        public Coefficients<T> Labels;

        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => Loss.Value(x, Labels.At<V>(i));
    }

    private ref struct Sloping<TLoss> : IFormula<T>
        where TLoss : struct, ISmoothLoss<T>
    {
        public TLoss Loss;
        public Coefficients<T> Labels, Weights;

        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => Weights.At<V>(i) * Loss.Slope(x, Labels.At<V>(i));
    }
}
