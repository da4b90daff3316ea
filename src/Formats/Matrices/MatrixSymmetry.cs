namespace HpcSaddle.Formats;

/// <summary>Which entries a Matrix Market file lists.</summary>
public enum MatrixSymmetry
{
    /// <summary>All of them.</summary>
    General,

    /// <summary>Those on and below the diagonal; A' = A.</summary>
    Symmetric,

    /// <summary>Those below the diagonal; A' = -A.</summary>
    SkewSymmetric,
}
