using HpcSaddle.Modeling.Tests;
using HpcSaddle.Solvers;
using HpcSaddle.Solvers.Tests.Applications;
using HpcSaddle.Sparse;

namespace HpcSaddle.Peers;

/// <summary>
/// Each application as a model, against the fastest of its statements on the lower API, under the same test. Both times are of
/// creating the solver and solving, so the model's includes checking and lowering it.
/// </summary>
internal sealed class ApplicationComparison : Comparison
{
    private static readonly SolverOptions s_options = new() { Test = OptimalityTest.UnitFree, TimeLimit = TimeSpan.FromSeconds(10) };

    public override string Name => "applications";

    public override string Usage => "--data FOLDER [--only PREFIX]: models against the best statement on the lower API";

    public override void Run(Arguments arguments, Report report)
    {
        string folder = arguments.Text("data") ?? throw new ArgumentException("--data must name the folder of the applications.");
        string only = arguments.Text("only") ?? "";
        List<double> ratios = [];
        foreach (string name in Statements.Names.Where(name => only.Split(',').Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal))))
        {
            Model model = Statements.Build(folder, name);
            double reference = Catalogue.Build(folder, name, Units.Plain).Objective;
            Func<SolveResult>[] rivals = [() => Solve(model, s_options with { Tolerance = Statements.Tolerance(name) }), .. Lower(folder, name)];
            var results = new SolveResult[rivals.Length];
            double[] seconds = Timing.Best([.. rivals.Select((rival, k) => (Action)(() => results[k] = rival()))]);
            seconds = [.. seconds.Select((time, k) => results[k].Status == SolveStatus.Optimal && Math.Abs((results[k].Objective / reference) - 1) < 1e-5 ? time : double.PositiveInfinity)];
            int best = Array.IndexOf(seconds, seconds[1..].Min(), 1);
            Add(name, seconds[0], seconds[best], ("iterations", results[0].Iterations), ("lower iterations", results[best].Iterations), ("lowering ms", 1e3 * Timing.Best(() => model.Explain())[0]));
        }

        if ("mpc".StartsWith(only, StringComparison.Ordinal))
        {
            double[][] steps = [.. Enumerable.Range(0, 7).Select(_ => (double[])[Control(folder), Mpc.Run(Path.Combine(folder, "mpc.json.gz"))[0]])];
            Add("mpc, a step", steps.Min(pair => pair[0]), steps.Min(pair => pair[1]));
        }

        report.Summary("mean ratio", Report.GeometricMean(ratios));
        report.Summary("largest ratio", ratios.Max());

        void Add(string name, double model, double lower, params (string, object)[] more)
        {
            ratios.Add(model / lower);
            report.Row(name, [("model ms", 1e3 * model), ("lower ms", 1e3 * lower), ("ratio", ratios[^1]), .. more]);
        }
    }

    private static SolveResult Solve(Model model, SolverOptions options)
    {
        using ModelSolver solver = model.CreateSolver(options);
        return solver.Solve();
    }

    private static Func<SolveResult> Solve(Func<Solver<double>> create) => () =>
    {
        using Solver<double> solver = create();
        return solver.Solve();
    };

    private static IEnumerable<Func<SolveResult>> Lower(string folder, string name)
    {
        string[] others = name switch
        {
            "diabetes bilinear" => ["diabetes cone"],
            "dispatch bilinear" => ["dispatch separable"],
            _ when name.StartsWith("dro", StringComparison.Ordinal) && !name.Contains("group") => [$"{name} ready"],
            _ when name.StartsWith("qre", StringComparison.Ordinal) || name.StartsWith("kelly", StringComparison.Ordinal) => [$"{name} smooth"],
            _ => [],
        };
        SaddleProblem<double>[] problems = [.. others.Prepend(name).Select(each => Catalogue.Build(folder, each, Units.Plain).Problem)];
        LinearProgram<double>? program = name == "ot" ? TransportProgram(problems[0]) : name.Contains("lad") ? DeviationProgram(problems[0]) : null;
        return [.. problems.Select(problem => Solve(() => problem.CreateSolver(s_options))), .. program is null ? [] : (Func<SolveResult>[])[Solve(() => program.CreateSolver(s_options))]];
    }

    private static LinearProgram<double> TransportProgram(SaddleProblem<double> problem)
    {
        Constraint<double> sums = problem.Minimizer.Constraints[0];
        return new(((TiltedFunction<double>)problem.Minimizer.Blocks[0]).Linear, (CsrMatrix<double>)sums.Matrix, sums.RightHandSide, sums.RightHandSide);
    }

    /// <summary>Ax - over + under = b, at the cost of over + under.</summary>
    private static LinearProgram<double> DeviationProgram(SaddleProblem<double> problem)
    {
        var a = (DenseMatrix<double>)((BilinearCoupling<double>)problem.Coupling).Matrix;
        ReadOnlySpan<double> b = ((TiltedFunction<double>)problem.Maximizer.Blocks[0]).Linear;
        (int m, int n) = (a.Rows, a.Columns);
        CsrMatrix<double> matrix = CsrMatrix.FromTriplets(m, n + (2 * m), Enumerable.Range(0, m).SelectMany(
            i => Enumerable.Range(0, n).Select(j => (i, j, a[i, j])).Append((i, n + i, -1)).Append((i, n + m + i, 1))));
        double[] Each(double first, double rest) => [.. Enumerable.Repeat(first, n), .. Enumerable.Repeat(rest, 2 * m)];
        return new(Each(0, 1), matrix, b, b, Each(double.NegativeInfinity, 0), Each(double.PositiveInfinity, double.PositiveInfinity));
    }

    private static double Control(string folder)
    {
        var file = new ApplicationFile(folder, "mpc");
        double[][] starts = file.Rows("x0"), goals = file.Rows("goal");
        using ModelSolver solver = Statements.Mpc(file, out Parameter now, out Parameter goal).CreateSolver();
        bool isRight = Step(0);
        double seconds = Timing.Seconds(() => isRight &= Enumerable.Range(1, starts.Length - 1).All(Step));
        return isRight ? seconds / (starts.Length - 1) : double.PositiveInfinity;

        bool Step(int step)
        {
            solver.Update(now, starts[step]);
            solver.Update(goal, goals[step]);
            return solver.Solve().Status == SolveStatus.Optimal;
        }
    }
}
