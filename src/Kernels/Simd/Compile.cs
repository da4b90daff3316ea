namespace HpcSaddle.Kernels;

/// <summary>The two requests that the kernels make of the JIT.</summary>
internal static class Compile
{
    /// <summary>For lane operations and loop bodies.</summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>For loops: optimised at the first call, since unoptimised lanes are some fifty times slower.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
