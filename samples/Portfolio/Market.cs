namespace HpcSaddle.Portfolio;

/// <summary>An asset's estimated yearly return, that estimate's standard error, and the return's volatility.</summary>
internal sealed record Asset(string Name, double Return, double Error, double Volatility, bool IsStock);

/// <summary>A made-up market.</summary>
internal static class Market
{
    public static Asset[] Assets { get; } =
    [
        new("technology", 0.14, 0.060, 0.28, IsStock: true),
        new("industry", 0.10, 0.025, 0.20, IsStock: true),
        new("utilities", 0.08, 0.015, 0.14, IsStock: true),
        new("property", 0.06, 0.030, 0.16, IsStock: false),
        new("bonds", 0.03, 0.005, 0.05, IsStock: false),
    ];

    public static double Covariance(Asset a, Asset b) => a.Volatility * b.Volatility * (a == b ? 1 : a.IsStock && b.IsStock ? 0.5 : 0.1);
}
