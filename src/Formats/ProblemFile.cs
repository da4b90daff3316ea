namespace HpcSaddle.Formats;

/// <summary>What a reader found in a file.</summary>
public abstract class ProblemFile
{
    private protected ProblemFile(TextInput input) => Warnings = input.Warnings;

    /// <summary>Each choice that the reader made and the user should know of, as "line N: what happened".</summary>
    public IReadOnlyList<string> Warnings { get; }
}
