using HpcSaddle.Modeling;
using HpcSaddle.Portfolio;

namespace HpcSaddle.Samples.Tests;

public class PortfolioTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(4)]
    public void NoFeasiblePortfolioHasABetterWorstCase(double doubt)
    {
        Asset[] assets = Market.Assets;
        (Model model, Parameter radius) = RobustPortfolio.State(assets);
        using ModelSolver solver = model.CreateSolver(new() { Tolerance = 1e-9, MaxIterations = 100_000 });
        solver.Update(radius, doubt);
        SolveResult result = solver.Solve();
        Assert.Equal(SolveStatus.Optimal, result.Status);
        (Asset Asset, double Weight)[] held = [.. assets.Zip(solver["weights"].ToArray())];
        Assert.All(held, h => Assert.True(h.Weight >= 0));
        Assert.Equal(1, held.Sum(h => h.Weight), 1e-12);
        Assert.InRange(held.Where(h => h.Asset.IsStock).Sum(h => h.Weight), 0, RobustPortfolio.MostInStocks + 1e-8);

        // By Cauchy-Schwarz the adversary takes doubt * |error w|, which leaves a smooth convex cost in w alone.
        double exposure = Math.Sqrt(held.Sum(h => Math.Pow(h.Asset.Error * h.Weight, 2)));
        double Risk(Asset asset) => RobustPortfolio.RiskAversion * held.Sum(h => Market.Covariance(asset, h.Asset) * h.Weight);
        Assert.Equal(held.Sum(h => h.Weight * ((Risk(h.Asset) / 2) - h.Asset.Return)) + (doubt * exposure), result.Objective, 1e-8);

        // The cost lies above its tangent, whose least value is at a corner: the best non-stock, with or without the best stock.
        double[] slopes = [.. held.Select(h => Risk(h.Asset) - h.Asset.Return + (doubt * h.Asset.Error * h.Asset.Error * h.Weight / exposure))];
        double stock = slopes.Where((_, i) => assets[i].IsStock).Min(), other = slopes.Where((_, i) => !assets[i].IsStock).Min();
        Assert.Equal(other + (RobustPortfolio.MostInStocks * Math.Min(0, stock - other)), slopes.Select((slope, i) => slope * held[i].Weight).Sum(), 1e-8);
    }
}
