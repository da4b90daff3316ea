namespace HpcSaddle.Solvers;

/// <summary>A symmetric positive semidefinite operator on one player's variables, for the settings of <see cref="MspAcmMethod"/>.</summary>
public sealed class MspAcmMetric
{
    private MspAcmMetric()
    {
    }

    /// <summary>The identity times the curvature of the player's own smooth terms, which is measured as the run goes.</summary>
    public static MspAcmMetric Estimated { get; } = new() { IsEstimated = true };

    internal bool IsEstimated { get; private init; }

    internal double Multiple { get; private init; }

    internal double[]? Entries { get; private init; }

    /// <summary>A <see cref="LinearOperator{T}"/>. Methods are not generic, so its number type is checked against the problem's.</summary>
    internal object? Matrix { get; private init; }

    private int? Dimension { get; init; }

    /// <summary>A nonnegative multiple of the identity. Each step stays one prox.</summary>
    public static MspAcmMetric Scalar(double multiple)
    {
        Guard.NonNegative(multiple);
        return new() { Multiple = multiple };
    }

    /// <summary>
    /// A diagonal with nonnegative entries, which are copied. A step stays one pass if the player is a single box, L1 or
    /// squared norm, and is an inner solve otherwise.
    /// </summary>
    public static MspAcmMetric Diagonal(ReadOnlySpan<double> entries)
    {
        Guard.Finite(entries);
        if (Reduction.Range(entries).Min < 0)
        {
            Guard.Throw(nameof(entries), "must be nonnegative");
        }

        return new() { Entries = [.. entries], Dimension = entries.Length };
    }

    /// <summary>Any symmetric positive semidefinite operator, which is kept, not copied. Each step is an inner solve.</summary>
    public static MspAcmMetric Of<T>(LinearOperator<T> matrix)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(matrix);
        if (matrix.Rows != matrix.Columns)
        {
            Guard.Throw(nameof(matrix), "must be square");
        }

        return new() { Matrix = matrix, Dimension = matrix.Rows };
    }

    internal string? Missing<T>(Player<T> player, string setting)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        (Dimension ?? player.Dimension) != player.Dimension ? $"{setting} to take the player's {player.Dimension} variables, not {Dimension}"
        : Matrix is not (null or LinearOperator<T>) ? $"{setting} to have the problem's number type"
        : null;
}
