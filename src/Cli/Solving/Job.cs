namespace HpcSaddle.Cli;

/// <summary>Hands a file's problem to its solver, and collects the answer under the user's names.</summary>
internal sealed class Job(Request request, ProgressDisplay progress, History? history, CancellationToken cancellation)
{
    private SolverOptions Options => request.Options with { Progress = Observe };

    public Answer Solve(ProblemFile file)
    {
        progress.Announce("setting up");
        return file switch
        {
            MatrixGameFile game => SolveGame(game),
            ExtensiveFormGameFile tree => SolveTree(tree),
            ProgramFile program => SolveProgram(program),
            _ => Fit((LibSvmFile)file),
        };
    }

    private Answer SolveGame(MatrixGameFile file)
    {
        var answer = new Answer(request, ProblemKind.Game, Invariant($"{file.Game.Payoffs.Rows} x {file.Game.Payoffs.Columns} matrix game"))
        {
            Meaning = "to the row player, who maximises",
        };
        using MatrixGameSolver<double>? solver = Run(answer, file, file.Game.CreateSolver);
        if (solver is not null)
        {
            answer.Sections.Add(new("row_strategy", [.. solver.RowStrategy])
            {
                Heading = "Row player's strategy",
                Names = file.RowNames,
                NamesKey = "row_names",
                Noun = "row ",
            });
            answer.Sections.Add(new("column_strategy", [.. solver.ColumnStrategy])
            {
                Heading = "Column player's strategy",
                Names = file.ColumnNames,
                NamesKey = "column_names",
                Noun = "column ",
            });
        }

        return answer;
    }

    private Answer SolveTree(ExtensiveFormGameFile file)
    {
        ExtensiveFormGame<double> game = file.Game;
        string size = Invariant($"{game.InformationSets(1).Count:N0} and {game.InformationSets(2).Count:N0} information sets");
        var answer = new Answer(request, ProblemKind.Game, "extensive-form game, " + size) { Meaning = $"to {Name(1)}, who maximises" };
        using ExtensiveFormSolver<double>? solver = Run(answer, file, game.CreateSolver);
        for (int player = 1; player <= 2 && solver is not null; player++)
        {
            (List<double> probabilities, List<string> actions, List<Group> groups) = ([], [], []);
            foreach (InformationSet set in game.InformationSets(player))
            {
                groups.Add(new(set.Name, actions.Count, actions.Count + set.Actions.Count));
                probabilities.AddRange(solver.Strategy(set));
                actions.AddRange(set.Actions);
            }

            string side = player == 1 ? "row" : "column";
            answer.Sections.Add(new(side + "_strategy", [.. probabilities])
            {
                Heading = "Strategy of " + Name(player),
                Names = actions,
                NamesKey = side + "_names",
                Groups = groups,
            });
        }

        return answer;

        string Name(int player) => file.PlayerNames[player - 1] is { Length: > 0 } name ? PlainText.Short(name, 40) : Invariant($"player {player}");
    }

