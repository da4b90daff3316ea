namespace HpcSaddle.Solvers;

/// <summary>
/// Restart when the error has fallen to <c>Sufficient</c> times that at the epoch's start; or to <c>Necessary</c> times,
/// and has risen since the last check; or when the epoch holds 36% of all iterations.
/// </summary>
internal readonly record struct RestartRule(double Sufficient, double Necessary)
{
    private const double LongestEpoch = 0.36;

    public static RestartRule Averaging => new(0.2, 0.8);

    public static RestartRule Halpern => new(0.3, 0.5);

    public bool IsDue(double error, double atEpochStart, double atLastCheck, long epochIterations, long iterations) =>
        error <= Sufficient * atEpochStart
        || (error <= Necessary * atEpochStart && error > atLastCheck)
        || epochIterations >= LongestEpoch * iterations;
}
