namespace HpcSaddle.Sparse;

/// <summary>
/// Dynamic regularisation. With m the magnitude of a row's diagonal entry before elimination, its pivot is replaced unless
/// it is finite, has the expected sign, and exceeds max(Threshold m, Floor) in magnitude.
/// </summary>
/// <param name="Threshold">The least pivot, as a share of m.</param>
/// <param name="Floor">The least pivot.</param>
/// <param name="Replacement">
/// The new pivot has the expected sign and the magnitude max(Replacement m, Floor). If that is infinite or 0 the row is
/// dropped, as by a huge pivot: its column of L and its entry of every solution are 0. Its entry of D then reads 0.
/// </param>
internal readonly record struct PivotRule(double Threshold, double Floor, double Replacement)
{
    public static PivotRule Drop(double threshold, double floor = 0) => new(threshold, floor, double.PositiveInfinity);
}