    private Answer SolveProgram(ProgramFile file)
    {
        LinearProgram<double> program = file.LinearPart;
        string size = $"{PlainText.Count(program.Matrix.Rows, "row")}, {PlainText.Count(program.Matrix.Columns, "variable")}, {PlainText.Count(program.Matrix.EntryCount, "nonzero")}";
        var answer = new Answer(request, ProblemKind.Program, (file.Hessian is null ? "linear program, " : "quadratic program, ") + size)
        {
            Meaning = program.Maximize ? "maximised" : "minimised",
        };
        using ProgramSolver<double>? solver = Run(answer, file, file.CreateSolver);
        if (solver is not null)
        {
            bool hasPoint = solver.Result.Status is not (SolveStatus.Infeasible or SolveStatus.Unbounded);
            answer.Sections.Add(new("x", [.. solver.X]) { Heading = hasPoint ? "Variables" : null, Names = file.ColumnNames, NamesKey = "x_names" });
            answer.Sections.Add(new("y", [.. solver.RowDuals]) { Heading = hasPoint ? "Row duals" : null, Names = file.RowNames, NamesKey = "y_names" });
            answer.Sections.Add(new("reduced_costs", [.. solver.ReducedCosts]) { Names = file.ColumnNames });
            AddRay("infeasibility_ray", solver.InfeasibilityRay, null, file.RowNames);
            AddRay("unbounded_ray", solver.UnboundedRay, "Proof: the objective improves for ever in this direction", file.ColumnNames);
            var findings = new ProgramFindings(file, solver);
            answer.Worst = hasPoint && solver.Result.Status != SolveStatus.Optimal ? findings.Worst() : null;
            answer.Conflict = solver.Result.Status == SolveStatus.Infeasible && !request.Json ? findings.Conflict(cancellation) : [];
        }

        return answer;

        void AddRay(string key, ReadOnlySpan<double> ray, string? heading, IReadOnlyList<string> names)
        {
            if (!ray.IsEmpty)
            {
                answer.Sections.Add(new(key, [.. ray]) { Heading = heading, Names = names });
            }
        }
    }

    private Answer Fit(LibSvmFile file)
    {
        // Two distinct labels are classes for a regression too, so that 0/1, 1/2 and -1/1 files give the same fit.
        double[] labels = [.. file.Labels], classes = [.. labels.Distinct().Take(3).Order()];
        labels = classes.Length == 2 ? Array.ConvertAll(labels, label => label == classes[1] ? 1.0 : -1.0) : labels;
        var model = new LearningModel<double>(request.Model!.Value, file.Features, labels, request.Lambda!.Value)
        {
            FitIntercept = request.Intercept,
            L1Ratio = request.L1Ratio ?? 0.5,
        };
        string name = model.Task == LearningTask.ElasticNet ? "elastic-net" : model.Task.ToString().ToLowerInvariant();
        string size = $"{PlainText.Count(file.Features.Rows, "sample")}, {PlainText.Count(file.Features.Columns, "feature")}";
        var answer = new Answer(request, ProblemKind.Learning, Invariant($"{name} with lambda {model.Lambda:g}, {size}")) { Meaning = "mean loss plus penalty" };
        using LearningSolver<double>? solver = Run(answer, file, model.CreateSolver);
        if (solver is not null)
        {
            answer.Sections.Add(new("weights", [.. solver.Weights]) { Heading = "Weights", Noun = "feature ", FirstNumber = file.FirstIndex });
            if (model.FitIntercept)
            {
                answer.Extras.Add(new("intercept", solver.Intercept));
            }

            if (classes.Length == 2)
            {
                answer.Extras.Add(new("positive_class", classes[1]));
                answer.Extras.Add(new("negative_class", classes[0]));
            }
        }

        return answer;
    }

    /// <summary>Creates a solver and runs it. Null means that the user cancelled before it existed.</summary>
    private TSolver? Run<TSolver>(Answer answer, ProblemFile file, Func<SolverOptions, CancellationToken, TSolver> create)
        where TSolver : Solver<double>
    {
        TSolver solver;
        try
        {
            solver = create(Options, cancellation);
        }
        catch (OperationCanceledException)
        {
            return null;
        }

        // Not before now, so that a problem which the solver refuses gets one message.
        foreach (string warning in file.Warnings)
        {
            progress.Warn($"{request.File}, {warning}");
        }

        if (solver is ProgramSolver<double> { IsHessianRounded: true })
        {
            progress.Warn($"{request.File}: the objective is not quite convex, by no more than the rounding of its quadratic terms, and is solved as if it were");
        }

        progress.Announce("solving");
        (answer.Result, answer.Method, answer.Threads) = (solver.Solve(cancellation), solver.Method.Name, solver.Threads);
        answer.Cause = solver.Cause;
        return solver;
    }

    private bool Observe(SolveResult result)
    {
        progress.Report(result);
        history?.Add(result);
        return true;
    }
}
