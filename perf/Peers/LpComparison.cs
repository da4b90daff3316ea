using HpcSaddle.Formats;
using HpcSaddle.Solvers;

namespace HpcSaddle.Peers;

/// <summary>Whole solves of LP files against HiGHS, against PDLP at the same tolerance, and against GLOP.</summary>
internal sealed class LpComparison : Comparison
{
    public override string Name => "lp";

    public override string Usage =>
        "FILE... [--time-limit 3] [--threads 1] [--tol 1e-6] [--peers highs,pdlp,glop] [--plot FILE.svg]: against HiGHS, PDLP and GLOP";

    public override void Run(Arguments arguments, Report report)
    {
        double limit = arguments.Number("time-limit", 3), tolerance = arguments.Number("tol", 1e-6);
        var options = new SolverOptions { Tolerance = tolerance, Threads = (int)arguments.Number("threads", 1), TimeLimit = TimeSpan.FromSeconds(limit) };
        string[] peers = (arguments.Text("peers") ?? "highs,pdlp,glop").Split(',');
        List<Outcome[]> runs = [];
        foreach (string file in arguments.Files)
        {
            LinearProgram<double> program = MpsReader.Read(file).LinearPart;
            Outcome ours = Ours.Steady(() => Ours.Solve(() => program.CreateSolver(options)));
            Outcome[] others = [.. peers.Select(peer => Ours.Steady(() => peer switch
            {
                "highs" => Highs.Best(program, limit),
                "pdlp" => OrTools.Pdlp(program, tolerance, limit, options.Threads),
                "glop" => OrTools.Glop(program, limit),
                _ => throw new ArgumentException($"There is no peer '{peer}'."),
            }))];
            runs.Add([ours, .. others]);
            report.Row(
                Path.GetFileName(file),
                [
                    ("seconds", Seconds(ours)),
                    ("iterations", ours.Iterations),
                    .. peers.Zip(others, (peer, other) => ($"{peer}_seconds", (object)Seconds(other))),
                    .. peers.Zip(others, (peer, other) => ($"{peer}_deviation", (object)Deviation(ours, other))),
                ]);
        }

        report.Summary("files", runs.Count);
        report.Summary("solved", runs.Count(run => run[0].Solved));
        foreach ((int k, string peer) in peers.Index())
        {
            double[] speedups = [.. runs.Where(run => run[0].Solved && run[k + 1].Solved).Select(run => run[k + 1].Seconds / run[0].Seconds)];
            report.Summary($"{peer}_solved", runs.Count(run => run[k + 1].Solved));
            report.Summary($"geomean_speedup_over_{peer}", Report.GeometricMean(speedups));
            report.Summary($"least_speedup_over_{peer}", speedups.DefaultIfEmpty(double.NaN).Min());
        }

        if (arguments.Text("plot") is { } path)
        {
            string[] names = ["HpcSaddle", .. peers.Select(peer => peer == "highs" ? "HiGHS" : peer.ToUpperInvariant())];
            PerformanceProfile.Write(path, names, [.. runs.Select(run => run.Select(Seconds).ToArray())]);
        }
    }

    private static double Seconds(Outcome outcome) => outcome.Solved ? outcome.Seconds : double.PositiveInfinity;

    private static double Deviation(Outcome ours, Outcome peer) =>
        ours.Solved && peer.Solved ? Math.Abs(ours.Objective - peer.Objective) / (1 + Math.Abs(peer.Objective)) : double.NaN;
}
