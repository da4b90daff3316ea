namespace HpcSaddle.Cli;

internal sealed class FitJob(Request request, LibSvmFile file, Processes? processes) : Job
{
    private readonly ClassLabels? _classes = ClassLabels.IfTwo(file.Labels, Side.Rows(file, processes).Spread);
    private readonly Side _samples = Side.Rows(file, processes);
    private LearningSolver<double> _solver = null!;

    private LearningTask Task => request.Model!.Value;

    private Section Weights =>
        new("weights", file.Features.Columns) { Heading = "Weights", Noun = "feature ", FirstNumber = file.FirstIndex };

    /// <summary>Saved for an SVM alone: the weights of any other model determine them.</summary>
    private Section Duals => new("dual_variables", file.Share?.Rows ?? file.Features.Rows);

    public override Answer Describe()
    {
        string name = Task == LearningTask.ElasticNet ? "elastic-net" : Task.ToString().ToLowerInvariant();
        string size = $"{PlainText.Count(Duals.Length, "sample")}, {PlainText.Count(Weights.Length, "feature")}";
        return new(request, ProblemKind.Learning, Invariant($"{name} with lambda {request.Lambda:g}, {size}"))
        {
            Meaning = "mean loss plus penalty",
        };
    }

    public override double[][] ReadStart(StartFile start)
    {
        double[] weights = start.Vectors(Weights)[0], intercept = start.Vector(new("intercept", 1));
        if (intercept is [not 0] && !request.Intercept)
        {
            throw start.Misfit("it has an intercept, so give --intercept");
        }

        // A fit to other samples is still a fair start, but its dual variables are not.
        return [weights, intercept, Task == LearningTask.Svm && start.Length(Duals) == Duals.Length ? start.Vector(Duals) : []];
    }

    public override Solver<double> CreateSolver(SolverOptions options, CancellationToken cancellation)
    {
        // Two distinct labels are classes for a regression too, so that 0/1, 1/2 and -1/1 files give the same fit.
        double[] labels = [.. file.Labels];
        labels = _classes is { Positive: var positive } ? Array.ConvertAll(labels, label => label == positive ? 1.0 : -1.0) : labels;
        var model = new LearningModel<double>(Task, file.Features, labels, request.Lambda!.Value, isShare: processes is not null)
        {
            FitIntercept = request.Intercept,
            L1Ratio = request.L1Ratio ?? 0.5,
        };
        return _solver = processes is null
            ? model.CreateSolver(options, cancellation)
            : model.CreateSolver(processes, options, cancellation);
    }

    public override void SetStart(double[][] parts) =>
        _solver.SetStart(parts[0], parts[1] is [double intercept] ? intercept : 0, _samples.Own(parts[2]));

    public override void Collect(Answer answer)
    {
        answer.Sections.Add(Weights with { Values = [.. _solver.Weights] });
        if (Task == LearningTask.Svm)
        {
            answer.Sections.Add(Duals with { Values = _samples.Whole(_solver.DualVariables) });
        }

        if (request.Intercept)
        {
            answer.Extras.Add(new("intercept", _solver.Intercept));
        }

        if (_classes is { } classes)
        {
            answer.Extras.Add(new("positive_class", classes.Positive));
            answer.Extras.Add(new("negative_class", classes.Negative));
        }
    }
}
