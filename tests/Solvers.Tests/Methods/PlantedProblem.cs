using System.Numerics;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

/// <summary>
/// A random strongly convex-concave problem around a chosen solution. The point, its multipliers and its active bounds are
/// drawn first, and the linear costs and right-hand sides are then whatever makes the KKT conditions hold.
/// </summary>
internal sealed record PlantedProblem
{
    private const int RowsEach = 2;

    private static readonly Numbers s_entries = Numbers.Between(-1, 1);

    public static Dictionary<string, PlantedProblem> Shapes { get; } = new()
    {
        ["free"] = new() { Bound = double.PositiveInfinity },
        ["boxes"] = new(),
        ["proxes"] = new() { ProxOnly = true, Storage = Storage.Sparse },
        ["equalities"] = new() { XRules = [Rule.Equal, Rule.Equal], Storage = Storage.Sparse },
        ["prox equalities"] = new() { XRules = [Rule.Equal], ProxOnly = true },
        ["inequalities"] = new() { XRules = [Rule.AtMost, Rule.InBall], Storage = Storage.Hidden },
        ["two-sided"] = new() { XRules = [Rule.Equal, Rule.AtLeast], YRules = [Rule.InBall, Rule.AtMost] },
        ["exponential"] = new() { XRules = [Rule.Equal], Exponential = true, Bound = double.PositiveInfinity, Storage = Storage.Hidden },
        ["separable"] = new() { YBlocks = [7, 5], Separable = true, ProxOnly = true },
        ["minimisation"] = new() { XRules = [Rule.Equal], YBlocks = [] },
    };

    public int Seed { get; init; }

    public int[] XBlocks { get; init; } = [4, 3, 5];

    public int[] YBlocks { get; init; } = [5, 4];

    public double Bound { get; init; } = 1;

    /// <summary>The quadratic costs are part of the blocks, so no player has a smooth term or a bound.</summary>
    public bool ProxOnly { get; init; }

    public bool Exponential { get; init; }

    /// <summary>Each x meets one y alone, in a coupling that says so. The players must be equally large.</summary>
    public bool Separable { get; init; }

    public Rule[] XRules { get; init; } = [];

    public Rule[] YRules { get; init; } = [];

    public Storage Storage { get; init; }

    /// <summary>The rows of equalities and inequalities are scaled, in turn, by this and by its inverse.</summary>
    public double RowSpread { get; init; } = 1;

    public Planted<T> Build<T>()
        where T : unmanaged, IFloatingPointIeee754<T> => Build<T>(new Inputs(Seed));

