using HpcSaddle.Modeling;
using HpcSaddle.Sparse;
using static HpcSaddle.Modeling.Atoms;

namespace HpcSaddle.NetworkGame;

/// <summary>A one-way road between two numbered towns.</summary>
internal sealed record Road(int From, int To, double Minutes, double Capacity, bool IsGuarded);

/// <summary>A shipper sends its load from the first town to the last, and an attacker spreads a budget of delay over the roads.</summary>
internal static class Interdiction
{
    public const int Towns = 6;
    public const double Load = 10, Budget = 30, MostOnARoad = 12, MostOnGuardedRoads = 8;

    /// <summary>A made-up network.</summary>
    public static Road[] Roads { get; } =
    [
        new(0, 1, 10, 8, IsGuarded: true), new(0, 2, 14, 7, IsGuarded: true), new(1, 2, 3, 4, IsGuarded: false),
        new(1, 3, 12, 5, IsGuarded: false), new(2, 3, 9, 4, IsGuarded: false), new(2, 4, 11, 6, IsGuarded: false),
        new(3, 4, 2, 3, IsGuarded: false), new(3, 5, 10, 7, IsGuarded: true), new(4, 5, 13, 8, IsGuarded: false),
    ];

    /// <summary>For each town, what leaves it less what arrives.</summary>
    public static CsrMatrix<double> Outflow { get; } =
        CsrMatrix.FromTriplets(Towns, Roads.Length, Roads.SelectMany((road, k) => ((int, int, double)[])[(road.From, k, 1), (road.To, k, -1)]));

    public static double[] Supply { get; } = [Load, .. new double[Towns - 2], -Load];

    public static double[] Each(Func<Road, double> value) => [.. Roads.Select(value)];

    public static Model State()
    {
        var model = new Model();
        Variable flow = model.Minimizer("flow", Roads.Length), delay = model.Maximizer("delay", Roads.Length);
        model.Objective = Dot(flow, Each(road => road.Minutes) + delay);
        model.Require(Outflow * flow == Supply);
        model.Require("capacity", 0 <= flow <= Each(road => road.Capacity));
        model.Require("budget", Sum(delay) <= Budget);
        model.Require(0 <= delay <= MostOnARoad, Dot(Each(road => road.IsGuarded ? 1 : 0), delay) <= MostOnGuardedRoads);
        return model;
    }
}
