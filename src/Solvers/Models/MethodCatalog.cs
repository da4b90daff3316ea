namespace HpcSaddle.Solvers;

public abstract partial class Method
{
    /// <summary>Every method, with its default settings.</summary>
    public static IReadOnlyList<Method> All => MethodCatalog.All;

    /// <summary>The method of this name, in any case, with its default settings.</summary>
    /// <exception cref="ArgumentException">No method has the name.</exception>
    public static Method FromName(string name) =>
        All.FirstOrDefault(method => string.Equals(method.Name, name, StringComparison.OrdinalIgnoreCase))
        ?? throw new ArgumentException($"There is no method '{name}'. The methods are {string.Join(", ", All)}.", nameof(name));
}

/// <summary>The list of methods, and the choice among them.</summary>
internal static class MethodCatalog
{
    /// <summary>In order of preference: with no method named, the first that fits runs.</summary>
    public static IReadOnlyList<Method> All => field ??=
    [
        new PdhgMethod(),
        new SpAdmmMethod(),
        new EgmmMethod(),
        new SegAdmmMethod(),
        new SsgAdmmMethod(),
        new ExtragradientMethod(),
        new OptimisticGradientMethod(),
        new MirrorProxMethod(),
        new ProximalPointMethod(),
        new MspAcmMethod(),
        new FrankWolfeMethod(),
        new AipfbMethod(),
        new ApfbMethod(),
        new DippaMethod(),
        new DppaMethod(),
        new AipfbMethod { Catalyst = true },
        new DippaMethod { Catalyst = true },
        new AgdMethod(),
        new RpdMethod(),
        new CoordinateMethod(),
        new NewtonMethod(),
        new InteriorPointMethod(),
    ];

    /// <summary>The named method if it fits, or with none named the first that does.</summary>
    /// <param name="options">The solver's options.</param>
    /// <param name="preferred">The model's default.</param>
    /// <param name="lacks">What the model lacks for a method, or null.</param>
    public static Method Choose(SolverOptions options, Method? preferred, Func<Method, string?> lacks)
    {
        Method? named = options.Method ?? preferred;
        return named is not null && lacks(named) is null ? named : Search(named, lacks, nameof(options));
    }

    private static Method Search(Method? named, Func<Method, string?> lacks, string parameter)
    {
        Method[] fitting = [.. All.Where(method => lacks(method) is null)];
        if (named is null && fitting.Length > 0)
        {
            return fitting[0];
        }

        string cause = string.Join(" ", (named is null ? All : [named]).Select(method => $"{method} needs {lacks(method)}."));
        string remedy = fitting.Length == 0 ? "No method fits this problem." : $"Methods that fit: {string.Join<Method>(", ", fitting)}.";
        throw new ArgumentException($"{cause} {remedy}", parameter);
    }
}