    /// <summary>It shrinks by dropping variables, and the last blocks give way.</summary>
    public Planted<T> Build<T>(Inputs any)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Axis n = any.Axis("x", 1, _ => XBlocks.Sum()), m = Separable ? n : any.Axis("y", Math.Min(1, YBlocks.Sum()), _ => YBlocks.Sum());
        double[] unclampedX = Times(1.3, any.Vector("x before clamping / 1.3", s_entries, n));
        double[] unclampedY = Times(1.3, any.Vector("y before clamping / 1.3", s_entries, m));
        double[] x = Clamp(unclampedX), y = Clamp(unclampedY);
        double[][] k = [.. any.Rows("coupling", s_entries, m, n).Select((row, i) => row.Select((entry, j) => Separable && i != j ? 0 : entry).ToArray())];
        LinearOperator<T> matrix = Matrix<T>(k, x.Length);
        return new(
            new(
                Side<T>(any, "x", n, XBlocks, XRules, unclampedX, [.. x.Select((_, j) => k.Select((row, i) => row[j] * y[i]).Sum())]),
                Side<T>(any, "y", m, YBlocks, YRules, unclampedY, [.. k.Select(row => -Dot(row, x))]),
                Separable ? new ScalarQuadraticCoupling<T>(new T[x.Length], As<T>(k.Select((row, i) => row[i])), new T[x.Length])
                    : Exponential ? new ExponentialCoupling<T>(matrix) : new BilinearCoupling<T>(matrix)),
            [.. x, .. y],
            Separable || y.Length == 0 ? null : matrix);
    }

    private static double[] Times(double factor, double[] values) => [.. values.Select(value => factor * value)];

    private static double Dot(double[] left, double[] right) => left.Zip(right, (a, b) => a * b).Sum();

    private static T[] As<T>(IEnumerable<double> values)
        where T : unmanaged, IFloatingPointIeee754<T> => [.. values.Select(T.CreateTruncating)];

    private double[] Clamp(double[] values) => ProxOnly ? values : [.. values.Select(value => Math.Clamp(value, -Bound, Bound))];

    private LinearOperator<T> Matrix<T>(double[][] rows, int columns)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var dense = new DenseMatrix<T>(rows.Length, columns, As<T>(rows.SelectMany(row => row)));
        return Storage == Storage.Dense ? dense : Storage == Storage.Sparse ? CsrMatrix.FromDense(dense.AsSpan2D()) : new HiddenMatrix<T>(dense);
    }

    /// <summary>A player whose costs cancel <paramref name="gradient"/>, the pull of the other, at the clamped point.</summary>
    private Player<T> Side<T>(Inputs any, string name, Axis length, int[] sizes, Rule[] rules, double[] unclamped, double[] gradient)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double[] point = Clamp(unclamped);
        Constraint<T>[] constraints = [.. rules.Select((rule, k) => Constrain<T>(any, $"{name} rule {k}", length, rule, point, gradient))];
        double[][] factor = [.. any.Rows($"{name} factor", s_entries, length, 3).Select(row => Times(ProxOnly ? 0 : 1, row))];
        double[][] hessian = [.. factor.Select((left, i) => factor.Select((right, j) => Dot(left, right) + (i == j ? 1 : 0)).ToArray())];
        T[] linear = As<T>(point.Select((v, i) => -(gradient[i] + Dot(hessian[i], point) + (unclamped[i] - v) + (Exponential ? Math.Exp(v) : 0))));
        int Start(int block) => Math.Min(point.Length, sizes[..block].Sum());
        return new(sizes.Select((_, block) => Block(Start(block + 1) - Start(block), Start(block))))
        {
            Smooth = ProxOnly || point.Length == 0 ? null : new QuadraticFunction<T>(Matrix<T>(hessian, point.Length), linear),
            Constraints = constraints,
        };

        ProxFunction<T> Block(int size, int start) => ProxOnly
            ? Prox.AddLinear(Prox.SquaredL2(size, T.One), linear.AsSpan(start, size))
            : Prox.Box(size, T.CreateTruncating(-Bound), T.CreateTruncating(Bound));
    }

    /// <summary>Splits a random vector into the part in the constraint's set and a multiplier normal to it there.</summary>
    private Constraint<T> Constrain<T>(Inputs any, string name, Axis length, Rule rule, double[] point, double[] gradient)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        const double radius = 0.5;
        double[][] rows = any.Rows(name, s_entries.Generic, RowsEach, length);
        double[] drawn = any.Vector($"{name} split", s_entries, RowsEach);
        double[] inside = [.. drawn.Select(value => rule switch
        {
            Rule.Equal => 0,
            Rule.AtMost => Math.Min(value, 0),
            Rule.AtLeast => Math.Max(value, 0),
            _ => value * Math.Min(1, radius / Math.Sqrt(Dot(drawn, drawn))),
        })];
        for (int j = 0; j < point.Length; j++)
        {
            gradient[j] += rows.Select((row, i) => row[j] * (drawn[i] - inside[i])).Sum();
        }

        double[] scales = rule == Rule.InBall ? [1, 1] : [RowSpread, 1 / RowSpread];
        LinearOperator<T> matrix = Matrix<T>([.. rows.Select((row, i) => row.Select(entry => entry * scales[i]).ToArray())], point.Length);
        T[] targets = As<T>(rows.Select((row, i) => (Dot(row, point) - inside[i]) * scales[i]));
        return rule switch
        {
            Rule.Equal => Constraint.Equal(matrix, targets),
            Rule.AtMost => Constraint.LessOrEqual(matrix, targets),
            Rule.AtLeast => Constraint.GreaterOrEqual(matrix, targets),
            _ => Constraint.InSet(matrix, targets, Prox.L2Ball(RowsEach, T.CreateTruncating(radius))),
        };
    }
}

/// <summary>A problem with its solution (x, y) and the matrix that its coupling multiplies by, if any.</summary>
internal sealed record Planted<T>(SaddleProblem<T> Problem, double[] Solution, LinearOperator<T> Matrix)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Solves, and asserts a certified point within a hundred times the tolerance of the solution.</summary>
    public SolveResult AssertSolved(SolverOptions options)
    {
        using SaddleSolver<T> solver = Problem.CreateSolver(options);
        SolveResult result = solver.Solve();
        Assert.True(result.Status == SolveStatus.Optimal, $"{solver.Method}: {result}");
        Assert.InRange(DistanceOf(solver), 0, 100 * options.Tolerance);
        return result;
    }

    public double DistanceOf(SaddleSolver<T> solver) =>
        ((T[])[.. solver.X, .. solver.Y]).Zip(Solution, (found, planted) => Math.Abs(double.CreateTruncating(found) - planted)).Max();
}

internal enum Rule
{
    Equal,
    AtMost,
    AtLeast,
    InBall,
}

internal enum Storage
{
    Dense,
    Sparse,
    Hidden,
}
