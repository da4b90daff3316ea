namespace HpcSaddle.Kernels;

/// <summary>
/// A sum of losses along the line scores + step direction. Each member stores every term's first and second derivative
/// with respect to its score, and gives those of the sum with respect to the step.
/// </summary>
internal readonly ref struct LossLine
{
    private readonly ReadOnlySpan<double> _scores, _direction, _labels;
    private readonly Span<double> _slopes, _curvatures;

    public LossLine(ReadOnlySpan<double> scores, ReadOnlySpan<double> direction, ReadOnlySpan<double> labels, Span<double> slopes, Span<double> curvatures)
    {
        Guard.Length(direction, scores.Length);
        Guard.Length(labels, scores.Length);
        Guard.Length(slopes, scores.Length);
        Guard.Length(curvatures, scores.Length);
        _scores = scores;
        _direction = direction;
        _labels = labels;
        _slopes = slopes;
        _curvatures = curvatures;
    }

    /// <summary>The sum's second derivative with respect to the step, from the curvatures that are stored. It stores nothing.</summary>
    public double Curvature(WorkerTeam? team = null) => Loop.Sum<double, StoredTerms>(new() { Line = this }, _scores.Length, team).Second;

    /// <summary>The loss (score - label)^2 / 2.</summary>
    public (double Slope, double Curvature) Squared(double step, WorkerTeam? team = null) =>
        Loop.Sum<double, SquaredTerms>(new() { Line = this, Step = step }, _scores.Length, team);

    /// <summary>The loss log(1 + exp(-label score)).</summary>
    public (double Slope, double Curvature) Logistic(double step, WorkerTeam? team = null) =>
        Loop.SumRolled<double, LogisticTerms>(new() { Line = this, Step = step }, _scores.Length, team);

    /// <summary>The hinge loss rounded off about a dual point: max over y of y score - hinge*(y) - (y - center)^2 / (2 sharpness).</summary>
    public (double Slope, double Curvature) RoundedHinge(double step, ReadOnlySpan<double> center, double sharpness, WorkerTeam? team = null)
    {
        Guard.Length(center, _scores.Length);
        return Loop.Sum<double, HingeTerms>(new() { Line = this, Step = step, Center = center, Sharpness = sharpness }, _scores.Length, team);
    }

    [MethodImpl(Compile.Inline)]
    private V Score<V>(nuint i, double step)
        where V : struct, ILanes<V, double> => V.MultiplyAdd(V.Broadcast(step), V.Load(_direction, i), V.Load(_scores, i));

    [MethodImpl(Compile.Inline)]
    private void Record<V>(nuint i, V slope, V curvature, ref V first, ref V second)
        where V : struct, ILanes<V, double>
    {
        V direction = V.Load(_direction, i);
        V.Store(slope, _slopes, i);
        V.Store(curvature, _curvatures, i);
        first = V.MultiplyAdd(slope, direction, first);
        second = V.MultiplyAdd(curvature * direction, direction, second);
    }

    private ref struct StoredTerms : IFold<double>
    {
        public LossLine Line;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i, ref V first, ref V second)
            where V : struct, ILanes<V, double> =>
            second = V.MultiplyAdd(V.Load(Line._curvatures, i) * V.Load(Line._direction, i), V.Load(Line._direction, i), second);
    }

    private ref struct SquaredTerms : IFold<double>
    {
        public LossLine Line;
        public double Step;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i, ref V first, ref V second)
            where V : struct, ILanes<V, double> =>
            Line.Record(i, Line.Score<V>(i, Step) - V.Load(Line._labels, i), V.Broadcast(1), ref first, ref second);
    }

    private ref struct LogisticTerms : IFold<double>
    {
        public LossLine Line;
        public double Step;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i, ref V first, ref V second)
            where V : struct, ILanes<V, double>
        {
            V one = V.Broadcast(1), label = V.Load(Line._labels, i), margin = label * Line.Score<V>(i, Step);
            V decay = LaneMath<double>.Decay(-V.Abs(margin)), larger = one / (one + decay), smaller = decay * larger;
            Line.Record(i, -label * V.IfGreater(margin, default, smaller, larger), smaller * larger, ref first, ref second);
        }
    }

    private ref struct HingeTerms : IFold<double>
    {
        public LossLine Line;
        public ReadOnlySpan<double> Center;
        public double Step, Sharpness;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i, ref V first, ref V second)
            where V : struct, ILanes<V, double>
        {
            V zero = V.Broadcast(0), label = V.Load(Line._labels, i), sharpness = V.Broadcast(Sharpness);
            V free = -label * V.MultiplyAdd(sharpness, Line.Score<V>(i, Step) - label, V.Load(Center, i));
            V share = V.Min(V.Broadcast(1), V.Max(zero, free));
            Line.Record(i, -label * share, V.IfEqual(share, free, sharpness, zero), ref first, ref second);
        }
    }
}
