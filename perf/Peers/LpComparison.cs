using HpcSaddle.Formats;
using HpcSaddle.Solvers;

namespace HpcSaddle.Peers;

/// <summary>Whole solves of LP files against PDLP at the same tolerance, and against GLOP, which gives the exact objective.</summary>
internal sealed class LpComparison : Comparison
{
    public override string Name => "lp";

    public override string Usage => "FILE... [--time-limit 3] [--threads 1] [--tol 1e-6] [--glop-limit SECONDS] [--plot FILE.svg]: against PDLP and GLOP";

    public override void Run(Arguments arguments, Report report)
    {
        double limit = arguments.Number("time-limit", 3), tolerance = arguments.Number("tol", 1e-6), glopLimit = arguments.Number("glop-limit", limit);
        var options = new SolverOptions { Tolerance = tolerance, Threads = (int)arguments.Number("threads", 1), TimeLimit = TimeSpan.FromSeconds(limit) };
        List<(Outcome Ours, Outcome Pdlp, Outcome Glop)> runs = [];
        foreach (string file in arguments.Files)
        {
            LinearProgram<double> program = MpsReader.Read(file).LinearPart;
            Outcome ours = Ours.Steady(() => Ours.Solve(() => program.CreateSolver(options)));
            Outcome pdlp = Ours.Steady(() => OrTools.Pdlp(program, tolerance, limit, options.Threads));
            Outcome glop = glopLimit > 0 ? Ours.Steady(() => OrTools.Glop(program, glopLimit)) : new(false, 0, double.NaN, 0);
            runs.Add((ours, pdlp, glop));
            double exact = glop.Solved ? glop.Objective : pdlp.Objective;
            report.Row(
                Path.GetFileName(file),
                ("seconds", Seconds(ours)),
                ("pdlp_seconds", Seconds(pdlp)),
                ("glop_seconds", Seconds(glop)),
                ("iterations", ours.Iterations),
                ("pdlp_iterations", pdlp.Iterations),
                ("deviation", Deviation(ours, exact)),
                ("pdlp_deviation", glop.Solved ? Deviation(pdlp, exact) : double.NaN));
        }

        report.Summary("files", runs.Count);
        report.Summary("solved", runs.Count(run => run.Ours.Solved));
        report.Summary("pdlp_solved", runs.Count(run => run.Pdlp.Solved));
        report.Summary("glop_solved", runs.Count(run => run.Glop.Solved));
        report.Summary("solved_by_pdlp_alone", runs.Count(run => run.Pdlp.Solved && !run.Ours.Solved));
        report.Summary("geomean_speedup", Speedup(runs.Select(run => (run.Ours, run.Pdlp))));
        report.Summary("geomean_speedup_over_glop", Speedup(runs.Select(run => (run.Ours, run.Glop))));
        if (arguments.Text("plot") is { } path)
        {
            PerformanceProfile.Write(path, ["HpcSaddle", "PDLP", "GLOP"], [.. runs.Select(run => new[] { Seconds(run.Ours), Seconds(run.Pdlp), Seconds(run.Glop) })]);
        }
    }

    private static double Seconds(Outcome outcome) => outcome.Solved ? outcome.Seconds : double.PositiveInfinity;

    private static double Deviation(Outcome outcome, double exact) => outcome.Solved ? Math.Abs(outcome.Objective - exact) / (1 + Math.Abs(exact)) : double.NaN;

    private static double Speedup(IEnumerable<(Outcome Ours, Outcome Peer)> pairs) =>
        Report.GeometricMean(pairs.Where(pair => pair.Ours.Solved && pair.Peer.Solved).Select(pair => pair.Peer.Seconds / pair.Ours.Seconds));
}
