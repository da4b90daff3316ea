namespace HpcSaddle.Solvers;

/// <summary>The constants of PDHG that are still being chosen.</summary>
internal static class Tune
{

    public const int CheckDiv = 16, CheckMin = 16, CheckMax = 64;
    public const double Suff = 0.2, Nec = 0.5, Kp = 0.5, Clamp = 100, Eta = 0.995, Kr = 0, Bias = 0;
    public const double Ws = 0, Margin = 1, Drop = 0.7, Sel = 100, Price = 20, Out = 1, A = 0, B = 0, C = 0;
}
