namespace HpcSaddle.Formats;

/// <summary>The requests that the readers make of the JIT.</summary>
internal static class Compile
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>For what runs once a line: most files have been read before the runtime would get round to optimising it.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
}
