namespace HpcSaddle.Papers;

/// <summary>One experiment of a paper. Every subclass in this project is offered on the command line.</summary>
internal abstract class Experiment
{
    public static IReadOnlyList<Experiment> All { get; } =
    [
        .. typeof(Experiment).Assembly.GetTypes()
            .Where(type => type.IsSubclassOf(typeof(Experiment)) && !type.IsAbstract)
            .Select(type => (Experiment)Activator.CreateInstance(type)!)
            .OrderBy(experiment => experiment.Name, StringComparer.Ordinal),
    ];

    /// <summary>The name on the command line.</summary>
    public abstract string Name { get; }

    /// <summary>The problem and its paper, in one line.</summary>
    public abstract string Description { get; }

    /// <summary>The instances to solve when no file is given; see <see cref="Instance.From"/>.</summary>
    public abstract IEnumerable<Instance> BuiltIn();

    /// <summary>Solves one instance by each method, with <see cref="Report.Solve"/>.</summary>
    public abstract void Run(Instance instance, Report report);

    /// <summary>Adds studies that go beyond one instance, such as scaling or rates. Only the built-in run has them.</summary>
    public virtual void Study(Report report)
    {
    }
}
