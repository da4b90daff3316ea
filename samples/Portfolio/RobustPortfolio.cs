using HpcSaddle.Modeling;
using static HpcSaddle.Modeling.Atoms;

namespace HpcSaddle.Portfolio;

/// <summary>An investor picks weights, and an adversary lowers each estimated return by some of its standard errors.</summary>
internal static class RobustPortfolio
{
    public const double RiskAversion = 2, MostInStocks = 0.6;

    /// <summary>The model, and how many standard errors the adversary has to spend.</summary>
    public static (Model Model, Parameter Doubt) State(Asset[] assets)
    {
        double[] returns = [.. assets.Select(asset => asset.Return)], errors = [.. assets.Select(asset => asset.Error)];
        double[] isStock = [.. assets.Select(asset => asset.IsStock ? 1.0 : 0)];
        double[][] covariance = [.. assets.Select(a => assets.Select(b => Market.Covariance(a, b)).ToArray())];

        var model = new Model();
        Variable w = model.Minimizer("weights", assets.Length), u = model.Maximizer("shortfall", assets.Length);
        Parameter doubt = model.Parameter("doubt", 0);
        model.Objective = (RiskAversion / 2 * QuadForm(w, covariance)) - Dot(w, returns - (errors * u));
        model.Require(w >= 0, Sum(w) == 1, Norm2(u) <= doubt);
        model.Require("stocks", Dot(isStock, w) <= MostInStocks);
        return (model, doubt);
    }
}
