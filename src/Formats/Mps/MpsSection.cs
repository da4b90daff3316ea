namespace HpcSaddle.Formats;

internal enum MpsSection
{
    None,
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    RightHandSides,
    Ranges,
    Bounds,
    HessianTriangle,
    HessianMatrix,
    End,

    /// <summary>A section that some solver defines and that would change the problem if it were skipped.</summary>
    Unsupported,
}
