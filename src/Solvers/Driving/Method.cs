namespace HpcSaddle.Solvers;

/// <summary>An algorithm and its settings, for <see cref="SolverOptions.Method"/>. It holds no state, so solvers may share one.</summary>
public abstract partial class Method
{
    private protected Method()
    {
    }

    /// <summary>The name, in lower case, as the command line takes it.</summary>
    public abstract string Name { get; }

    /// <summary>What the method is for, in one line.</summary>
    public abstract string Description { get; }

    /// <summary>Whether the method can solve a problem.</summary>
    public bool Fits<T>(SaddleProblem<T> problem)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(problem);
        return Lacks(problem) is null;
    }

    /// <summary>The name.</summary>
    public sealed override string ToString() => Name;

    /// <summary>Whether the method reaches a <see cref="BlockTermCoupling{T}"/>'s terms. Any other would silently drop them.</summary>
    private protected virtual bool TakesBlockTerms => false;

    /// <summary><see cref="Missing"/>, after what nearly every method needs.</summary>
    internal string? Lacks<T>(SaddleProblem<T> problem)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        problem.Coupling is BlockTermCoupling<T> && !TakesBlockTerms ? "a coupling without block terms" : Missing(problem);

    /// <summary>The same for a problem that processes may share, who then all get the same answer.</summary>
    internal string? Lacks<T>(SaddleProblem<T> problem, SolveContext context)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (context.Processes is not { } processes)
        {
            return Lacks(problem);
        }

        string? own = MissingToSplit(problem, context.Split) ?? Lacks(problem);
        int first = (int)context.Everywhere.Min(own is null ? processes.Count : processes.Rank);
        return first == processes.Count ? null : processes.Broadcast(own ?? "", first);
    }

    /// <summary>What keeps the method from running on a process's share, worded likewise.</summary>
    internal virtual string? MissingToSplit<T>(SaddleProblem<T> share, Split split)
        where T : unmanaged, IFloatingPointIeee754<T> => "the whole problem in one process, since it cannot be split";

    /// <summary>What the problem lacks, worded to follow "needs", or null if the method fits.</summary>
    internal abstract string? Missing<T>(SaddleProblem<T> problem)
        where T : unmanaged, IFloatingPointIeee754<T>;

    /// <summary>
    /// Allocates the state for a problem that fits. Work that depends on the data's values belongs in Prepare. A method that is
    /// made for one model fits no problem, and that model supplies its stepper.
    /// </summary>
    internal virtual Stepper<T> CreateStepper<T>(SaddleProblem<T> problem, SolveContext context)
        where T : unmanaged, IFloatingPointIeee754<T> => throw new System.Diagnostics.UnreachableException();
}
