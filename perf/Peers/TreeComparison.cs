using HpcSaddle.Solvers;

namespace HpcSaddle.Peers;

/// <summary>Game trees to 1e-6 against the better of two kinds of CFR, which stop at the same gap. All times start from the built tree.</summary>
internal sealed class TreeComparison : Comparison
{
    private static readonly Dictionary<string, Func<CardGames>> s_games = new()
    {
        ["leduc-3"] = () => CardGames.Leduc(3),
        ["leduc-13"] = () => CardGames.Leduc(13),
        ["dice-5"] = () => CardGames.LiarsDice(5),
        ["dice-6"] = () => CardGames.LiarsDice(6),
        ["goofspiel-5"] = () => CardGames.Goofspiel(5),
    };

    public override string Name => "trees";

    public override string Usage => "[--only NAME] [--time-limit 60]: Leduc, Liar's dice and Goofspiel against predictive CFR+ and discounted CFR";

    public override void Run(Arguments arguments, Report report)
    {
        double limit = arguments.Number("time-limit", 60);
        List<double> ratios = [];
        foreach ((string name, Func<CardGames> build) in s_games.Where(pair => pair.Key.Contains(arguments.Text("only") ?? "", StringComparison.Ordinal)))
        {
            CardGames tree = build();
            SolveResult result;
            using (ExtensiveFormSolver<double> solver = tree.Game.CreateSolver())
            {
                result = solver.Advance(0);
            }

            Outcome ours = Ours.Steady(() => Ours.Solve(() => tree.Game.CreateSolver(new()
            {
                TimeLimit = TimeSpan.FromSeconds(limit),
                Progress = seen => (result = seen.Error > 0 ? seen : result).Iterations >= 0,
            })));

            // The gap that our test allows, by the last certificate on the way.
            double gap = 1e-6 * result.Gap / result.Error;
            Outcome predictive = Peer(tree, isPredictive: true, gap, limit), discounted = Peer(tree, isPredictive: false, gap, Math.Min(limit, predictive.Seconds));
            if (ours.Solved && ((Outcome[])[predictive, discounted]).Any(peer => peer.Solved && Math.Abs(peer.Objective - ours.Objective) > 2 * gap))
            {
                throw new InvalidOperationException($"The values of {name} disagree.");
            }

            // A peer that ran out of time counts with that time, which understates the ratio.
            Outcome best = discounted.Solved && discounted.Seconds < predictive.Seconds ? discounted : predictive;
            ratios.Add(ours.Solved ? best.Seconds / ours.Seconds : 0);
            report.Row(
                name,
                ("leaves", tree.Game.Payoffs.Length),
                ("seconds", ours.Seconds),
                ("iterations", ours.Iterations),
                ("peer", !best.Solved ? "unfinished" : best == predictive ? "predictive" : "discounted"),
                ("peer_seconds", best.Seconds),
                ("peer_iterations", best.Iterations),
                ("speedup", ratios[^1]));
        }

        report.Summary("mean_speedup", Report.GeometricMean(ratios));
        report.Summary("least_speedup", ratios.Min());
    }

    private static Outcome Peer(CardGames tree, bool isPredictive, double gap, double limit) => Ours.Steady(() =>
    {
        (bool Solved, double Value, long Iterations) end = default;
        double seconds = Timing.Seconds(() => end = new Cfr(tree, tree.Game.SequenceFormPayoffs(), isPredictive).Solve(gap, limit));
        return new(end.Solved, seconds, end.Value, end.Iterations);
    });
}
