namespace HpcSaddle.Solvers;

/// <summary>
/// A method made for the learning models. It works in double whatever the solver's precision, and it estimates the
/// duality gap as it goes, so that a certificate is spent only on a point that is likely to pass.
/// </summary>
internal abstract class FittingStepper<T>(TrainingSet data, SolveContext context) : Stepper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _point = new(data.Variables + data.Samples);

    public sealed override int CheckInterval => 1;

    public sealed override RestartRule? Restarts => null;

    public sealed override (double Now, double AtEpochStart)? OwnError => LooksSolved ? null : (1, 1);

    public override double CertificateCost => 16;

    protected TrainingSet Data { get; } = data;

    protected SolveContext Context { get; } = context;

    /// <summary>Set by each step: whether the estimated gap meets the tolerance.</summary>
    protected bool LooksSolved { get; set; }

    protected Span<T> PointWeights => _point[..Data.Variables];

    protected Span<T> PointDuals => _point[Data.Variables..];

    protected ReadOnlySpan<T> Point => _point;

    /// <summary>The largest gap that passes, for an objective; both are summed over the samples.</summary>
    protected double AllowedGap(double objective) =>
        Context.Options.Tolerance * (Context.Options.Test == OptimalityTest.Norms ? Math.Max(Data.AllSamples, objective) : objective);
}
