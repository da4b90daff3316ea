namespace HpcSaddle.Solvers;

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
    ];

    public static Method Choose<T>(SaddleProblem<T> problem, SolverOptions options, Method? preferred)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Method? named = options.Method ?? preferred;
        string? missing = named?.Lacks(problem);
        return named is not null && missing is null ? named : Search(problem, named, missing, nameof(options));
    }

    private static Method Search<T>(SaddleProblem<T> problem, Method? named, string? missing, string parameter)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Method[] fitting = [.. All.Where(method => method.Fits(problem))];
        if (named is null && fitting.Length > 0)
        {
            return fitting[0];
        }

        string cause = named is null
            ? string.Join(" ", All.Select(method => $"{method} needs {method.Lacks(problem)}."))
            : $"{named} needs {missing}.";
        string remedy = fitting.Length == 0 ? "No method fits this problem." : $"Methods that fit: {string.Join<Method>(", ", fitting)}.";
        throw new ArgumentException($"{cause} {remedy}", parameter);
    }
}
