namespace HpcSaddle.Cli;

/// <summary>Takes a request from its file to its answer: reading, set-up, the start, and the run with its checkpoints.</summary>
/// <remarks>Among processes all take these steps together, but only the first has the files, and gets whole vectors.</remarks>
internal sealed class Runner(
    Request request, ProgressDisplay progress, Destinations? files, Processes? processes, CancellationToken cancellation)
{
    private static readonly TimeSpan s_checkpointInterval = TimeSpan.FromMinutes(1);

    private Spread Everywhere => new(processes, isSplit: true);

    public Answer Solve()
    {
        if (processes is not null)
        {
            // The library compares the other options. These decide which collectives the tool itself calls.
            processes.RequireSame("the command", request.Command);
            processes.RequireSame("--json", request.Json);
            processes.RequireSame("--start", request.Start is not null);
            processes.RequireSame("--checkpoint", request.Checkpoint is not null);
        }

        // The first process reads the start alone, since its checkpoint need be on no other host.
        StartFile? startFile = request.Start is null || files is null ? null : new(request.Start);
        ProblemFile file = Input.Read(request, processes);
        var job = Job.For(request, file, processes);
        double[][]? start = request.Start is null ? null : Broadcast(startFile is null ? [] : job.ReadStart(startFile));
        progress.Announce("setting up");
        using Solver<double>? solver = CreateSolver(job);
        if (solver is null)
        {
            return Describe(job);
        }

        if (start is not null)
        {
            job.SetStart(start);
        }

        // Not before now, so that a problem which the solver refuses gets one message.
        Warn(file, solver);
        progress.Announce("solving");
        if (request.Checkpoint is null)
        {
            solver.Solve(cancellation);
        }
        else
        {
            SolveInSlices(job, solver);
        }

        Answer answer = Collect(job, solver);
        job.Explain(answer, cancellation);
        return answer;
    }

    private double[][] Broadcast(double[][] parts)
    {
        if (processes is not null)
        {
            Array.Resize(ref parts, Length(parts));
            foreach (ref double[] part in parts.AsSpan())
            {
                Array.Resize(ref part, Length(part));
                processes.Broadcast<double>(part);
            }
        }

        return parts;

        int Length(Array? array) => (int)Everywhere.Max(array?.Length ?? 0);
    }

    private Answer Describe(Job job)
    {
        Answer answer = job.Describe();
        answer.Processes = processes?.Count;
        return answer;
    }

    private Answer Collect(Job job, Solver<double> solver)
    {
        Answer answer = Describe(job);
        answer.Result = solver.Result;
        answer.Method = solver.Method.Name;
        answer.Threads = solver.Threads;
        answer.Cause = solver.Cause;
        job.Collect(answer);
        return answer;
    }

    /// <summary>Null means that the user cancelled before there was one.</summary>
    private Solver<double>? CreateSolver(Job job)
    {
        try
        {
            return job.CreateSolver(request.Options with { Progress = Observe }, cancellation);
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    /// <summary>A pause changes no bit of a run. The limits hold for each call, so each slice gets what is left of them.</summary>
    private void SolveInSlices(Job job, Solver<double> solver)
    {
        TimeSpan interval = request.CheckpointInterval ?? s_checkpointInterval;
        double savedError = double.PositiveInfinity;
        while (true)
        {
            TimeSpan left = request.Options.TimeLimit - solver.Result.Elapsed;
            bool isLast = Everywhere.Any(left <= interval);
            TimeSpan slice = !isLast ? interval : left > TimeSpan.Zero ? left : TimeSpan.Zero;
            SolveResult result = solver.Run(request.Options.MaxIterations - solver.Result.Iterations, slice, cancellation);
            if (isLast || result.Status != SolveStatus.TimeLimit)
            {
                return;
            }

            // A pause may show a point that the run does not keep, so a later one can be worse.
            if (result.Error <= savedError && Everywhere.All(TrySave(Collect(job, solver))))
            {
                savedError = result.Error;
            }
        }
    }

    /// <summary>A full disk must not end the run that the checkpoint is there to protect.</summary>
    private bool TrySave(Answer answer)
    {
        try
        {
            files?.SaveCheckpoint(answer);
            return true;
        }
        catch (IOException e)
        {
            progress.Warn(e.Message);
            return false;
        }
    }

    private void Warn(ProblemFile file, Solver<double> solver)
    {
        foreach (string warning in file.Warnings)
        {
            progress.Warn($"{request.File}, {warning}");
        }

        if (solver is ProgramSolver<double> { IsHessianRounded: true })
        {
            progress.Warn($"{request.File}: the objective is not quite convex, by no more than the rounding of its quadratic terms, "
                + "and is solved as if it were");
        }
    }

    private bool Observe(SolveResult result)
    {
        progress.Report(result);
        files?.History?.Add(result);
        return true;
    }
}
