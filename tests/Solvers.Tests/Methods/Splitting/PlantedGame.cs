using System.Numerics;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Splitting;

[Flags]
public enum Ties
{
    None = 0,
    Equalities = 1,
    Inequalities = 2,
    Ball = 4,
    Quadratic = 8,
    SingularQuadratic = 16,
    Affine = Equalities | Inequalities,
}

/// <summary>
/// A strongly convex-concave game on boxes whose answer is drawn first. The constraints are then laid through it, and the
/// linear terms are set so that the optimality conditions hold there.
/// </summary>
internal sealed class PlantedGame<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Random _random;
    private readonly int _size;

    public PlantedGame(int seed, int size, Ties ties)
    {
        (_random, _size) = (new(seed), size);
        double[] a = Draw(size, 0.5, 2), b = Draw(size, -2, 2), c = Draw(size, 0.5, 2);
        (X, Y) = (Point(), Point());
        (Player<T> minimizer, double[] xNormal) = Side(X, ties);
        (Player<T> maximizer, double[] yNormal) = Side(Y, ties);
        Coupling = new(Narrow(a), Narrow(b), Narrow(c));
        Coupling.UpdateLinear(
            Narrow(X.Select((x, i) => -(a[i] * x) - (b[i] * Y[i]) - xNormal[i])), Narrow(Y.Select((y, i) => (c[i] * y) - (b[i] * X[i]) + yNormal[i])));
        Problem = new(minimizer, maximizer, Coupling);
    }

    public double[] X { get; }

    public double[] Y { get; }

    public ScalarQuadraticCoupling<T> Coupling { get; }

    public SaddleProblem<T> Problem { get; }

    /// <summary>The same game with no closed form, so that the iterative block solver runs.</summary>
    public SaddleProblem<T> Opaque => new(Problem.Minimizer, Problem.Maximizer, new GradientsOnly<T>(Coupling));

    public void AssertSolvedBy(SaddleProblem<T> problem, Method method, double tolerance = 1e-9)
    {
        using SaddleSolver<T> solver = problem.CreateSolver(new() { Method = method, Tolerance = tolerance, MaxIterations = 100_000 });
        AssertSolvedBy(solver, tolerance);
    }

    public void AssertSolvedBy(SaddleSolver<T> solver, double tolerance = 1e-9)
    {
        SolveResult result = solver.Solve();
        Assert.True(result.Status == SolveStatus.Optimal, $"{solver.Method}: {result}");
        for (int i = 0; i < _size; i++)
        {
            Assert.Equal(X[i], double.CreateChecked(solver.X[i]), 200 * tolerance);
            Assert.Equal(Y[i], double.CreateChecked(solver.Y[i]), 200 * tolerance);
        }
    }

    private static T[] Narrow(IEnumerable<double> values) => [.. values.Select(T.CreateChecked)];

    private static double Dot(double[] left, double[] right) => left.Zip(right, (p, q) => p * q).Sum();

    private double[] Draw(int length, double lower, double upper) =>
        [.. Enumerable.Range(0, length).Select(_ => lower + ((upper - lower) * _random.NextDouble()))];

    private double[] Point() => [.. Draw(_size, -0.9, 0.9).Select((value, i) => i % 5 == 4 ? Math.Sign(value) : value)];

    private double[][] Rows(int count) => [.. Enumerable.Range(0, count).Select(_ => Draw(_size, -1, 1))];

    private DenseMatrix<T> Matrix(double[][] rows) => new(rows.Length, _size, Narrow(rows.SelectMany(row => row)));

    /// <summary>A player, and a vector that is normal to its feasible set at the point.</summary>
    private (Player<T> Player, double[] Normal) Side(double[] point, Ties ties)
    {
        double[] normal = [.. point.Select(value => Math.Abs(value) == 1 ? value / 2 : 0)];
        List<Constraint<T>> constraints = [];
        void Push(double[] direction, double weight) => normal = [.. normal.Zip(direction, (sum, entry) => sum + (weight * entry))];
        if (ties.HasFlag(Ties.Equalities))
        {
            double[][] rows = Rows(2);
            constraints.Add(Constraint.Equal<T>(Matrix(rows), Narrow(rows.Select(row => Dot(row, point)))));
            Push(rows[0], -0.7);
        }

        if (ties.HasFlag(Ties.Inequalities))
        {
            // The first row of each kind holds with equality, and the second has room.
            double[][] upper = Rows(2), lower = Rows(2);
            constraints.Add(Constraint.LessOrEqual<T>(Matrix(upper), Narrow(upper.Select((row, k) => Dot(row, point) + k))));
            constraints.Add(Constraint.GreaterOrEqual<T>(Matrix(lower), Narrow(lower.Select((row, k) => Dot(row, point) - k))));
            Push(upper[0], 0.4);
            Push(lower[0], -0.3);
        }

        if (ties.HasFlag(Ties.Ball))
        {
            constraints.Add(Constraint.InSet(Prox.L2Ball(_size, T.CreateChecked(Math.Sqrt(Dot(point, point))))));
            Push(point, 0.5);
        }

        if ((ties & (Ties.Quadratic | Ties.SingularQuadratic)) != 0)
        {
            double[][] root = Rows(ties.HasFlag(Ties.Quadratic) ? 2 * _size : 2);
            double[][] q = [.. point.Select((_, i) => point.Select((_, j) => root.Average(row => row[i] * row[j])).ToArray())];
            double[] linear = Draw(_size, -1, 1), product = [.. q.Select(row => Dot(row, point))];
            constraints.Add(Constraint.Quadratic<T>(Matrix(q), Narrow(linear), T.CreateChecked(-Dot(product, point) - Dot(linear, point))));
            Push(product, 0.6);
            Push(linear, 0.3);
        }

        return (new(Prox.Box(_size, -T.One, T.One)) { Constraints = constraints }, normal);
    }
}

/// <summary>Hides a coupling's block solver, and gives NaN from a chosen call on.</summary>
internal sealed class GradientsOnly<T>(SeparableCoupling<T> inner, int soundCalls = int.MaxValue) : SeparableCoupling<T>(inner.BlockCount)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private int _calls;

    protected override void BlockGradientX(Range blocks, ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient)
    {
        inner.BlockGradients(blocks, x, y, gradient, stackalloc T[y.Length]);
        if (Interlocked.Increment(ref _calls) > soundCalls)
        {
            gradient[0] = T.NaN;
        }
    }

    protected override void BlockGradientY(Range blocks, ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient) =>
        inner.BlockGradients(blocks, x, y, stackalloc T[x.Length], gradient);

    protected override double BlockValue(Range blocks, ReadOnlySpan<T> x, ReadOnlySpan<T> y) => inner.Value(x, y, default);
}
