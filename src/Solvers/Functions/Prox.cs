namespace HpcSaddle.Solvers;

/// <summary>
/// The catalogue of sets and functions that have a prox, and the ways to combine them. Factories copy the vectors that they
/// are given. After an update member changes a function, call <see cref="SaddleSolver{T}.Refresh"/> on its solvers.
/// </summary>
public static partial class Prox
{
    /// <summary>
    /// The convex conjugate of a function. Without <see cref="ProxFunction{T}.HasConjugateValue"/>, its value takes several proxes.
    /// </summary>
    public static ProxFunction<T> Conjugate<T>(ProxFunction<T> function)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(function);
        return function is ConjugateFunction<T> conjugate ? conjugate.Primal : new ConjugateFunction<T>(function);
    }

    /// <summary>f1(x1) + f2(x2) + ..., over consecutive blocks of variables.</summary>
    public static ProxFunction<T> SeparableSum<T>(params IEnumerable<ProxFunction<T>> blocks)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Guard.Copy(blocks) is var copy && copy.Length == 1 ? copy[0] : new SeparableSum<T>(copy);

    /// <summary>weight f(x), for a positive weight.</summary>
    public static WeightedFunction<T> Scale<T>(ProxFunction<T> function, T weight)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(function);
        return new ScaledFunction<T>(function, weight);
    }

    /// <summary>f(x - offset), for a function in the Euclidean geometry.</summary>
    public static ShiftedFunction<T> Shift<T>(ProxFunction<T> function, ReadOnlySpan<T> offset)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(function);
        if (!function.IsEuclidean)
        {
            Guard.Throw(nameof(function), "has a geometry of its own, which cannot be shifted");
        }

        return new(function, offset);
    }

    /// <summary>f(x) + linear'x.</summary>
    public static TiltedFunction<T> AddLinear<T>(ProxFunction<T> function, ReadOnlySpan<T> linear)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(function);
        return new(function, linear);
    }
}
