namespace HpcSaddle.Kernels;

/// <summary>The two requests that the kernels make of the JIT.</summary>
internal static class Compile
{
    /// <summary>For lane operations and loop bodies.</summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>For loops: optimised at the first call, since unoptimised lanes are some fifty times slower.</summary>
    /// <remarks>
    /// A library cannot choose its host's JIT settings, but the tool can. It has the runtime optimise busy methods at once on
    /// another thread, so a small solve need not wait for that, and scalar loops can be compiled ahead of time.
    /// </remarks>
#if FOR_TOOL
    public const MethodImplOptions Hot = MethodImplOptions.NoInlining;
#else
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
#endif
}
