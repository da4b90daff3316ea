using System.Numerics;
using HpcSaddle.Solvers;
using HpcSaddle.Sparse;

namespace HpcSaddle.Distributed.Tests;

/// <summary>What a <see cref="BlockProblem{T}"/> has besides its blocks and a stored bilinear coupling.</summary>
[Flags]
public enum Extras
{
    None = 0,
    XConstraints = 1,
    YConstraints = 2,
    Constraints = XConstraints | YConstraints,

    /// <summary>A quadratic cost on each player's first block, so that only one process has any of a split player's.</summary>
    Quadratic = 4,

    /// <summary>A callback in its place.</summary>
    Smooth = 8,

    /// <summary>The coupling is a callback.</summary>
    Callback = 16,

    /// <summary>The coupling is a sum of scalar terms.</summary>
    Separable = 32,

    /// <summary>No operator shows its entries.</summary>
    MatrixFree = 64,

    /// <summary>The inequalities are also required the other way round, by a margin.</summary>
    Infeasible = 128,
}

/// <summary>A random problem in which each player has four unlike blocks. Any range of them makes a share.</summary>
internal sealed class BlockProblem<T>(SplitPlayers split, Extras extras, int seed = 1)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int Blocks = 4, Size = 5, Length = Blocks * Size;

    public bool SplitsX => split != SplitPlayers.Maximizer;

    public bool SplitsY => split != SplitPlayers.Minimizer;

    public SaddleProblem<T> Whole() => Share(0, Blocks);

    /// <summary>The solver of a process that has the blocks from its cut to the next.</summary>
    public SaddleSolver<T> Solver(Processes processes, int[] cuts, SolverOptions options = null) =>
        Share(cuts[processes.Rank], cuts[processes.Rank + 1])
            .CreateSolver(processes, (SplitsX ? Split.X : 0) | (SplitsY ? Split.Y : 0), options, default);

    public SaddleProblem<T> Share(int first, int end)
    {
        int[] x = Entries(SplitsX, first, end), y = Entries(SplitsY, first, end);
        LinearOperator<T> matrix = Matrix(y, x, (i, j) => split != SplitPlayers.Both || i / Size == j / Size ? Number(0, i, j) : 0);
        Coupling<T> coupling = extras.HasFlag(Extras.Callback) ? new Opaque(matrix)
            : extras.HasFlag(Extras.Separable) ? new ScalarQuadraticCoupling<T>(
                Vector(x, j => 1 + Number(1, j)), Vector(x, j => Number(2, j)), Vector(x, j => 1 + Number(3, j)))
            : new BilinearCoupling<T>(matrix);
        return new(Player(x, 10, extras.HasFlag(Extras.XConstraints)), Player(y, 20, extras.HasFlag(Extras.YConstraints)), coupling);
    }

    public static int[] Entries(bool isSplit, int first, int end) =>
        [.. isSplit ? Enumerable.Range(first * Size, (end - first) * Size) : Enumerable.Range(0, Length)];

    private static T Of(double value) => T.CreateTruncating(value);

    private static T[] Vector(int[] entries, Func<int, double> entry) => [.. entries.Select(entry).Select(Of)];

    /// <summary>In (-1, 1), and the same whichever process asks.</summary>
    private double Number(int topic, int i, int j = 0) => Math.Sin((seed * 7.3) + (topic * 131.7) + ((i + 1) * (j + 3) * 12.9898) + (j * j));

    private LinearOperator<T> Matrix(int[] rows, int[] columns, Func<int, int, double> entry)
    {
        CsrMatrix<T> stored = CsrMatrix.FromTriplets(
            rows.Length,
            columns.Length,
            from i in Enumerable.Range(0, rows.Length)
            from j in Enumerable.Range(0, columns.Length)
            where entry(rows[i], columns[j]) != 0
            select (i, j, Of(entry(rows[i], columns[j]))));
        return extras.HasFlag(Extras.MatrixFree) ? new Hidden(stored) : stored;
    }

    private Player<T> Player(int[] entries, int topic, bool isConstrained) => new(entries.Chunk(Size).Select(block => Block(block, topic)))
    {
        Smooth = !entries.Contains(0) ? null
            : extras.HasFlag(Extras.Smooth) ? new Quartic(entries.Length)
            : extras.HasFlag(Extras.Quadratic) ? new QuadraticFunction<T>(
                Matrix(entries, entries, (i, j) => i >= Size || j >= Size ? 0 : i == j ? 3 : 0.5),
                Vector(entries, j => j < Size ? Number(topic + 1, j) : 0))
            : null,
        Constraints = !isConstrained ? [] :
        [
            Constraint.Equal(Rows(entries, topic + 2, 3), Side(topic + 2, 3, 0)),
            Constraint.LessOrEqual(Rows(entries, topic + 3, 4), Side(topic + 3, 4, 0.1)),
            Constraint.InSet(Rows(entries, topic + 4, 2), Side(topic + 4, 2, 0.1), Prox.L2Ball(2, Of(0.3))),
            Constraint.GreaterOrEqual(Rows(entries, topic + 3, 2), Side(topic + 3, 2, extras.HasFlag(Extras.Infeasible) ? 1 : -1)),
        ],
    };

    private ProxFunction<T> Block(int[] entries, int topic) => (entries[0] / Size) switch
    {
        0 => Prox.Box(Size, -T.One, T.One),
        1 => Prox.Simplex<T>(Size),
        2 => Prox.Shift(Prox.SquaredL2(Size, Of(2)), Vector(entries, j => Number(topic, j))),
        _ => Prox.L2Ball(Size, T.One),
    };

    private LinearOperator<T> Rows(int[] entries, int topic, int count) =>
        Matrix([.. Enumerable.Range(0, count)], entries, (i, j) => Number(topic, i, j));

    /// <summary>The point with 1 / Size in every entry is feasible.</summary>
    private T[] Side(int topic, int count, double slack) =>
        Vector([.. Enumerable.Range(0, count)], i => slack + Enumerable.Range(0, Length).Sum(j => Number(topic, i, j) / Size));

    private sealed class Hidden(LinearOperator<T> inner) : LinearOperator<T>(inner.Rows, inner.Columns)
    {
        protected override void MultiplyCore(ReadOnlySpan<T> x, Span<T> y, Kernels.WorkerTeam team) => inner.Multiply(x, y);

        protected override void MultiplyTransposedCore(ReadOnlySpan<T> x, Span<T> y, Kernels.WorkerTeam team) => inner.MultiplyTransposed(x, y);
    }

    private sealed class Opaque(LinearOperator<T> matrix) : Coupling<T>(matrix.Columns, matrix.Rows)
    {
        private readonly BilinearCoupling<T> _inner = new(matrix);

        public override void GradientX(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient) => _inner.GradientX(x, y, gradient);

        public override void GradientY(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient) => _inner.GradientY(x, y, gradient);

        public override double Value(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> scratch) => _inner.Value(x, y, scratch);
    }

    /// <summary>The sum of (v - 1)^4 / 4 over the first block.</summary>
    private sealed class Quartic(int dimension) : SmoothFunction<T>(dimension)
    {
        public override void Gradient(ReadOnlySpan<T> point, Span<T> gradient)
        {
            gradient.Clear();
            for (int j = 0; j < Size; j++)
            {
                gradient[j] = (point[j] - T.One) * (point[j] - T.One) * (point[j] - T.One);
            }
        }

        public override double Value(ReadOnlySpan<T> point, Span<T> scratch)
        {
            double sum = 0;
            foreach (T entry in point[..Size])
            {
                sum += Math.Pow(double.CreateTruncating(entry) - 1, 4) / 4;
            }

            return sum;
        }
    }
}
