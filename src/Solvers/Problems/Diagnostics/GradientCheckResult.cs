namespace HpcSaddle.Solvers;

/// <summary>The entry of a gradient that agrees worst with the differences of the function's values.</summary>
public readonly record struct GradientCheckResult
{
    /// <summary>Whether every entry agrees, within the uncertainty of its differences.</summary>
    public bool Passed => Mismatch <= 1;

    /// <summary>The member that gave the entry, such as "GradientY"; null when there are no variables.</summary>
    public string? Member { get; internal init; }

    /// <summary>The entry's index. For <see cref="Coupling{T}.Gradients"/>, those of y follow those of x.</summary>
    public int Index { get; internal init; }

    /// <summary>The entry as the gradient gave it; NaN if it was not written.</summary>
    public double Given { get; internal init; }

    /// <summary>The entry by finite differences; NaN if the value is not finite on either side of the point.</summary>
    public double Estimated { get; internal init; }

    /// <summary>The disagreement, in units of what is allowed.</summary>
    internal double Mismatch { get; init; }

    /// <summary>The finding, as a sentence.</summary>
    public override string ToString() => Passed
        ? "The gradient agrees with finite differences."
        : FormattableString.Invariant($"{Member} gives {Given:G7} at index {Index}, but finite differences give {Estimated:G7}.");
}
