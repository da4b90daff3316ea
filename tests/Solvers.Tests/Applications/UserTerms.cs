using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Applications;

/// <summary>The sum over entries of one function, given with its derivative.</summary>
internal sealed class EntrySum(int dimension, Func<double, (double Value, double Slope)> term) : SmoothFunction<double>(dimension)
{
    public override void Gradient(ReadOnlySpan<double> point, Span<double> gradient)
    {
        for (int i = 0; i < point.Length; i++)
        {
            gradient[i] = term(point[i]).Slope;
        }
    }

    public override double Value(ReadOnlySpan<double> point, Span<double> scratch) => point.ToArray().Sum(entry => term(entry).Value);
}

/// <summary>A coupling that computes its value and both gradients together.</summary>
internal abstract class JointCoupling(int n, int m) : Coupling<double>(n, m)
{
    private readonly double[] _forX = new double[n], _forY = new double[m];

    public override void GradientX(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient) => Gradients(x, y, gradient, _forY);

    public override void GradientY(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient) => Gradients(x, y, _forX, gradient);

    public override void Gradients(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradientX, Span<double> gradientY)
    {
        gradientX.Clear();
        gradientY.Clear();
        Add(x, y, gradientX, gradientY);
    }

    public override double Value(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> scratch) => Add(x, y, _forX, _forY);

    /// <summary>Adds the gradients, and gives the value.</summary>
    protected abstract double Add(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> forX, Span<double> forY);
}

/// <summary>The sum over groups of y times the mean loss of the group's samples.</summary>
internal sealed class SampleLosses(LinearOperator<double> matrix, int[] groups, Func<int, double, (double Value, double Slope)> loss)
    : JointCoupling(matrix.Columns, groups.Max() + 1)
{
    private readonly double[] _scores = new double[matrix.Rows];
    private readonly int[] _sizes = [.. groups.CountBy(group => group).OrderBy(pair => pair.Key).Select(pair => pair.Value)];

    protected override double Add(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> forX, Span<double> forY)
    {
        matrix.Multiply(x, _scores);
        double sum = 0;
        for (int i = 0; i < groups.Length; i++)
        {
            (double value, double slope) = loss(i, _scores[i]);
            forY[groups[i]] += value / _sizes[groups[i]];
            sum += y[groups[i]] * value / _sizes[groups[i]];
            _scores[i] = y[groups[i]] * slope / _sizes[groups[i]];
        }

        matrix.MultiplyTransposed(_scores, forX);
        return sum;
    }
}

/// <summary>weight (w'Vw - w'(mu + d)), with y = (d, V).</summary>
internal sealed class PortfolioRisk(double[] mu, double weight) : JointCoupling(mu.Length, mu.Length * (mu.Length + 1))
{
    protected override double Add(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> forX, Span<double> forY)
    {
        double sum = 0;
        for (int i = 0, entry = x.Length; i < x.Length; i++)
        {
            sum -= x[i] * (mu[i] + y[i]);
            forX[i] -= weight * (mu[i] + y[i]);
            forY[i] -= weight * x[i];
            for (int j = 0; j < x.Length; j++, entry++)
            {
                sum += x[i] * y[entry] * x[j];
                forX[i] += weight * y[entry] * x[j];
                forX[j] += weight * y[entry] * x[i];
                forY[entry] += weight * x[i] * x[j];
            }
        }

        return weight * sum;
    }
}

/// <summary>weight (target - the bonds' value when the yield curve moves by y).</summary>
internal sealed class Shortfall(double[][] flows, double[] yields, double target, double weight) : JointCoupling(flows.Length, yields.Length)
{
    protected override double Add(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> forX, Span<double> forY)
    {
        double sum = weight * target;
        for (int t = 0; t < y.Length; t++)
        {
            double discount = weight * Math.Exp(-(t + 1) * (yields[t] + y[t]));
            for (int i = 0; i < x.Length; i++)
            {
                sum -= x[i] * flows[i][t] * discount;
                forX[i] -= flows[i][t] * discount;
                forY[t] += (t + 1) * x[i] * flows[i][t] * discount;
            }
        }

        return sum;
    }
}
