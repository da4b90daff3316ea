namespace HpcSaddle.Peers;

/// <summary>One measurement beside its peers. Every class derived from this one is a command.</summary>
internal abstract class Comparison
{
    public abstract string Name { get; }

    public abstract string Usage { get; }

    public abstract void Run(Arguments arguments, Report report);
}
