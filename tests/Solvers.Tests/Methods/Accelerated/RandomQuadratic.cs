using System.Numerics;
using HpcSaddle.Kernels;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Accelerated;

/// <summary>A random bilinear quadratic, with its solution by Gaussian elimination.</summary>
internal sealed class RandomQuadratic
{
    private readonly double[,] _p, _q, _k;
    private readonly double[] _linear;
    private readonly Spectrum _x, _y;
    private readonly int _n, _m;

    public RandomQuadratic(int seed, int n, int m, Spectrum x, Spectrum y, double coupling)
        : this(new Inputs(seed), n, m, x, y, coupling)
    {
    }

    public RandomQuadratic(Inputs any, Axis n, Axis m, Spectrum x, Spectrum y, double coupling)
    {
        (_n, _m) = (n.Length, m.Length);
        (_x, _y) = (x, y);
        Numbers mirrors = Numbers.Between(-0.4, 0.6).Generic, entries = Numbers.Between(-1, 1);
        _p = Hessian(any.Vector("x mirror", mirrors, n), x);
        _q = Hessian(any.Vector("y mirror", mirrors, m), y);
        _linear = [.. any.Vector("x costs", entries, n), .. any.Vector("y costs", entries, m)];
        _k = any.Matrix("coupling", Numbers.Between(-coupling, coupling) with { Draw = random => coupling * entries.Draw(random) }, m, n);
    }

    /// <summary>A bound on every variable's size; infinite for none.</summary>
    public double Bound { get; init; } = double.PositiveInfinity;

    /// <summary>The problem, whose smooth terms declare their constants times the given factors, or not at all.</summary>
    public SaddleProblem<T> Problem<T>(Spectrum? declared = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        return new(Player(_p, _linear[.._n], _x), Player(_q, _linear[_n..], _y), new BilinearCoupling<T>(Matrix<T>(_k)));

        Player<T> Player(double[,] hessian, double[] linear, Spectrum spectrum) => new(new BoxedRidge<T>(linear.Length, 0, Bound))
        {
            Smooth = new Declared<T>(
                new QuadraticFunction<T>(Matrix<T>(hessian), [.. linear.Select(T.CreateTruncating)]),
                spectrum.Smoothness * declared?.Smoothness,
                spectrum.Modulus * declared?.Modulus),
        };
    }

    /// <summary>The ridge problem |Kx + q|^2 / (2 my) + mx |x|^2 / 2 + p'x from proxes alone. It needs flat spectra.</summary>
    public SaddleProblem<double> Ridge() => new(
        new(new BoxedRidge<double>(_n, _x.Modulus, Bound, _linear[.._n])),
        new(new BoxedRidge<double>(_m, _y.Modulus, Bound, _linear[_n..])),
        new BilinearCoupling<double>(Matrix<double>(_k)));

    /// <summary>The problem with a smooth minimizer and a maximizer given by its prox. It needs a flat spectrum for y.</summary>
    public SaddleProblem<T> WithProxMaximizer<T>()
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new(Problem<T>().Minimizer, new(new BoxedRidge<T>(_m, _y.Modulus, Bound, _linear[_n..])), new BilinearCoupling<T>(Matrix<T>(_k)));

    /// <summary>(x, y) from the stationarity equations, with the variables that <paramref name="guess"/> has at a bound held there.</summary>
    public double[] Solve(double[] guess)
    {
        int size = _n + _m;
        double[][] rows = [.. Enumerable.Range(0, size).Select(i => Math.Abs(guess[i]) < Bound ? Equation(i) : Pin(i, guess[i]))];
        for (int k = 0; k < size; k++)
        {
            int pivot = Enumerable.Range(k, size - k).MaxBy(i => Math.Abs(rows[i][k]));
            (rows[k], rows[pivot]) = (rows[pivot], rows[k]);
            rows = [.. rows.Select((row, i) => i == k ? row : [.. row.Zip(rows[k], (own, other) => own - (other * row[k] / rows[k][k]))])];
        }

        double[] z = [.. rows.Select((row, i) => -row[size] / row[i])];

        // A held variable must be pressed against its bound, or the guess was wrong.
        Assert.All(
            Enumerable.Range(0, size).Where(i => Math.Abs(guess[i]) >= Bound),
            i => Assert.True(z[i] * Equation(i).Zip([.. z, 1], (a, b) => a * b).Sum() < 1e-7));
        return z;

        double[] Pin(int i, double value) => [.. Enumerable.Range(0, size).Select(j => j == i ? 1.0 : 0), -value];
    }

    private static DenseMatrix<T> Matrix<T>(double[,] values)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new(values.GetLength(0), values.GetLength(1), [.. values.Cast<double>().Select(T.CreateTruncating)]);

    /// <summary>A geometric spectrum, turned by a Householder reflection.</summary>
    private static double[,] Hessian(double[] v, Spectrum spectrum)
    {
        int n = v.Length;
        double squares = v.Sum(entry => entry * entry);
        var hessian = new double[n, n];
        for (int i = 0; i < n * n; i++)
        {
            hessian[i / n, i % n] = Enumerable.Range(0, n).Sum(k =>
                spectrum.Modulus * Math.Pow(spectrum.Smoothness / spectrum.Modulus, k / Math.Max(n - 1.0, 1)) * Turn(i / n, k) * Turn(i % n, k));
        }

        return hessian;

        double Turn(int i, int k) => (i == k ? 1 : 0) - (2 * v[i] * v[k] / squares);
    }

    /// <summary>A player's own gradient in variable i: the coefficients of (x, y), then the constant.</summary>
    private double[] Equation(int i) =>
    [
        .. Enumerable.Range(0, _n).Select(j => i < _n ? _p[i, j] : -_k[i - _n, j]),
        .. Enumerable.Range(0, _m).Select(j => i < _n ? _k[j, i] : _q[i - _n, j]),
        _linear[i],
    ];
}

internal readonly record struct Spectrum(double Modulus, double Smoothness);

/// <summary>(modulus / 2)|x|^2 + linear'x on a cube.</summary>
internal sealed class BoxedRidge<T>(int dimension, double modulus, double bound, double[] linear = null) : ProxFunction<T>(dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override double StrongConvexity => modulus;

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam team)
    {
        double step = stepSize.ToDouble();
        for (int i = 0; i < point.Length; i++)
        {
            destination[i] = Math.Clamp((point[i].ToDouble() - (step * (linear?[i] ?? 0))) / (1 + (step * modulus)), -bound, bound).To<T>();
        }
    }

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch)
    {
        double sum = 0;
        for (int i = 0; i < point.Length; i++)
        {
            double x = point[i].ToDouble();
            sum += Math.Abs(x) > bound ? double.PositiveInfinity : x * ((modulus * x / 2) + (linear?[i] ?? 0));
        }

        return sum;
    }
}

/// <summary>A smooth function with the constants that a test chooses to declare, and a gradient that it can break.</summary>
internal sealed class Declared<T>(SmoothFunction<T> function, double? smoothness, double? modulus) : SmoothFunction<T>(function.Dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public long CallsUntilNaN { get; set; } = long.MaxValue;

    public override double? Smoothness => smoothness;

    public override double? StrongConvexity => modulus;

    public override void Gradient(ReadOnlySpan<T> point, Span<T> gradient)
    {
        function.Gradient(point, gradient);
        gradient[0] = CallsUntilNaN-- > 0 ? gradient[0] : T.NaN;
    }

    public override double Value(ReadOnlySpan<T> point, Span<T> scratch) => function.Value(point, scratch);
}
