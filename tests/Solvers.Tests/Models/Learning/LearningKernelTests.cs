using HpcSaddle.Kernels;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Learning;

/// <summary>The row operations and loss kernels under the learning models, against plain loops.</summary>
public class LearningKernelTests
{
    [SeededProperty]
    public void RowOperationsMatchPlainLoops(Inputs any)
    {
        bool dense = any.Flag("stored dense");
        Axis samples = any.Axis("samples", 0, random => random.Next(16) == 0 ? 3000 : random.Next(20)), features = any.Axis("features", 0, 69);
        (int count, int width) = (samples.Length, features.Length);
        Numbers entries = Numbers.Between(-0.5, 0.5);
        double[,] a = any.Matrix("a", any.Flag("full") ? entries : entries.Or(0, oneIn: 2), samples, features);

        StoredMatrix<double> matrix = dense ? new DenseMatrix<double>(a) : CsrMatrix.FromDense(a);
        double[] x = Vector(any, "x", features), sum = new double[width];
        double[] weights = any.Vector("weights", Numbers.Between(0, 2).Or(0, oneIn: 2), samples);
        double[] dots = [.. Enumerable.Range(0, count).Select(i => Enumerable.Range(0, width).Sum(j => a[i, j] * x[j]))];
        void AssertSum(Func<int, int, double> term) =>
            Assert.All(Enumerable.Range(0, width), j => Assert.Equal(Enumerable.Range(0, count).Sum(i => weights[i] * term(i, j)), sum[j], 1e-9));

        var sums = new RowSums<double>(matrix);
        sums.Rows(weights, sum, null);
        AssertSum((i, j) => a[i, j]);
        sums.Squares(weights, sum, null);
        AssertSum((i, j) => a[i, j] * a[i, j]);
        sums.Gram(weights, x, sum, null);
        AssertSum((i, j) => a[i, j] * dots[i]);

        var copy = new ColumnCopy<double>(matrix, default);
        matrix.UpdateValues([.. new RowView<double>(matrix).Values.ToArray().Select(value => 2 * value)]);
        copy.Refresh(default);
        RowView<double> columns = new(copy.Matrix);
        for (int j = 0; j < width; j++)
        {
            Assert.Equal(Enumerable.Range(0, count).Sum(i => 2 * a[i, j] * weights[i]), columns.Dot(j, weights), 1e-9);
            Assert.Equal(Enumerable.Range(0, count).Sum(i => 4 * a[i, j] * a[i, j]), columns.SquaredNorm(j), 1e-9);
        }
    }

    [SeededProperty]
    public void LossLinesMatchTheirFormulas(Inputs any)
    {
        Axis count = any.Axis("samples", 0, 79);
        double[] scores = Vector(any, "scores", count), direction = Vector(any, "direction", count), centre = Vector(any, "centre", count);
        double[] labels = Labels(any, count), slopes = new double[count.Length], curvatures = new double[count.Length];
        void AssertLine((double Slope, double Curvature) totals, Func<int, double, (double Slope, double Curvature)> term)
        {
            (double Slope, double Curvature)[] expected = [.. scores.Select((score, i) => term(i, score + (0.7 * direction[i])))];
            Assert.All(expected, (pair, i) => Assert.Equal(0, Math.Abs(pair.Slope - slopes[i]) + Math.Abs(pair.Curvature - curvatures[i]), 1e-12));
            Assert.Equal(expected.Select((pair, i) => pair.Slope * direction[i]).Sum(), totals.Slope, 1e-10);
            Assert.Equal(expected.Select((pair, i) => pair.Curvature * direction[i] * direction[i]).Sum(), totals.Curvature, 1e-10);
            Assert.Equal(totals.Curvature, new LossLine(scores, direction, labels, slopes, curvatures).Curvature(), 1e-10);
        }

        var line = new LossLine(scores, direction, labels, slopes, curvatures);
        AssertLine(line.Squared(0.7), (i, t) => (t - labels[i], 1));
        AssertLine(line.Logistic(0.7), (i, t) => (-labels[i] / (1 + Math.Exp(labels[i] * t)), 1 / (2 + (2 * Math.Cosh(t)))));
        AssertLine(line.RoundedHinge(0.7, centre, 0.4), (i, t) =>
        {
            double share = (0.4 * (1 - (labels[i] * t))) - (labels[i] * centre[i]);
            return (-labels[i] * Math.Clamp(share, 0, 1), share is > 0 and < 1 ? 0.4 : 0);
        });
    }

