namespace HpcSaddle.Formats;

/// <summary>The form in which a matrix is written. It must be able to hold the matrix.</summary>
public sealed record MatrixMarketOptions
{
    /// <summary>True lists every entry, column by column; false lists the stored ones with their places. By default, true for a dense matrix.</summary>
    public bool? AsArray { get; init; }

    /// <summary>What is written for each entry.</summary>
    public MatrixField Field { get; init; }

    /// <summary>Which entries are written.</summary>
    public MatrixSymmetry Symmetry { get; init; }
}
