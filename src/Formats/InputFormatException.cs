namespace HpcSaddle.Formats;

/// <summary>What every reader throws for content that it cannot read, or cannot read in only one way.</summary>
public sealed class InputFormatException : FormatException
{
    /// <summary>Builds the message "file, line N: cause".</summary>
    public InputFormatException(string? fileName, long line, string cause)
        : base($"{fileName ?? "input"}, line {line}: {cause}") => (FileName, Line, Cause) = (fileName, line, cause);

    /// <summary>The path as it was given; null for a stream.</summary>
    public string? FileName { get; }

    /// <summary>The line at fault, from 1. For a fault of the whole file it is the last line read.</summary>
    public long Line { get; }

    /// <summary>What is wrong, without the file and the line.</summary>
    public string Cause { get; }
}
