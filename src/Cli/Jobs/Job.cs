namespace HpcSaddle.Cli;

/// <summary>One kind of problem: hands a file's to its solver, and moves points between that and the user's names.</summary>
internal abstract class Job
{
    public static Job For(Request request, ProblemFile file, Processes? processes) => file switch
    {
        MatrixGameFile game => new GameJob(request, game),
        ExtensiveFormGameFile tree => new TreeJob(request, tree),
        ProgramFile program => new ProgramJob(request, program, processes),
        _ => new FitJob(request, (LibSvmFile)file, processes),
    };

    /// <summary>An answer that says what the problem is, and has no point yet.</summary>
    public abstract Answer Describe();

    /// <summary>The parts of a starting point. One that the file leaves out is empty.</summary>
    public abstract double[][] ReadStart(StartFile start);

    /// <summary>The members below speak of this solver, which the caller disposes.</summary>
    public abstract Solver<double> CreateSolver(SolverOptions options, CancellationToken cancellation);

    /// <summary>Takes what <see cref="ReadStart"/> gave.</summary>
    public abstract void SetStart(double[][] parts);

    /// <summary>Adds the solver's present point to an answer.</summary>
    public abstract void Collect(Answer answer);

    /// <summary>Adds what the summary says about the end of the run.</summary>
    public virtual void Explain(Answer answer, CancellationToken cancellation)
    {
    }
}
