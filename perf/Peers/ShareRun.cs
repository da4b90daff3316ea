using System.Diagnostics;
using System.Text.Json.Nodes;
using HpcSaddle.Distributed;
using HpcSaddle.Solvers;

namespace HpcSaddle.Peers;

/// <summary>PDHG on a <see cref="CoveringProgram"/> in processes of its own, so that their peak memory is the solve's alone.</summary>
internal sealed class ShareRun : Comparison
{
    public const string Alone = "none", SharedMemory = "vader", Tcp = "tcp";

    public override string Name => "share";

    public override string Usage => "--rows M --columns N --per-column K [--link none] [--tol T]: what `processes` and `cost` start";

    /// <summary>Runs it on this machine. A tolerance of 0 times an iteration, and any other a whole solve.</summary>
    public static Func<string, double> Start(CoveringProgram program, int count, string link, double tolerance = 0)
    {
        string launcher = "--allow-run-as-root --oversubscribe --bind-to none --mca oob_tcp_if_include lo --mca btl_tcp_if_include lo "
            + $"--mca pml ob1 --mca btl self,{link} -n {count}";
        string job = $"share --rows {program.Rows} --columns {program.Columns} --per-column {program.PerColumn} --link {link} --tol {tolerance} --json";
        string mpirun = File.Exists("/usr/bin/mpirun.openmpi") ? "mpirun.openmpi" : "mpirun";
        string[] own = ["dotnet", typeof(ShareRun).Assembly.Location, .. job.Split(' ')];
        string[] command = link == Alone ? own : [mpirun, .. launcher.Split(' '), .. own];

        // Open MPI gives each process a terminal, to which .NET would first write a control sequence.
        var start = new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = true, RedirectStandardError = true };
        start.Environment["TERM"] = "dumb";
        using Process process = Process.Start(start)!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string[] lines = process.StandardOutput.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        process.WaitForExit();
        JsonNode[] reports = process.ExitCode == 0 ? [.. lines.Select(line => JsonNode.Parse(line)!)] : throw new InvalidOperationException(errors.Result);
        return figure => reports.Max(report => (double)report[figure]!);
    }

    public override void Run(Arguments arguments, Report report)
    {
        var program = new CoveringProgram((int)arguments.Number("rows", 10), (int)arguments.Number("columns", 10), (int)arguments.Number("per-column", 1));
        double tolerance = arguments.Number("tol", 0);
        using MpiWorld? world = arguments.Text("link") == Alone ? null : MpiWorld.Join();
        LinearProgram<double> share = program.Share(world?.Rank ?? 0, world?.Count ?? 1);
        GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);

        // Without restarts the working set stays whole, and every iteration costs the same.
        var options = new SolverOptions { Method = new PdhgMethod(), Tolerance = tolerance > 0 ? tolerance : 1e-15, Restarts = tolerance > 0 };
        using ProgramSolver<double> solver = world is null ? share.CreateSolver(options) : share.CreateSolver(world, ProgramSplit.Columns, options);
        TimeSpan setUp = solver.Advance(1).Elapsed;
        if (tolerance > 0)
        {
            SolveResult result = solver.Solve();
            report.Summary("iterations", result.Status == SolveStatus.Optimal ? result.Iterations : throw new InvalidOperationException($"{result}"));
            report.Summary("objective", result.Objective);
            report.Summary("set_up", setUp.TotalSeconds);
            report.Summary("iteration", (result.Elapsed - setUp).TotalSeconds / (result.Iterations - 1));
        }
        else
        {
            report.Summary("iteration", Iteration(solver, rounds: (int)Math.Clamp(5e7 / (program.Entries + (10.0 * program.Rows)), 6, 300)));
        }

        report.Summary("peak", Process.GetCurrentProcess().PeakWorkingSet64);
    }

    /// <summary>The best call of several iterations less the best of one, which takes off the certificate that ends each.</summary>
    private static double Iteration(ProgramSolver<double> solver, int rounds)
    {
        const int Steps = 14;
        double many = double.PositiveInfinity, one = many;
        for (int round = 0; round < rounds; round++)
        {
            one = Math.Min(one, Seconds(1));
            many = Math.Min(many, Seconds(Steps + 1));
        }

        return double.IsFinite(many) ? (many - one) / Steps : throw new InvalidOperationException("The run ends too soon to be timed.");

        double Seconds(int steps)
        {
            double seconds = Timing.Seconds(() => solver.Advance(steps));
            if (solver.Result.Status == SolveStatus.IterationLimit)
            {
                return seconds;
            }

            // A tiny program gets solved on the way, and that call took fewer steps.
            solver.Reset();
            return double.PositiveInfinity;
        }
    }
}
