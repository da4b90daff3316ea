namespace HpcSaddle.Cli;

/// <summary>The arguments ask for something that cannot be done. The message is shown as it is.</summary>
internal sealed class UsageException(string message) : Exception(message);
