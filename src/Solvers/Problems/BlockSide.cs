namespace HpcSaddle.Solvers;

/// <summary>One player's part of the subproblem that a <see cref="SeparableCoupling{T}"/> is asked to solve on a range of blocks.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public readonly ref struct BlockSide<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The last solution, which is a good start, to be overwritten with the new one.</summary>
    public Span<T> Point { get; internal init; }

    /// <summary>The point that the penalty pulls towards.</summary>
    public ReadOnlySpan<T> Center { get; internal init; }

    /// <summary>The positive weight of |point - center|^2 / 2.</summary>
    public T Penalty { get; internal init; }

    /// <summary>Whether the player's blocks put nothing but bounds on these entries.</summary>
    public bool IsBox { get; internal init; }

    /// <summary>The lower bounds, which may be infinite. Empty unless <see cref="IsBox"/>.</summary>
    public ReadOnlySpan<T> Lower { get; internal init; }

    /// <summary>The upper bounds, which may be infinite. Empty unless <see cref="IsBox"/>.</summary>
    public ReadOnlySpan<T> Upper { get; internal init; }

    internal PenalisedInterval<T> Interval => new() { Center = Center, Penalty = Penalty, Lower = Lower, Upper = Upper };
}
