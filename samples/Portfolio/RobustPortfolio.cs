using HpcSaddle.Solvers;
using HpcSaddle.Sparse;

namespace HpcSaddle.Portfolio;

/// <summary>
/// An investor picks weights w, and an adversary lowers each estimated return by u of its standard errors:
/// <code>
/// min over w, max over |u| &lt;= doubt of   RiskAversion w'Cw / 2 - sum of w[i] (return[i] - error[i] u[i])
/// </code>
/// The weights are nonnegative, add up to 1, and put at most <see cref="MostInStocks"/> in stocks.
/// </summary>
internal static class RobustPortfolio
{
    public const double RiskAversion = 2, MostInStocks = 0.6;

    public static SaddleProblem<double> Problem(Asset[] assets, double doubt)
    {
        int n = assets.Length;
        int[] diagonal = [.. Enumerable.Range(0, n)];
        var risk = new DenseMatrix<double>(n, n, [.. from a in assets from b in assets select RiskAversion * Market.Covariance(a, b)]);
        var stocks = new DenseMatrix<double>(1, n, [.. assets.Select(asset => asset.IsStock ? 1.0 : 0)]);
        var errors = CsrMatrix.FromTriplets(n, n, diagonal, diagonal, [.. assets.Select(asset => asset.Error)]);

        var investor = new Player<double>(Prox.Simplex<double>(n))
        {
            Smooth = new QuadraticFunction<double>(risk, linear: [.. assets.Select(asset => -asset.Return)]),
            Constraints = [Constraint.LessOrEqual(stocks, [MostInStocks])],
        };
        var adversary = new Player<double>(Prox.L2Ball(n, radius: doubt));
        return new(investor, adversary, new BilinearCoupling<double>(errors));
    }
}
