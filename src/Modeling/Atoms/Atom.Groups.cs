namespace HpcSaddle.Modeling;

internal sealed partial record Atom
{
    public static Atom Max(int group) => new(nameof(Max), Trend.Rising)
    {
        Group = group,
        Sign = null,
        Degree = Degree.Polyhedral,
        IsHomogeneous = true,
        IsBatched = true,
        Function = n => Prox.Conjugate(Prox.Simplices(n, group, 1.0)),
        Pieces = x => x,
    };

    public static Atom Norm1(int group) => new(nameof(Norm1), Trend.AwayFromZero)
    {
        Group = group,
        Degree = Degree.Polyhedral,
        IsHomogeneous = true,
        Function = Abs.Function,
        Ball = (n, radius) => Prox.L1Balls(n, group, radius),
        InSimplerAtoms = (x, _) => Atoms.Sum(Atoms.Abs(x)),
    };

    public static Atom Norm2(int group) => new(nameof(Norm2), Trend.AwayFromZero)
    {
        Group = group,
        IsHomogeneous = true,
        IsBatched = true,
        Function = n => Prox.GroupL2(n, group, 1.0),
        Ball = (n, radius) => Prox.L2Balls(n, group, radius),
        Epigraph = (x, t, _) => [Concatenation.Interleave(t.Length, t, x).In(Prox.SecondOrderCones<double>(t.Length + x.Length, group + 1))],
    };

    public static Atom NormInf(int group) => Abs with
    {
        Name = nameof(NormInf),
        Group = group,
        IsEntrywise = false,
        Function = n => Prox.MaxNorm(n, 1.0),
        Values = null,
        Kink = null,
    };

    public static Atom SumLargest(int group, int count) => Max(group) with
    {
        Name = nameof(SumLargest),
        Function = n => Prox.SumOfLargest(n, count, 1.0),
        IsBatched = false,
        Pieces = null,
        InSimplerAtoms = (x, fresh) =>
        {
            Variable level = fresh(Shape.Scalar);
            return (count * level) + Atoms.Sum(Atoms.Pos(x - level));
        },
    };

    public static Atom TotalVariation(int group) => new(nameof(TotalVariation), Trend.None)
    {
        Group = group,
        Degree = Degree.Polyhedral,
        IsHomogeneous = true,
        Function = n => Prox.TotalVariation(n, 1.0),
        InSimplerAtoms = (x, _) => Atoms.Sum(Atoms.Abs(Atoms.Diff(x))),
    };

    public static Atom LogSumExp(int group) => new(nameof(LogSumExp), Trend.Rising)
    {
        Group = group,
        Sign = Modeling.Sign.Unknown,
        Function = n => Prox.LogSumExp(n, 1.0),
        Values = (x, value) => value[0] = LogOfSum(x),
        Slopes = (x, value, slopes) =>
        {
            TensorPrimitives.Subtract(x, value[0], slopes);
            TensorPrimitives.Exp(slopes, slopes);
        },
        Epigraph = (x, t, _) => [Atoms.Sum(Atoms.Exp(x - t)) <= 1],
    };

    /// <summary>The largest entry, with no slope: for a shift that cancels.</summary>
    public static Atom Shift(int group) => new(nameof(Max), Trend.Rising)
    {
        Group = group,
        Sign = null,
        Values = (x, value) => value[0] = TensorPrimitives.Max(x),
        Slopes = (_, _, slopes) => slopes.Clear(),
    };

    public static Atom Poisson(double[] counts) => new(nameof(Poisson), Trend.None)
    {
        Group = counts.Length,
        Sign = Modeling.Sign.Unknown,
        Function = _ => Prox.Poisson<double>(counts, 1),
        Epigraph = (x, t, _) =>
        {
            int[] seen = Enumerable.Range(0, counts.Length).Where(k => counts[k] > 0).ToArray();
            return [x >= 0, Atoms.Sum(x) - Atoms.Dot(Array.ConvertAll(seen, k => counts[k]), Atoms.Log(x[seen])) <= t];
        },
    };

    public static Atom NuclearNorm(int rows, int columns) => new(nameof(NuclearNorm), Trend.None)
    {
        Group = rows * columns,
        IsHomogeneous = true,
        Function = _ => Prox.NuclearNorm(rows, columns, 1.0),
        Epigraph = (x, t, fresh) =>
        {
            Variable whole = fresh(Shape.Matrix(rows + columns, rows + columns));
            return [Atoms.Semidefinite(whole), whole[..rows, rows..] == x.Reshape(rows, columns), 0.5 * Atoms.Sum(Atoms.Diagonal(whole)) <= t];
        },
    };

    public static Atom Distance(ProxFunction<double> set) => new(nameof(Distance), Trend.None)
    {
        Group = set.Dimension,
        Function = _ => Prox.Distance(set, 1),
        Epigraph = (x, t, fresh) =>
        {
            Variable nearest = fresh(x.Shape);
            return [nearest.In(set), Atoms.Norm2(x - nearest) <= t];
        },
    };

    public static Atom Cost(ProxFunction<double> function) => new(Printer.NameOf(function), Trend.None)
    {
        Group = function.Dimension,
        Sign = Modeling.Sign.Unknown,
        Function = _ => function,
    };

    private static double LogOfSum(ReadOnlySpan<double> x)
    {
        double largest = TensorPrimitives.Max(x), sum = 0;
        foreach (double entry in x)
        {
            sum += Math.Exp(entry - largest);
        }

        return largest + Math.Log(sum);
    }
}
