using HpcSaddle.Sparse;

namespace HpcSaddle.Modeling.Tests;

/// <summary>A random expression of a point z = (x, y), beside a naive evaluator of it. x is free, and y is at least 0.</summary>
internal sealed class RandomExpression
{
    public const int Size = 4;

    private readonly Random _random;
    private readonly NaiveAtom[] _atoms;
    private readonly List<Pair> _made = [], _positive = [];
    private int _parameters;

    public RandomExpression(int seed, Func<NaiveAtom, bool> allows)
    {
        _random = new(seed);
        _atoms = [.. NaiveAtom.All.Where(allows)];
        (X, Y) = (Model.Minimizer("x", Size), Model.Maximizer("y", Size));
        Signs = Model.Require(Y >= 0);
    }

    public Model Model { get; } = new();

    public Variable X { get; }

    public Variable Y { get; }

    public Relation Signs { get; }

    public double[] Point() => [.. Draw(Size, -1, 2), .. Draw(Size, 0.1, 2)];

    /// <summary>Whether every part made so far is well inside its domain, and of moderate size.</summary>
    public bool IsTame(double[] z) =>
        _made.All(pair => pair.At(z).All(value => Math.Abs(value) < 100)) && _positive.All(pair => pair.At(z).Min() > 1e-3);

    public double[] Draw(int length, double least, double most) => [.. Enumerable.Range(0, length).Select(_ => least + ((most - least) * _random.NextDouble()))];

    /// <summary>A vector of <see cref="Size"/> entries. Some of its parts are used twice.</summary>
    public Pair Vector(int depth)
    {
        Pair pair = depth == 0 ? Leaf() : _made.Count > 0 && _random.Next(8) == 0 ? _made[_random.Next(_made.Count)] : Node(Vector(depth - 1), depth);
        _made.Add(pair);
        return pair;
    }

    private static double[] Times(double[] a, double[] b, int m, int k, int n) =>
        [.. Enumerable.Range(0, m * n).Select(e => Enumerable.Range(0, k).Sum(l => a[(e / n * k) + l] * b[(l * n) + (e % n)]))];

    private static double[] Spread(double[] values) => values.Length == Size ? values : [.. Enumerable.Repeat(values[0], Size)];

    private Pair Leaf() => _random.Next(5) switch
    {
        < 2 => new(X, z => z[..Size]),
        < 4 => new(Y, z => z[Size..]),
        _ => Given(Size),
    };

    /// <summary>Data of one sign or of both, as plain numbers or as a parameter.</summary>
    private Pair Given(int length)
    {
        int kind = _random.Next(3);
        double[] values = Draw(length, kind == 0 ? 0 : -1, kind == 1 ? 0 : 1);
        return new(_random.Next(3) == 0 ? Model.Parameter($"p{_parameters++}", values, nonnegative: kind == 0) : values, _ => values);
    }

    private Pair Node(Pair a, int depth)
    {
        Pair Join(Pair b, Func<Expression, Expression, Expression> join, Func<double[], double[], IEnumerable<double>> naive) =>
            new(join(a.Expression, b.Expression), z => Spread([.. naive(a.At(z), b.At(z))]));
        Pair Map(Func<Expression, Expression> map, Func<double[], IEnumerable<double>> naive) => Join(a, (e, _) => map(e), (v, _) => naive(v));
        double[] entries = Draw(Size * Size, _random.Next(2) - 1, 1), zeros = new double[Size];
        CsrMatrix<double> sparse = CsrMatrix.FromTriplets(Size, Size, entries.Select((value, e) => (e / Size, e % Size, value)));
        NaiveAtom atom = _atoms.Length == 0 ? null : _atoms[_random.Next(_atoms.Length)];
        return _random.Next(atom is null ? 14 : 26) switch
        {
            0 or 1 => Join(Vector(depth - 1), (e, f) => e + f, (v, w) => v.Zip(w, (s, t) => s + t)),
            2 => Join(Vector(depth - 1), (e, f) => (0.5 * e) - f, (v, w) => v.Zip(w, (s, t) => (0.5 * s) - t)),
            3 => Join(Given(Size), (e, f) => f * e, (v, w) => v.Zip(w, (s, t) => s * t)),
            4 => Join(Given(Size * Size), (e, f) => f.Reshape(Size, Size) * e, (v, w) => Times(w, v, Size, Size, 1)),
            5 => Join(Given(Size * Size), (e, f) => e * f.Reshape(Size, Size), (v, w) => Times(v, w, 1, Size, Size)),
            6 => Join(Given(Size), (e, f) => (f.Reshape(2, 2) * e.Reshape(2, 2).Transpose()).Flatten(), (v, w) => Times(w, [v[0], v[2], v[1], v[3]], 2, 2, 2)),
            7 => Map(e => sparse * e, v => Times(entries, v, Size, Size, 1)),
            8 => Join(Vector(depth - 1), (e, f) => Concat(e[^1], f[1..3], Sum(e)), (v, w) => [v[3], w[1], w[2], v.Sum()]),
            9 => Map(e => e[[2, 2, 0, 3]], v => [v[2], v[2], v[0], v[3]]),
            10 => Map(e => Concat(RowSums(e.Reshape(2, 2)), ColumnSums(e.Reshape(2, 2))), v => [v[0] + v[1], v[2] + v[3], v[0] + v[2], v[1] + v[3]]),
            11 => Map(e => Concat(Diff(e), Mean(e.Reshape(2, 2)[.., 1])), v => [v[1] - v[0], v[2] - v[1], v[3] - v[2], (v[1] + v[3]) / 2]),
            12 => Map(e => (e.Reshape(2, 2) - Diagonal(e.Reshape(2, 2))).Flatten() / 4, v => [0, (v[1] - v[3]) / 4, (v[2] - v[0]) / 4, 0]),
            13 => Map(e => -e, v => v.Select(s => -s)),
            14 => Join(Vector(depth - 1), (e, f) => e * f, (v, w) => v.Zip(w, (s, t) => s * t)),
            15 => Join(Vector(0), (e, f) => Dot(e, f) + zeros, (v, w) => Times(v, w, 1, Size, 1)),
            16 => Join(Vector(0), (e, f) => (e.Reshape(2, 2) * f.Reshape(2, 2)).Flatten(), (v, w) => Times(v, w, 2, 2, 2)),
            17 => Join(new(Y, z => z[Size..]), (e, f) => WeightedLogSumExp(e, f) + zeros, (v, w) => [Math.Log(v.Zip(w, (s, t) => t * Math.Exp(s)).Sum())]),
            18 => Join(new(Y, z => z[Size..]), (e, f) => WeightedNorm2(e, f) + zeros, (v, w) => [Math.Sqrt(v.Zip(w, (s, t) => t * s * s).Sum())]),
            _ => a.Expression is Constant ? a : Apply(),
        };

        Pair Apply()
        {
            _positive.AddRange(atom.Values([-1, -1, -1, -1]).All(double.IsFinite) ? [] : [a]);
            return Map(e => atom.Of(e) + zeros, atom.Values);
        }
    }

    internal sealed record Pair(Expression Expression, Func<double[], double[]> At);
}
