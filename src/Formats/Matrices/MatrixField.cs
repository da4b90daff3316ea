namespace HpcSaddle.Formats;

/// <summary>What a Matrix Market file gives for each entry.</summary>
public enum MatrixField
{
    /// <summary>A real number.</summary>
    Real,

    /// <summary>A whole number.</summary>
    Integral,

    /// <summary>Only its place; it is read as 1.</summary>
    Pattern,
}
