namespace HpcSaddle.Papers;

/// <summary>
/// A sender spreads its power y over channels, and a jammer its noise x: min over x, max over y of the capacity, the sum of
/// ln(1 + y[i] / (sigma[i] + x[i])). It shows how to write a separable coupling, and then a block solver for it.
/// </summary>
internal sealed class PowerAllocation : Experiment
{
    public override string Name => "power-allocation";

    public override string Description => "A sender against a jammer on parallel channels (Karabag, Fridovich-Keil and Topcu, VI-A).";

    public override IEnumerable<Instance> BuiltIn()
    {
        double[] sigma = [2, 6, 5, 8, 3, 9, 5, 6, 7, 3];
        return [Instance.From(new { sigma, noise_budget = 10, signal_budget = 20 })];
    }

    public override void Run(Instance instance, Report report)
    {
        double[] sigma = instance.Vector("sigma");
        double noise = instance.Number("noise_budget"), signal = instance.Number("signal_budget");
        if (sigma.Length == 0 || sigma.Min() <= 0)
        {
            throw Instance.Bad("sigma", "must list positive numbers");
        }

        report.Solve(new(Game(new SolvedCapacity(sigma), noise, signal)), new SpAdmmMethod());
        report.Solve(new(Game(new Capacity(sigma), noise, signal)), new SpAdmmMethod(), "sp-admm, built-in block solver");

        // Any other method can use the same coupling. Frank-Wolfe wants each budget as a single block.
        var whole = new SaddleProblem<double>(new(Prox.Simplex(sigma.Length, noise)), new(Prox.Simplex(sigma.Length, signal)), new Capacity(sigma));
        report.Solve(new(whole), new MspAcmMethod());
        report.Solve(new(whole) { Options = Report.Defaults with { MaxIterations = 10_000 } }, new FrankWolfeMethod());
    }

    public override void Study(Report report) => report.AddTable(
        "SP-ADMM on more channels",
        ["channels", "status", "iterations", "seconds", "ns per channel and iteration"],
        from channels in (int[])[100, 1_000, 10_000, 100_000]
        let game = Game(new SolvedCapacity(new Random(1).Uniforms(channels, 2, 9)), channels, 2 * channels)
        let result = Report.Measure(new(game), new SpAdmmMethod()).Result
        select new object?[]
        {
            channels, result.Status, result.Iterations, result.Elapsed.TotalSeconds, result.Elapsed.TotalNanoseconds / result.Iterations / channels,
        });

    private static SaddleProblem<double> Game(Capacity capacity, double noise, double signal)
    {
        // A player's blocks are its local sets, and its constraints are the global set that ties the channels together.
        Player<double> Spending(double budget) => new(Prox.NonNegative<double>(capacity.BlockCount))
        {
            Constraints = [Constraint.InSet(Prox.Simplex(capacity.BlockCount, budget))],
        };

        return new(Spending(noise), Spending(signal), capacity);
    }

    /// <summary>Values and gradients are all that SP-ADMM needs. A call covers a range of channels, and its spans hold only those.</summary>
    private class Capacity(double[] sigma) : SeparableCoupling<double>(sigma.Length)
    {
        protected ReadOnlySpan<double> Sigma(Range blocks) => sigma.AsSpan(blocks);

        protected override void BlockGradientX(Range blocks, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient)
        {
            ReadOnlySpan<double> floor = Sigma(blocks);
            for (int i = 0; i < x.Length; i++)
            {
                gradient[i] = -y[i] / ((floor[i] + x[i]) * (floor[i] + x[i] + y[i]));
            }
        }

        protected override void BlockGradientY(Range blocks, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient)
        {
            ReadOnlySpan<double> floor = Sigma(blocks);
            for (int i = 0; i < x.Length; i++)
            {
                gradient[i] = 1 / (floor[i] + x[i] + y[i]);
            }
        }

        protected override double BlockValue(Range blocks, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
        {
            ReadOnlySpan<double> floor = Sigma(blocks);
            double sum = 0;
            for (int i = 0; i < x.Length; i++)
            {
                sum += Math.Log(1 + (y[i] / (floor[i] + x[i])));
            }

            return sum;
        }
    }

    /// <summary>A block solver of one's own is optional. Here the sender's best reply has a formula, which leaves one equation in x.</summary>
    private sealed class SolvedCapacity(double[] sigma) : Capacity(sigma)
    {
        protected override bool TrySolveBlocks(Range blocks, BlockSide<double> x, BlockSide<double> y)
        {
            ReadOnlySpan<double> floor = Sigma(blocks);
            for (int i = 0; i < floor.Length; i++)
            {
                (x.Point[i], y.Point[i]) = SolveChannel(floor[i], x.Point[i], x.Center[i], x.Penalty, y.Center[i], y.Penalty);
            }

            return true;
        }

        /// <summary>Newton's method on the jammer's increasing slope, from the last solution and inside a bracket.</summary>
        private static (double X, double Y) SolveChannel(double floor, double x, double u, double r, double v, double s)
        {
            double low = -1, high = Math.Max(u, 0) + (1 / (r * floor));
            for (int round = 0; ; round++)
            {
                double noise = floor + x, y = Math.Max(0, (v - noise + Math.Sqrt(((v + noise) * (v + noise)) + (4 / s))) / 2), total = noise + y;
                double slope = (r * (x - u)) - (y / (noise * total));
                double curvature = r + (y > 0 ? (1 / (noise * noise)) - (s / (1 + (s * total * total))) : 0);
                double next = Math.Max(0, x - (slope / curvature));
                if (Math.Abs(next - x) <= 1e-14 * total || round == 100)
                {
                    return (x, y);
                }

                (low, high) = slope < 0 ? (x, high) : (low, Math.Min(x, high));
                x = low < next && next < high ? next : (Math.Max(low, 0) + high) / 2;
            }
        }
    }
}
