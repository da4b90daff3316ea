using static System.FormattableString;

namespace HpcSaddle.Sparse;

/// <summary>How a factorisation ended.</summary>
public enum LdlStatus
{
    /// <summary>There is no factor yet.</summary>
    NotFactored,

    /// <summary>The factor is ready for solves.</summary>
    Factored,

    /// <summary>A pivot was 0 to within rounding: the matrix is singular, or the block of the rows eliminated so far is.</summary>
    Singular,

    /// <summary>A pivot had the wrong sign: the matrix is not positive definite, or not quasi-definite with the signs given.</summary>
    NotDefinite,

    /// <summary>A pivot left the range of the number type.</summary>
    Overflow,
}

/// <summary>The outcome of <see cref="LdlFactor{T}.Factor"/>.</summary>
public readonly struct LdlResult
{
    private readonly int _row;

    internal LdlResult(LdlStatus status, int row, double pivot, int replacedPivots)
    {
        Status = status;
        _row = row;
        Pivot = pivot;
        ReplacedPivots = replacedPivots;
    }

    /// <summary>How it ended.</summary>
    public LdlStatus Status { get; }

    /// <summary>Whether the factor is ready for solves.</summary>
    public bool IsFactored => Status == LdlStatus.Factored;

    /// <summary>The row of the matrix whose pivot failed, or was the first to be replaced; -1 if there is none.</summary>
    public int Row => Status == LdlStatus.NotFactored ? -1 : _row;

    /// <summary>That row's pivot, as elimination left it.</summary>
    public double Pivot { get; }

    /// <summary>The number of pivots that <see cref="LdlFactor{T}.DynamicRegularization"/> replaced.</summary>
    public int ReplacedPivots { get; }

    /// <summary>The outcome in words.</summary>
    public override string ToString() => Status switch
    {
        LdlStatus.NotFactored => "not factored",
        LdlStatus.Factored => ReplacedPivots == 0 ? "factored" : Invariant($"factored, replacing {ReplacedPivots} of the pivots"),
        LdlStatus.Singular => Invariant($"singular: the pivot of row {Row} is {Pivot:G3}"),
        LdlStatus.NotDefinite => Invariant($"not definite: the pivot of row {Row} is {Pivot:G3}, which has the wrong sign"),
        _ => Invariant($"overflow: the pivot of row {Row} is {Pivot:G3}"),
    };
}
