using HpcSaddle.Solvers;
using HpcSaddle.Sparse;

namespace HpcSaddle.Peers;

/// <summary>Random games to 1e-6 on one thread, against the fastest of GLOP's settings on the game's LP.</summary>
internal sealed class GameComparison : Comparison
{
    public override string Name => "games";

    public override string Usage => "[--size N] [--glop-limit 60]: random dense games against GLOP, a sparse game, and warm re-solves";

    public override void Run(Arguments arguments, Report report)
    {
        double limit = arguments.Number("glop-limit", 60);
        int only = (int)arguments.Number("size", 0);
        foreach (int size in only > 0 ? [only] : (int[])[10, 100, 1000, 4000])
        {
            Dense("uniform", Generate.Uniform, size, limit, report);
            Dense("normal", Generate.Normal, size, limit, report);
        }

        if (only == 0)
        {
            var sparse = new MatrixGame<double>(Generate.Banded<double>(100_000, 100_000, perRow: 10, band: 100_000));
            Compare("sparse 100000, 10 a row", [sparse], limit, report);
        }

        if (only is 0 or 100)
        {
            Warm(report);
        }
    }

    private static void Dense(string name, Func<int, Random, double[]> draw, int size, double limit, Report report)
    {
        var random = new Random(size);
        int count = size <= 10 ? 501 : size <= 100 ? 21 : size <= 1000 ? 3 : 1;
        Compare($"{name} {size} x {size}", [.. Enumerable.Range(0, count).Select(_ => new MatrixGame<double>(new DenseMatrix<double>(size, size, draw(size * size, random))))], limit, report);
    }

    private static void Compare(string name, MatrixGame<double>[] games, double limit, Report report)
    {
        Outcome[] ours = [.. games.Select(game => Ours.Steady(() => Ours.Solve(() => game.CreateSolver(new() { TimeLimit = TimeSpan.FromSeconds(60) }))))];
        LinearProgram<double>[] programs = [.. games.Select(AsProgram)];
        double glop = double.PositiveInfinity;

        // Beyond 1000 strategies the default runs out of time, and trying each setting would take minutes.
        foreach (string settings in games[0].Payoffs.Rows > 1000 ? OrTools.GlopSettings[..1] : OrTools.GlopSettings)
        {
            Outcome[] theirs = [.. programs.Select(program => Ours.Steady(() => OrTools.Glop(program, Math.Min(limit, Math.Max(1, 1.3 * glop)), settings)))];
            if (ours.Zip(theirs).Any(pair => pair.First.Solved && Math.Abs(pair.First.Objective - pair.Second.Objective) > 1e-5))
            {
                throw new InvalidOperationException($"The values of {name} disagree.");
            }

            glop = Math.Min(glop, Median(theirs.Select(outcome => outcome.Solved ? outcome.Seconds : double.PositiveInfinity)));
        }

        double seconds = Median(ours.Select(outcome => outcome.Solved ? outcome.Seconds : double.PositiveInfinity));
        report.Row(name, ("solved", $"{ours.Count(outcome => outcome.Solved)} of {ours.Length}"), ("seconds", seconds), ("iterations", Median(ours.Select(outcome => (double)outcome.Iterations))), ("glop_seconds", glop), ("speedup", glop / seconds));
    }

    /// <summary>Every payoff moves by up to 0.1%. Both runs reuse a solver and include taking in the new payoffs.</summary>
    private static void Warm(Report report)
    {
        const int Size = 100;
        var random = new Random(1);
        List<double> warm = [], cold = [];
        for (int round = 0; round < 101; round++)
        {
            double[] before = Generate.Uniform(Size * Size, random), after = [.. before.Select(payoff => payoff * (1 + (0.001 * ((2 * random.NextDouble()) - 1))))];
            using MatrixGameSolver<double> solver = new MatrixGame<double>(new DenseMatrix<double>(Size, Size, before)).CreateSolver();
            solver.Solve();
            warm.Add(Timing.Seconds(Resolve));
            solver.Reset();
            cold.Add(Timing.Seconds(Resolve));

            void Resolve()
            {
                solver.UpdatePayoffs(after);
                _ = solver.Solve().Status == SolveStatus.Optimal ? 0 : throw new InvalidOperationException("A re-solve failed.");
            }
        }

        report.Row("re-solve 100 x 100", ("warm_seconds", Median(warm)), ("cold_seconds", Median(cold)), ("speedup", Median(cold) / Median(warm)));
    }

    private static double Median(IEnumerable<double> values) => values.Order().ToArray() is var sorted ? sorted[sorted.Length / 2] : 0;

    /// <summary>Minimise v subject to Ax &lt;= v, sum x = 1 and x &gt;= 0.</summary>
    private static LinearProgram<double> AsProgram(MatrixGame<double> game)
    {
        CsrMatrix<double> payoffs = game.Payoffs as CsrMatrix<double> ?? CsrMatrix.FromDense(((DenseMatrix<double>)game.Payoffs).AsSpan2D());
        (int m, int n) = (payoffs.Rows, payoffs.Columns);
        IEnumerable<int> entryRows = Enumerable.Range(0, m).SelectMany(row => Enumerable.Repeat(row, payoffs.RowStarts[row + 1] - payoffs.RowStarts[row]));
        CsrMatrix<double> matrix = CsrMatrix.FromTriplets<double>(
            m + 1,
            n + 1,
            [.. entryRows, .. Enumerable.Range(0, m), .. Enumerable.Repeat(m, n)],
            [.. payoffs.ColumnIndices, .. Enumerable.Repeat(n, m), .. Enumerable.Range(0, n)],
            [.. payoffs.Values, .. Enumerable.Repeat(-1.0, m), .. Enumerable.Repeat(1.0, n)]);
        return new(
            [.. new double[n], 1],
            matrix,
            [.. Enumerable.Repeat(double.NegativeInfinity, m), 1],
            [.. new double[m], 1],
            [.. new double[n], double.NegativeInfinity],
            [.. Enumerable.Repeat(double.PositiveInfinity, n + 1)]);
    }
}
