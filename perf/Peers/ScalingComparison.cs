using HpcSaddle.Kernels;
using HpcSaddle.Solvers;
using HpcSaddle.Sparse;

namespace HpcSaddle.Peers;

/// <summary>The library against the machine and against itself: bandwidth, threads, precision, size, and cancellation.</summary>
internal sealed class ScalingComparison : Comparison
{
    private const int PerRow = 10, Band = 2000;

    public override string Name => "scaling";

    public override string Usage => "[FILE...] [--millions 50]: bandwidth, threads, float, memory and cancellation on generated LPs; threads on the files";

    public override void Run(Arguments arguments, Report report)
    {
        foreach (string file in arguments.Files)
        {
            WholeSolves(Path.GetFileName(file), Formats.MpsReader.Read(file).LinearPart, report);
        }

        if (arguments.Files.Count > 0)
        {
            return;
        }

        int largest = (int)(1e6 * arguments.Number("millions", 50));
        Cancellation(Math.Min(largest, 1_000_000), report);
        Cancellation(Math.Min(largest, 5_000_000), report);
        Bandwidth(largest, report);
        foreach (int entries in ((int[])[20_000, 100_000, 600_000, 5_000_000, 15_000_000, 50_000_000]).Where(entries => entries <= largest))
        {
            Iterations(entries, report);
        }
    }

    /// <summary>Equality rows and no bounds, so that the working set stays whole and every iteration costs the same.</summary>
    private static LinearProgram<T> Program<T>(int entries)
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
    {
        int size = entries / PerRow;
        CsrMatrix<T> matrix = Generate.Banded<T>(size, size, PerRow, Math.Min(Band, size));
        T[] point = [.. Generate.Normal(size, new(1)).Select(T.CreateTruncating)], rows = new T[size], costs = new T[size];
        matrix.Multiply(point, rows);
        matrix.MultiplyTransposed(point, costs);
        return new(costs, matrix, rows, rows, [.. Enumerable.Repeat(T.NegativeInfinity, size)], [.. Enumerable.Repeat(T.PositiveInfinity, size)]);
    }

    private static void Bandwidth(int entries, Report report)
    {
        int size = entries / PerRow;
        var matrix = new PackedMatrix<double>(Generate.Banded<double>(size, size, PerRow, Band));
        double[] x = Generate.Uniform(size, new(1)), y = new double[size], stream = Generate.Uniform(entries, new(2));
        using var team = new WorkerTeam(2);
        double[] seconds = Timing.Best(() => Reduction.Sum<double>(stream), () => matrix.Multiply(x, y), () => matrix.Multiply(x, y, team));

        // What any layout with 32-bit indices must move: values, indices, x and y.
        double read = 8e-9 * entries / seconds[0], product = 1e-9 * ((12.0 * entries) + (16.0 * size)) / seconds[1];
        report.Row($"product, {entries} nonzeros", ("read_gb_s", read), ("product_gb_s", product), ("share", product / read), ("two_threads", seconds[1] / seconds[2]));
    }

    private static void Iterations(int entries, Report report)
    {
        LinearProgram<double> program = Program<double>(entries);
        var options = new SolverOptions { Tolerance = 1e-15 };
        long before = GC.GetTotalMemory(forceFullCollection: true);
        using ProgramSolver<double> one = program.CreateSolver(options);
        double bytes = GC.GetTotalMemory(forceFullCollection: true) - before, allowed = (40.0 * entries) + (200.0 * 2 * program.Matrix.Rows);
        using ProgramSolver<double> two = program.CreateSolver(options with { Threads = 2 });
        using ProgramSolver<float> narrow = Program<float>(entries).CreateSolver(new() { Tolerance = 1e-7 });
        var packed = new PackedMatrix<double>(program.Matrix);
        double[] x = [.. program.Costs], y = new double[x.Length], back = new double[x.Length];

        double products = Timing.Best(() =>
        {
            packed.Multiply(x, y);
            packed.MultiplyTransposed(y, back);
        })[0];
        double single = PerIteration(one), paired = PerIteration(two), inFloat = PerIteration(narrow);
        report.Row(
            $"iteration, {entries} nonzeros",
            ("ns_per_nonzero", 1e9 * single / entries),
            ("over_products", single / products),
            ("with_checks", entries <= 5_000_000 ? WithChecks(one) / products : double.NaN),
            ("two_threads", single / paired),
            ("float", single / inFloat),
            ("bytes_per_nonzero", bytes / entries),
            ("of_allowance", bytes / allowed));
    }

    /// <summary>
    /// The first checks come every 16 iterations. A call of 14 between two of them, less a call of 1, leaves 13 iterations
    /// without the certificate that ends every call.
    /// </summary>
    private static double PerIteration<T>(Solver<T> solver)
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
    {
        double one = double.PositiveInfinity, fourteen = double.PositiveInfinity;
        solver.Advance(16);
        while (solver.Result.Status == SolveStatus.IterationLimit && solver.Result.Iterations < (fourteen < 0.05 ? 480 : 80))
        {
            one = Math.Min(one, Timing.Seconds(() => solver.Advance(1)));
            fourteen = Math.Min(fourteen, Timing.Seconds(() => solver.Advance(14)));
            solver.Advance(1);
        }

        return (fourteen - one) / 13;
    }

    /// <summary>The next thousand iterations, with their checks, certificates and restarts.</summary>
    private static double WithChecks(Solver<double> solver)
    {
        long start = solver.Result.Iterations;
        return Timing.Seconds(() => solver.Advance(1000)) / (solver.Result.Iterations - start);
    }

    private static void WholeSolves(string name, LinearProgram<double> program, Report report)
    {
        double[] best = [double.PositiveInfinity, double.PositiveInfinity];
        for (int round = 0; round < 2 * (best[0] < 0.1 ? 15 : 3); round++)
        {
            var options = new SolverOptions { Threads = 1 + (round % 2), MaxIterations = 50_000 };
            best[round % 2] = Math.Min(best[round % 2], Ours.Solve(() => program.CreateSolver(options)).Seconds);
        }

        report.Row(name, ("nonzeros", program.Matrix.EntryCount), ("seconds", best[0]), ("two_threads", best[0] / best[1]));
    }

    /// <summary>The wait after cancelling at moments spread over set-up and the first restarts.</summary>
    private static void Cancellation(int entries, Report report)
    {
        LinearProgram<double> program = Program<double>(entries);
        double span = Ours.Solve(() => program.CreateSolver(new() { MaxIterations = 100 })).Seconds;
        List<double> waits = [];
        for (int moment = 0; moment < 20; moment++)
        {
            using var source = new CancellationTokenSource();
            var solving = new Thread(() =>
            {
                try
                {
                    using ProgramSolver<double> solver = program.CreateSolver(null, source.Token);
                    solver.Solve(source.Token);
                }
                catch (OperationCanceledException)
                {
                }
            });
            GC.Collect();
            solving.Start();
            Thread.Sleep(TimeSpan.FromSeconds(span * moment * moment / 400));
            source.Cancel();
            waits.Add(1e3 * Timing.Seconds(solving.Join));
        }

        report.Row($"cancel, {entries} nonzeros", ("median_wait_ms", waits.Order().ElementAt(waits.Count / 2)), ("longest_wait_ms", waits.Max()));
    }
}
