namespace HpcSaddle.Solvers;

/// <summary>
/// Fits a <see cref="LearningModel{T}"/> until its duality gap is at most the tolerance times the objective. Updates
/// change the solver's own copy of the data, and the next run starts warm from the present fit.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed partial class LearningSolver<T> : Solver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The passes that RPD needs grow with the root of its number of blocks.
    private const int RpdBlocks = 4;

    private readonly TrainingSet _data;
    private readonly LearningProblem<T> _problem;
    private readonly GapCertifier<T> _certifier;

    internal LearningSolver(LearningModel<T> model, SolverOptions? options, Processes? processes, CancellationToken cancellation)
        : base(options, cancellation, processes)
    {
        if (processes is not null)
        {
            model.RequireSame(processes);
        }

        Context.Split = Split.Y;
        cancellation = Context.Cancellation;
        var design = DesignMatrix.Create(model.Features, model.FitIntercept, Context.Over(Split.Y), cancellation);
        _data = new(design, model.Task, model.L1Share, model.Lambda);
        _data.SetLabels(model.Labels, ClassLabels.Of(model.Task, model.Labels, _data.OverSamples));
        cancellation.ThrowIfCancellationRequested();

        // The defaults are the methods that measured fastest for each task. Coordinate descent cannot be split.
        bool suitsCoordinates = processes is null && (_data.HasL1 || _data.Task == LearningTask.Svm);
        Method method = Context.Options.Method
            ?? (suitsCoordinates ? new CoordinateMethod() : _data.HasL1 ? new PdhgMethod() : new NewtonMethod());
        _problem = new(_data, blocks: method is RpdMethod ? RpdBlocks : 1, cancellation);
        _certifier = new(_data, Context);
        cancellation.ThrowIfCancellationRequested();
        Initialize(_problem.Saddle, _certifier, method);
    }

    /// <summary>A weight for each feature.</summary>
    public ReadOnlySpan<T> Weights => Point[.._data.Design.Features];

    /// <summary>The constant added to every score; 0 unless the model fits one.</summary>
    public T Intercept => _data.Design.Intercept(Point[.._data.Variables]).To<T>();

    /// <summary>
    /// The dual point that proves the gap of the last call: for each sample, nearly the slope of its loss. The support
    /// vectors of an SVM are the samples where it is not 0.
    /// </summary>
    public ReadOnlySpan<double> DualVariables => Readable(_certifier).Duals;

    /// <summary>The present weight of the penalty.</summary>
    public double Lambda => _data.Lambda;

    /// <summary>A classifier's smaller label; NaN for a regression.</summary>
    public T NegativeClass => _data.Classes.Negative.To<T>();

    /// <summary>A classifier's larger label, which positive scores predict; NaN for a regression.</summary>
    public T PositiveClass => _data.Classes.Positive.To<T>();

    /// <summary>Begins a new run from the given fit.</summary>
    /// <param name="weights">A weight for each feature.</param>
    /// <param name="intercept">The intercept, which must be 0 unless the model fits one.</param>
    /// <param name="dualVariables">Those of an earlier fit, which an SVM needs to start well; empty to derive them.</param>
    public void SetStart(ReadOnlySpan<T> weights, T intercept = default, ReadOnlySpan<double> dualVariables = default)
    {
        using Use use = Enter();
        Accept(weights, _data.Design.Features, side: default, Entries.Finite);
        Context.Processes?.RequireSameEntries(nameof(intercept), [intercept]);
        Guard.Finite(intercept);
        Accept(dualVariables, _data.Samples, _data.OverSamples, Entries.FiniteOrNone);
        if (intercept != T.Zero && !_data.Design.HasIntercept)
        {
            Guard.Throw(nameof(intercept), "must be 0, since the model fits none");
        }

        Span<T> start = BeginRun(Changes.None);
        weights.CopyTo(start);
        _data.Design.SetIntercept(start[.._data.Variables], intercept.ToDouble());
        if (dualVariables.IsEmpty)
        {
            _certifier.DeriveDuals(start);
        }
        else
        {
            Elementwise.Convert(dualVariables, start[_data.Variables..]);
        }
    }

    /// <summary>Replaces the weight of the penalty.</summary>
    public void UpdateLambda(double lambda)
    {
        using Use use = Enter();
        Context.Processes?.RequireSameEntries(nameof(lambda), [lambda]);
        TrainingSet.CheckLambda(lambda);
        _data.Lambda = lambda;
        BeginRun(Changes.Vectors);
    }

    /// <summary>Replaces the labels. A classifier finds its two classes anew.</summary>
    public void UpdateLabels(ReadOnlySpan<T> labels)
    {
        using Use use = Enter();
        Accept(labels, _data.Samples, _data.OverSamples, Entries.Finite);
        _data.SetLabels(labels, ClassLabels.Of(_data.Task, labels, _data.OverSamples));
        _problem.TakeLabels();
        BeginRun(Changes.Vectors);
    }

    /// <summary>Replaces the features' values and keeps their pattern.</summary>
    /// <param name="values">The stored entries, row by row and by increasing column within a row.</param>
    public void UpdateFeatures(ReadOnlySpan<T> values)
    {
        using Use use = Enter();
        Accept(values, _data.Design.FeatureEntries, _data.OverSamples, Entries.Finite);
        Span<T> variables = BeginRun(Changes.All)[.._data.Variables];
        double intercept = _data.Design.Intercept<T>(variables);
        _data.Design.Load(values);
        _data.Design.SetIntercept(variables, intercept);
        _problem.TakeFeatures();
    }

    /// <summary>
    /// Fits each lambda in turn, each starting from the fit before it, so decreasing order is fastest. The limits of the
    /// options hold for each fit. Once the token is cancelled, the remaining fits end at once with that status.
    /// </summary>
    /// <param name="lambdas">The weights of the penalty.</param>
    /// <param name="results">Receives the result of each fit.</param>
    /// <param name="weights">Receives the weights of each fit, one fit after another.</param>
    /// <param name="intercepts">Receives the intercept of each fit; may be empty.</param>
    /// <param name="cancellationToken">Stops the path.</param>
    public void SolvePath(
        ReadOnlySpan<double> lambdas, Span<SolveResult> results, Span<T> weights, Span<T> intercepts = default, CancellationToken cancellationToken = default)
    {
        int features = _data.Design.Features;
        try
        {
            Guard.Length<SolveResult>(results, lambdas.Length);
            Guard.Length<T>(weights, (int)Math.Min((long)lambdas.Length * features, int.MaxValue));
            Guard.Length<T>(intercepts, intercepts.IsEmpty ? 0 : lambdas.Length);
            Guard.Separate<T>(intercepts, weights);
        }
        catch (ArgumentException failure) when (Context.Processes is { } processes)
        {
            throw processes.Share(failure);
        }

        Context.Processes?.RequireSameEntries(nameof(lambdas), lambdas);
        foreach (double lambda in lambdas)
        {
            TrainingSet.CheckLambda(lambda, nameof(lambdas));
        }

        for (int k = 0; k < lambdas.Length; k++)
        {
            UpdateLambda(lambdas[k]);
            results[k] = Solve(cancellationToken);
            Weights.CopyTo(weights[(k * features)..]);
            if (!intercepts.IsEmpty)
            {
                intercepts[k] = Intercept;
            }
        }
    }

    private protected override Func<Stepper<T>>? OwnStepper(Method method) => method switch
    {
        CoordinateMethod coordinate when _data.Task != LearningTask.Logistic && Context.Processes is null =>
            () => coordinate.CreateStepper<T>(_data, Context),
        NewtonMethod when !_data.HasL1 => () => new NewtonStepper<T>(_data, Context),
        _ => null,
    };
}
