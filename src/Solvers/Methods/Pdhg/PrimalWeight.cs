namespace HpcSaddle.Solvers;

/// <summary>How far each side moved during an epoch, and its residual relative to what the tolerance allows, if known.</summary>
internal readonly record struct EpochSummary(double PrimalMove, double DualMove, double PrimalResidual = 0, double DualResidual = 0);

/// <summary>The balance w of PDHG's two steps. It follows the ratio of the distances that the two sides travel.</summary>
internal struct PrimalWeight
{
    private double _natural;

    public double Value { get; private set; }

    /// <summary>False once the weight has run off, as it does on a program without a solution.</summary>
    public readonly bool IsWorthKeeping => Value > 1e-4 * _natural && Value < 1e4 * _natural;

    /// <summary>Starts from the natural weight, corrected as much as the last run corrected its own.</summary>
    public void Begin(double natural) => (Value, _natural) = (Value == 0 ? natural : natural * (Value / _natural), natural);

    public void Update(in EpochSummary epoch)
    {
        double error = Math.Log(epoch.DualMove / (Value * epoch.PrimalMove)) + Tune.Bias;
        double imbalance = Math.Log(epoch.PrimalResidual / epoch.DualResidual);
        if (double.IsNaN(error) || (double.IsInfinity(error) && Tune.A == 0))
        {
            return;
        }

        double limit = double.IsInfinity(error) ? Math.Log(Tune.A) : Math.Log(Tune.Clamp);
        double change = (Tune.Kp * error) + (double.IsFinite(imbalance) ? Tune.Kr * imbalance : 0);
        Value = Math.Clamp(Value * Math.Exp(Math.Clamp(change, -limit, limit)), 1e-12 * _natural, 1e12 * _natural);
    }
}