    [SeededProperty]
    public void SecantDirectionsMatchTheBfgsFormula(Inputs any)
    {
        Axis width = any.Axis("features", 1, 20), samples = any.Axis("samples", 1, 40);
        int n = width.Length, pairs = Math.Max(1, samples.Length * n / (8 * (n + 1)));
        var design = DesignMatrix.Create(new DenseMatrix<double>(samples.Length, n), intercept: false, default, default);
        var memory = new SecantMemory(new TrainingSet(design, LearningTask.Logistic, 0, 1), null);
        double[] diagonal = any.Vector("diagonal", Numbers.Between(0.5, 2), width), bends = any.Vector("bends", Numbers.Between(1, 9), width);
        double[] gradient = any.Vector("gradient", Numbers.Between(1, 2), width);
        List<(double[] S, double[] Y)> history = [];
        static double Dot(double[] x, double[] y) => x.Zip(y, (a, b) => a * b).Sum();
        static double[] Add(double[] x, double factor, double[] y) => [.. x.Zip(y, (a, b) => a + (factor * b))];
        double[] Scaled(double[] x) => [.. x.Zip(diagonal, (a, b) => a / b)];

        // The columns of H, updated in the expanded form H + (1 + y'Hy / s'y) ss' / s'y - (Hy s' + s y'H) / s'y.
        for (int turn = 0; turn < 8; turn++)
        {
            double scale = turn == 0 ? 1 : Dot(history[^1].S, history[^1].Y) / Dot(history[^1].Y, Scaled(history[^1].Y));
            double[][] h = [.. Enumerable.Range(0, n).Select(i => Scaled([.. Enumerable.Range(0, n).Select(j => i == j ? scale : 0)]))];
            foreach ((double[] s, double[] y) in history.TakeLast(pairs))
            {
                double[] hy = [.. h.Select(column => Dot(column, y))];
                double sy = Dot(s, y), outer = 1 + (Dot(y, hy) / sy);
                h = [.. h.Select((column, i) => Add(Add(column, ((outer * s[i]) - hy[i]) / sy, s), -s[i] / sy, hy))];
            }

            Assert.True(memory.Turn(gradient, diagonal));
            double[] direction = [.. memory.Direction];
            Assert.All(direction, (entry, i) => Assert.Equal(-Dot(h[i], gradient), entry, 1e-9));
            double step = 0.05 * (turn + 1);
            memory.Record(step);
            history.Add(([.. direction.Select(entry => step * entry)], [.. direction.Zip(bends, (entry, bend) => step * entry * bend)]));
            gradient = Add(gradient, 1, history[^1].Y);
        }

        Assert.False(memory.Turn(new double[n], diagonal));
    }

    [SeededProperty]
    public void GapSumsMatchTheirFormulas(Inputs any)
    {
        Axis count = any.Axis("samples", 0, 79);
        double[] duals = Vector(any, "duals", count), labels = Labels(any, count);
        Assert.Equal(duals.Sum(dual => Math.Pow(Math.Max(0, Math.Abs(dual) - 0.5), 2)), GapSums.SquaredExcess(duals, 0.5), 1e-10);

        double[] expected = [.. duals.Select((dual, i) => labels[i] > 0 ? 0.5 * Math.Clamp(dual, -1, 0) : 0.25 * Math.Clamp(dual, 0, 1))];
        (double positive, double negative) = GapSums.ClipDuals(duals, labels, 0.5, 0.25);
        Assert.Equal(expected, duals);
        Assert.Equal(-expected.Where(dual => dual < 0).Sum(), positive, 1e-10);
        Assert.Equal(expected.Where(dual => dual > 0).Sum(), negative, 1e-10);
    }

    private static double[] Vector(Inputs any, string name, Axis length) => any.Vector(name, Numbers.Between(-2, 2), length);

    private static double[] Labels(Inputs any, Axis length) => any.Vector("labels", Numbers.OneOf(-1, 1), length);
}
