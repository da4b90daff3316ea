using HpcSaddle.Modeling;
using static HpcSaddle.Modeling.Atoms;

namespace HpcSaddle.RobustLearning;

/// <summary>A point of the plane, with its label of 1 or -1 and its group.</summary>
internal sealed record Sample(double X, double Y, int Label, int Group);

/// <summary>A linear classifier, fitted against an adversary who chooses how much each group of samples counts.</summary>
internal static class WorstGroup
{
    public const double Ridge = 0.001;

    /// <summary>Made-up data. X tells the label of every sample, but noisily. Y tells it clearly in the large group, and misleads in the small one.</summary>
    public static Sample[] Draw()
    {
        var random = new Random(1);
        double Noise() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        return
        [
            .. from k in Enumerable.Range(0, 400)
               let label = k % 2 == 0 ? 1 : -1
               let isRare = k >= 380
               select new Sample(label + (0.7 * Noise()), (isRare ? -label : label) + (0.3 * Noise()), label, isRare ? 1 : 0),
        ];
    }

    /// <summary>The model, and how far the adversary may move each group's share. With 0 it is the ordinary fit.</summary>
    public static (Model Model, Parameter Reach) State(Sample[] samples)
    {
        double[][] features = [.. samples.Select(sample => (double[])[sample.X, sample.Y, 1])];
        double[] labels = [.. samples.Select(sample => (double)sample.Label)];
        int[][] groups = [.. samples.Index().GroupBy(each => each.Item.Group, each => each.Index).Select(group => group.ToArray())];
        double[] observed = [.. groups.Select(group => (double)group.Length / samples.Length)];

        var model = new Model();
        Variable w = model.Minimizer("weights", 3), shares = model.Maximizer("shares", groups.Length);
        Parameter reach = model.Parameter("reach", 0);
        Expression losses = Logistic(-(labels * (features * w)));
        model.Objective = Dot(shares, Concat(groups.Select(group => Mean(losses[group])))) + (Ridge * SumSquares(w));
        model.Require(Simplex(shares), Abs(shares - observed) <= reach);
        return (model, reach);
    }

    public static double Accuracy(Sample[] samples, int group, double[] w) =>
        samples.Where(sample => sample.Group == group).Average(sample => sample.Label * ((w[0] * sample.X) + (w[1] * sample.Y) + w[2]) > 0 ? 1.0 : 0);
}
