namespace HpcSaddle.Modeling;

internal sealed partial record Atom
{
    public static Atom Abs { get; } = new(nameof(Abs), Trend.AwayFromZero)
    {
        IsEntrywise = true,
        Degree = Degree.Polyhedral,
        IsHomogeneous = true,
        Function = n => Prox.L1(n, 1.0),
        Values = TensorPrimitives.Abs,
        Pieces = x => Concatenation.Interleave(x.Length, x, -x),
        Kink = (1, 1),
    };

    public static Atom Pos { get; } = new(nameof(Pos), Trend.Rising)
    {
        IsEntrywise = true,
        Degree = Degree.Polyhedral,
        IsHomogeneous = true,
        Function = n => Prox.Conjugate(Prox.Box(n, 0.0, 1)),
        Values = (x, values) => TensorPrimitives.Max(x, 0, values),
        Pieces = x => Concatenation.Interleave(x.Length, x, Like(x, 0)),
    };

    public static Atom Square { get; } = new(nameof(Square), Trend.AwayFromZero)
    {
        IsEntrywise = true,
        Degree = Degree.Quadratic,
        Values = (x, values) => Elementwise.Multiply(x, x, values),
        Slopes = (x, _, slopes) => Elementwise.Scale(2, x, slopes),
        Epigraph = (x, t, _) => [Atoms.InRotatedCones(t, Like(x, 0.5), x)],
    };

    public static Atom Exp { get; } = new(nameof(Exp), Trend.Rising)
    {
        IsEntrywise = true,
        Values = TensorPrimitives.Exp,
        Slopes = (_, values, slopes) => values.CopyTo(slopes),
        Epigraph = (x, t, _) => [Atoms.ExponentialCone(x, 1, t)],
    };

    public static Atom MinusLog { get; } = new("-Log", Trend.Falling)
    {
        IsEntrywise = true,
        Sign = Modeling.Sign.Unknown,
        HasDomain = true,
        Function = n => Prox.LogBarrier(n, 1.0),
        WeightedFunction = weights => Prox.LogBarrier<double>(weights),
        Values = (x, values) =>
        {
            TensorPrimitives.Log(x, values);
            TensorPrimitives.Negate(values, values);
        },
        Slopes = (x, _, slopes) => TensorPrimitives.Divide(-1, x, slopes),
        Epigraph = (x, t, _) => [Atoms.ExponentialCone(-t, 1, x)],
    };

    public static Atom MinusSqrt { get; } = new("-Sqrt", Trend.Falling)
    {
        IsEntrywise = true,
        Sign = Modeling.Sign.NonPositive,
        HasDomain = true,
        Values = (x, values) =>
        {
            TensorPrimitives.Sqrt(x, values);
            TensorPrimitives.Negate(values, values);
        },
        Slopes = (_, values, slopes) => TensorPrimitives.Divide(0.5, values, slopes),
        Epigraph = (x, t, _) => [Atoms.InRotatedCones(x, Like(x, 0.5), t)],
    };

    public static Atom XLogX { get; } = new(nameof(XLogX), Trend.None)
    {
        IsEntrywise = true,
        Sign = Modeling.Sign.Unknown,
        HasDomain = true,
        Function = n => Prox.Entropy(n, 1.0),
        Slopes = (x, _, slopes) =>
        {
            TensorPrimitives.Log(x, slopes);
            TensorPrimitives.Add(slopes, 1, slopes);
        },
        Epigraph = (x, t, _) => [Atoms.ExponentialCone(-t, x, 1)],
    };

    public static Atom Logistic { get; } = Loss(nameof(Logistic), Trend.Rising, default(SmoothLoss<double>.Logistic), label: -1) with
    {
        Function = n => Prox.Logistic<double>([.. Enumerable.Repeat(-1.0, n)], 1),
        Epigraph = (x, t, _) => [Atoms.Exp(-t) + Atoms.Exp(x - t) <= 1],
    };

    public static Atom SquaredHinge { get; } = Loss(nameof(SquaredHinge), Trend.Falling, default(SmoothLoss<double>.SquaredHinge), label: 1) with
    {
        Function = n => Prox.SquaredHinge<double>([.. Enumerable.Repeat(1.0, n)], 1),
        InSimplerAtoms = (x, _) => Atoms.Square(Atoms.Pos(1 - x)),
    };

    public static Atom Quantile(double level) => Abs with
    {
        Name = nameof(Quantile),
        Function = n => Prox.Conjugate(Prox.Box(n, level - 1, level)),
        Values = null,
        Pieces = x => Concatenation.Interleave(x.Length, level * x, (level - 1) * x),
        Kink = (level, 1 - level),
    };

    public static Atom Huber(double width) => Loss(nameof(Huber), Trend.AwayFromZero, new SmoothLoss<double>.Huber(width), label: 0) with
    {
        Function = n => Prox.Huber(n, 1, width),
        InSimplerAtoms = (x, fresh) =>
        {
            Variable near = fresh(x.Shape);
            return (0.5 * Atoms.Square(near)) + (width * Atoms.Abs(x - near));
        },
    };

    private static Atom Loss<TLoss>(string name, Trend trend, TLoss loss, double label)
        where TLoss : struct, ISmoothLoss<double> => new(name, trend)
        {
            IsEntrywise = true,
            Values = (x, values) => SmoothLoss<double>.Values(loss, x, label, values),
            Slopes = (x, _, slopes) => SmoothLoss<double>.Slopes(loss, x, label, 1, slopes),
        };
}
