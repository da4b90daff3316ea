namespace HpcSaddle.Sparse;

/// <summary>What a factor may cost before its analysis gives up.</summary>
/// <param name="Bytes">The pattern, one factor in double precision and its workspace.</param>
/// <param name="MultiplyAdds">Those of one factorisation: half the sum of the squared column counts.</param>
/// <param name="AnalysisWork">The analysis itself, in entries of a sparse matrix-vector product.</param>
internal readonly record struct LdlLimits(long Bytes, double MultiplyAdds, long AnalysisWork)
{
    public static LdlLimits None => new(long.MaxValue, double.PositiveInfinity, long.MaxValue);
}
