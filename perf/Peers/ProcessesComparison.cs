namespace HpcSaddle.Peers;

/// <summary>Two processes of one thread against PDHG in one, on a program of which each draws only its own columns.</summary>
internal sealed class ProcessesComparison : Comparison
{
    public override string Name => "processes";

    public override string Usage => "[--millions 20] [--tol 1e-4] [--link vader|tcp]: speed, memory and iterations of two MPI processes against one";

    public static CoveringProgram Program(double millions) => new((int)(2500 * millions), (int)(1e5 * millions), PerColumn: 10);

    public override void Run(Arguments arguments, Report report)
    {
        CoveringProgram program = Program(arguments.Number("millions", 20));
        double tolerance = arguments.Number("tol", 1e-4);
        Func<string, double> one = Solve("one process", 1, ShareRun.Alone), two = Solve("two processes", 2, arguments.Text("link") ?? ShareRun.SharedMemory);
        report.Summary("speed_up_per_iteration", one("iteration") / two("iteration"));
        report.Summary("share_of_memory", two("peak") / one("peak"));
        report.Summary("ratio_of_iterations", two("iterations") / one("iterations"));
        report.Summary("objectives_differ_by", Math.Abs((two("objective") / one("objective")) - 1));

        Func<string, double> Solve(string name, int count, string link)
        {
            Func<string, double> run = ShareRun.Start(program, count, link, tolerance);
            report.Row(
                name,
                ("iterations", (long)run("iterations")),
                ("set_up_s", run("set_up")),
                ("iteration_ms", 1e3 * run("iteration")),
                ("peak_mb", run("peak") / 1e6));
            return run;
        }
    }
}
