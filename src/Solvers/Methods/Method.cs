namespace HpcSaddle.Solvers;

/// <summary>An algorithm and its settings, for <see cref="SolverOptions.Method"/>. It holds no state, so solvers may share one.</summary>
public abstract class Method
{
    private protected Method()
    {
    }

    /// <summary>Every method, with its default settings.</summary>
    public static IReadOnlyList<Method> All => MethodCatalog.All;

    /// <summary>The name, in lower case, as the command line takes it.</summary>
    public abstract string Name { get; }

    /// <summary>What the method is for, in one line.</summary>
    public abstract string Description { get; }

    /// <summary>The method of this name, in any case, with its default settings.</summary>
    /// <exception cref="ArgumentException">No method has the name.</exception>
    public static Method FromName(string name) =>
        All.FirstOrDefault(method => string.Equals(method.Name, name, StringComparison.OrdinalIgnoreCase))
        ?? throw new ArgumentException($"There is no method '{name}'. The methods are {string.Join(", ", All)}.", nameof(name));

    /// <summary>Whether the method can solve a problem.</summary>
    public bool Fits<T>(SaddleProblem<T> problem)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(problem);
        return Lacks(problem) is null;
    }

    /// <summary>The name.</summary>
    public sealed override string ToString() => Name;

    /// <summary><see cref="Missing"/>, after what every method but ADMM needs: the others would drop a coupling's block terms.</summary>
    internal string? Lacks<T>(SaddleProblem<T> problem)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        problem.Coupling is BlockTermCoupling<T> && this is not AdmmMethod ? "a coupling without block terms" : Missing(problem);

    /// <summary>What the problem lacks, worded to follow "needs", or null if the method fits.</summary>
    internal abstract string? Missing<T>(SaddleProblem<T> problem)
        where T : unmanaged, IFloatingPointIeee754<T>;

    /// <summary>Allocates the state for a problem that fits. Work that depends on the data's values belongs in Prepare.</summary>
    internal abstract Stepper<T> CreateStepper<T>(SaddleProblem<T> problem, SolveContext context)
        where T : unmanaged, IFloatingPointIeee754<T>;
}
