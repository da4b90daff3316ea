namespace HpcSaddle.Solvers.Tests.Units;

/// <summary>
/// The least objective of a small learning model: exactly for the squared loss, and otherwise by dense Newton steps.
/// </summary>
internal sealed class ReferenceFit(LearningTask task, double[][] features, double[] labels, double lambda, bool intercept)
{
    private readonly double[][] _rows = [.. features.Select(row => intercept ? [.. row, 1] : row)];
    private readonly int _features = features[0].Length;

    private int Width => _rows[0].Length;

    private double L1 => lambda * task switch { LearningTask.Lasso => 1, LearningTask.ElasticNet => 0.5, _ => 0 };

    private double L2 => lambda - L1;

    private bool IsClassifier => task is LearningTask.Svm or LearningTask.Logistic;

    /// <summary>At the weights and then the intercept. The scores are exact.</summary>
    public double Objective(Rational[] fit)
    {
        double Loss(Rational score, double label) => task switch
        {
            LearningTask.Svm => Math.Max(0, (double)(1 - (label * score))),
            LearningTask.Logistic => Softplus(-label * (double)score),
            _ => 0.5 * Math.Pow((double)(score - label), 2),
        };
        return _rows.Select((row, i) => Loss(Rational.Sum(row.Select((entry, j) => entry * fit[j])), labels[i])).Average()
            + fit[.._features].Sum(weight => (L1 * Math.Abs((double)weight)) + (0.5 * L2 * Math.Pow((double)weight, 2)));
    }

    /// <summary>The guess only says which signs to try first.</summary>
    public double LeastObjective(Rational[] guess) =>
        Objective(IsClassifier ? Classify() : Regress([.. guess.Select(weight => weight.Sign)]));

    private static double Softplus(double t) => t > 0 ? t + Softplus(-t) : t < -18 ? Math.Exp(t) : Math.Log(1 + Math.Exp(t));

    /// <summary>
    /// Elimination on a positive semidefinite system, whose last column is the right-hand side. Null if it is singular.
    /// </summary>
    private static Rational[] Solve(Rational[][] system)
    {
        for (int k = 0; k < system.Length; k++)
        {
            Rational[] pivot = system[k];
            if (pivot[k].Sign == 0)
            {
                return null;
            }

            Rational[] unit = [.. pivot.Select(entry => entry / pivot[k])];
            system = [.. system.Select((row, i) => i == k ? unit : [.. row.Select((entry, j) => entry - (row[k] * unit[j]))])];
        }

        return [.. system.Select(row => row[^1])];
    }

    /// <summary>Tries patterns of signs until one meets the optimality conditions.</summary>
    private Rational[] Regress(int[] guess)
    {
        Rational Mean(Func<int, Rational> term) => Rational.Sum(Enumerable.Range(0, _rows.Length).Select(term)) / _rows.Length;
        int[] all = [.. Enumerable.Range(0, Width)];
        Rational[] pull = [.. all.Select(j => Mean(i => (Rational)_rows[i][j] * labels[i]))];
        Rational[][] hessian = [.. all.Select(j => all.Select(k =>
            Mean(i => (Rational)_rows[i][j] * _rows[i][k]) + (j == k && j < _features ? L2 : 0)).ToArray())];
        IEnumerable<int[]> patterns = Enumerable.Range(0, (int)Math.Pow(3, _features))
            .Select(code => all.Select(j => (code / (int)Math.Pow(3, j) % 3) - 1).ToArray());
        foreach (int[] signs in patterns.Prepend(guess))
        {
            int[] support = [.. all.Where(j => j >= _features || L1 == 0 || signs[j] != 0)];
            Rational[] solved = Solve([.. support.Select(j => (Rational[])
                [.. support.Select(k => hessian[j][k]), pull[j] - (j < _features ? L1 * signs[j] : 0)])]);
            Rational[] fit = [.. all.Select(j => solved is not null && support.Contains(j) ? solved[Array.IndexOf(support, j)] : 0)];
            bool Holds(int j) => L1 == 0 || (signs[j] != 0
                ? fit[j].Sign != -signs[j]
                : Rational.Abs(pull[j] - Rational.Sum(all.Select(k => hessian[j][k] * fit[k]))) <= L1);
            if (solved is not null && all[.._features].All(Holds))
            {
                return fit;
            }
        }

        throw new InvalidOperationException("No pattern of signs is optimal.");
    }

    /// <summary>The hinge is the limit of softness * softplus((1 - margin) / softness). The columns are standardised first.</summary>
    private Rational[] Classify()
    {
        int[] all = [.. Enumerable.Range(0, Width)];
        double[] means = [.. all.Select(j => intercept && j < _features ? _rows.Average(row => row[j]) : 0)];
        double[] sizes = [.. all.Select(j => _rows.Max(row => Math.Abs(row[j] - means[j])) is > 0 and var size ? size : 1)];
        double[][] rows = [.. _rows.Select((row, i) => all.Select(j => labels[i] * (row[j] - means[j]) / sizes[j]).ToArray())];
        double[] penalties =
            [.. all.Select(j => j < _features ? rows.Length * L2 / (sizes[j] * sizes[j]) : 0)], w = new double[Width];
        for (double softness = 1; softness > (task == LearningTask.Svm ? 1e-11 : 0.5); softness /= 8)
        {
            for (int step = 0; step < 100 && NewtonStep(rows, penalties, w, softness); step++)
            {
            }
        }

        Rational[] fit = [.. all.Select(j => (Rational)(w[j] / sizes[j]))];
        fit[^1] -= Rational.Sum(all.Select(j => fit[j] * means[j]));
        return fit;
    }

    /// <summary>False once a step gains nothing.</summary>
    private bool NewtonStep(double[][] rows, double[] penalties, double[] w, double softness)
    {
        double Shortfall(double[] row, double[] at) =>
            ((task == LearningTask.Svm ? 1 : 0) - row.Select((a, j) => a * at[j]).Sum()) / softness;
        double Value(double[] at) =>
            rows.Sum(row => softness * Softplus(Shortfall(row, at)))
            + at.Select((weight, j) => 0.5 * penalties[j] * weight * weight).Sum();

        double[][] system = [.. w.Select(_ => new double[w.Length + 1])];
        foreach (double[] row in rows)
        {
            double t = Shortfall(row, w), share = 1 / (1 + Math.Exp(-t)), curvature = share / (1 + Math.Exp(t)) / softness;
            for (int j = 0; j < w.Length; j++)
            {
                system[j] = [.. system[j].Select((entry, k) => entry + (row[j] * (k < w.Length ? curvature * row[k] : share)))];
            }
        }

        for (int j = 0; j < w.Length; j++)
        {
            system[j][j] = (system[j][j] * (1 + 1e-14)) + penalties[j] + 1e-24;
            system[j][^1] -= penalties[j] * w[j];
        }

        for (int k = 0; k < w.Length; k++)
        {
            double[] unit = [.. system[k].Select(entry => entry / system[k][k])];
            system = [.. system.Select((row, i) => i == k ? unit : [.. row.Select((entry, j) => entry - (row[k] * unit[j]))])];
        }

        double before = Value(w), slope = system.Select((row, j) => Math.Abs(row[^1])).Max();
        for (double length = Math.Min(1, 1e3 / slope); length * slope > 1e-15; length /= 2)
        {
            double[] next = [.. w.Select((weight, j) => weight + (length * system[j][^1]))];
            if (Value(next) is var after && after < before)
            {
                next.CopyTo(w, 0);
                return before - after > 1e-14 * before;
            }
        }

        return false;
    }
}
