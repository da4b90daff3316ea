using System.Globalization;
using HpcSaddle.Formats;
using HpcSaddle.Solvers;

namespace HpcSaddle.Peers;

/// <summary>
/// The time to an objective within the tolerance of the optimum. Ours covers creating the solver and proving the gap.
/// LIBLINEAR is told the optimum: it runs its fastest solver at the loosest setting that happens to get there.
/// </summary>
internal sealed class LearningComparison : Comparison
{
    public override string Name => "learning";

    public override string Usage => "LIBSVM files: SVM and logistic regression against LIBLINEAR [--tol 1e-6] [--lambdas 0.001,0.1]; "
        + "or our methods against each other [--methods coordinate,newton,pdhg] [--time-limit 10]";

    public override void Run(Arguments arguments, Report report)
    {
        var options = new SolverOptions { Tolerance = arguments.Number("tol", 1e-6), TimeLimit = TimeSpan.FromSeconds(arguments.Number("time-limit", 10)) };
        double[] lambdas = [.. (arguments.Text("lambdas") ?? "0.001,0.1").Split(',').Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
        Method[]? methods = arguments.Text("methods")?.Split(',').Select(Method.FromName).ToArray();
        List<(string Name, double Value)> figures = [];
        foreach (string path in arguments.Files)
        {
            LibSvmFile data = LibSvmReader.Read(path);
            bool twoClasses = data.Labels.ToArray().Distinct().Count() == 2;
            foreach (LearningTask task in Enum.GetValues<LearningTask>())
            {
                bool classifier = task is LearningTask.Svm or LearningTask.Logistic;
                foreach (double lambda in (classifier ? twoClasses : methods is not null) ? lambdas : [])
                {
                    var model = new LearningModel<double>(task, data.Features, data.Labels, lambda);
                    string name = $"{Path.GetFileName(path).Split('.')[0]} {Title(task)} {lambda}";
                    figures.AddRange(methods is null ? [AgainstPeer(name, data, model, options, report)] : AgainstEachOther(name, model, methods, options, report));
                }
            }
        }

        foreach (IGrouping<string, double> figure in figures.GroupBy(figure => figure.Name, figure => figure.Value))
        {
            report.Summary(figure.Key, Report.GeometricMean(figure));
        }
    }

    private static string Title(LearningTask task) => task.ToString().ToLowerInvariant();

    private static (SolveResult Result, double[] Weights) Fit(LearningModel<double> model, SolverOptions options)
    {
        using LearningSolver<double> solver = model.CreateSolver(options);
        return (solver.Solve(), [.. solver.Weights]);
    }

    private static (string, double) AgainstPeer(string name, LibSvmFile data, LearningModel<double> model, SolverOptions options, Report report)
    {
        using var peer = new LearningPeer(data);
        double optimum = peer.Objective(model.Task, model.Lambda, Fit(model, options with { Tolerance = options.Tolerance / 1000 }).Weights);
        double Excess(double[] weights) => peer.Objective(model.Task, model.Lambda, weights) - optimum;

        (SolveResult result, double[] ours) = Fit(model, options);
        if (result.Status != SolveStatus.Optimal || Excess(ours) > options.Tolerance)
        {
            throw new InvalidOperationException($"{name}: our fit ended as {result.Status}, {Excess(ours):G2} above the optimum.");
        }

        // A solver that no setting brings to the target is timed at its tightest, which understates its time.
        var settings = LearningPeer.Solvers(model.Task).Select(solver =>
        {
            double setting = 8, excess;
            while ((excess = Excess(peer.Train(solver, model.Lambda, setting))) > options.Tolerance && setting > 1e-8)
            {
                setting /= 2;
            }

            return (Solver: solver, Setting: setting, Excess: excess);
        }).ToArray();
        double[] seconds = Timing.Best([() => Fit(model, options), .. settings.Select(s => (Action)(() => peer.Train(s.Solver, model.Lambda, s.Setting)))]);
        (var best, double theirs) = settings.Zip(seconds[1..]).MinBy(pair => (pair.First.Excess > options.Tolerance, pair.Second));
        report.Row(
            name, ("ours_ms", 1000 * seconds[0]), ("liblinear_ms", 1000 * theirs), ("ratio", seconds[0] / theirs),
            ("liblinear_flags", $"-s {best.Solver} -e {best.Setting:G2}"), ("our_excess", Excess(ours)), ("their_excess", best.Excess));
        return ($"{Title(model.Task)}_time_ratio", seconds[0] / theirs);
    }

    private static IEnumerable<(string, double)> AgainstEachOther(string name, LearningModel<double> model, Method[] methods, SolverOptions options, Report report)
    {
        double[] milliseconds = [.. methods.Select(method => Milliseconds(model, options with { Method = method }))];
        report.Row(name, [.. methods.Zip(milliseconds, (method, time) => ($"{method}_ms", (object)time))]);
        return methods.Zip(milliseconds, (method, time) => ($"{Title(model.Task)}_{method}_ms", time)).Where(figure => !double.IsNaN(figure.time));
    }

    /// <summary>NaN for a method that does not fit, and the time limit for one that runs out of it.</summary>
    private static double Milliseconds(LearningModel<double> model, SolverOptions options)
    {
        try
        {
            SolveResult first = Fit(model, options).Result;
            return first.Status != SolveStatus.Optimal ? options.TimeLimit.TotalMilliseconds
                : Math.Min(first.Elapsed.TotalMilliseconds, Fit(model, options).Result.Elapsed.TotalMilliseconds);
        }
        catch (ArgumentException exception) when (exception.ParamName == "method")
        {
            return double.NaN;
        }
    }
}
