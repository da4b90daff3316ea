namespace HpcSaddle.Solvers;

/// <summary>
/// Gives one short part of z a dense metric where its entries are correlated, which no diagonal scale can undo:
/// <code>
/// M = H + J' diag(steps of the rest of z) J
/// </code>
/// H and J are the differences of F along each of its coordinates, in its own part and in the rest. A step in M costs many plain
/// ones, so it is tried only once a run has lasted, and dropped for a while if the entries prove independent or its steps hard.
/// A part that processes split is never dense.
/// </summary>
internal sealed class Correlations<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxEntries = 300;

    // The multiply-adds that one metric may cost.
    private const double MaxWork = 2e8;

    // With a unit diagonal, a least eigenvalue above this is as good as no correlation.
    private const double Independent = 0.02;

    private readonly SaddleProblem<T> _problem;
    private readonly SaddleOperator<T> _field;
    private readonly Balance<T> _balance;
    private readonly Candidate[] _candidates;
    private readonly Buffer<T> _point, _atPoint, _change, _roots;
    private readonly double[] _columns, _dots;

    public Correlations(SaddleProblem<T> problem, SaddleOperator<T> field, Balance<T> balance, SolveContext context)
    {
        (_problem, _field, _balance) = (problem, field, balance);
        double wholeLength = field.Spread.WholeLength(problem.Length);
        _candidates =
        [
            .. problem.Costs.Parts.ToArray().Zip(balance.Scales)
                .Where(part => !part.Second.Spread.IsSplit && Affords(part.First.Function))
                .Select(part => new Candidate(part.First.Function, part.First.Entries, part.Second, new(part.First.Function))),
        ];
        int length = _candidates.Length > 0 ? problem.Length : 0;
        (_point, _atPoint, _change, _roots) = (new(length), new(length), new(length), new(length));
        _dots = new double[_candidates.Select(candidate => candidate.Function.Dimension).DefaultIfEmpty().Max()];
        _columns = new double[length * _dots.Length];

        bool Affords(ProxFunction<T> function) => function.Dimension is > 1 and <= MaxEntries and var n && function.TakesAnySteps()
            && (double)n * n * wholeLength <= MaxWork && 8.0 * n * (wholeLength + (3 * n)) <= Math.Min(context.Options.MaxFactorBytes, 1 << 25);
    }

    public void Prepare()
    {
        foreach (Candidate candidate in _candidates)
        {
            // A warm run goes on in the metric that the last one found.
            int n = candidate.Function.Dimension;
            candidate.Due = candidate.Scale.Dense is null ? 64 + (n * n / 64) : 0;
        }
    }

    /// <summary>Notes how far each part has come in the epoch that ends at z, before the scales change.</summary>
    public void Measure(ReadOnlySpan<T> z)
    {
        foreach (Candidate candidate in _candidates)
        {
            candidate.Travel = candidate.Scale.Travel(z[candidate.Entries], _balance.EpochStart[candidate.Entries]);
        }
    }

    /// <summary>Chooses the next epoch's metric. The last move keeps its length in it, so that the balance of the parts still holds.</summary>
    public void Adopt(ReadOnlySpan<T> z, in StepSizes steps, long iterations)
    {
        foreach (Candidate candidate in _candidates)
        {
            if (candidate.Scale.Dense is { Effort: var (rounds, count) })
            {
                // A round may take a factorisation, which only a small part can afford many times a step.
                candidate.Due = rounds > (4 + (MaxEntries / candidate.Function.Dimension)) * count ? 4 * iterations : candidate.Due;
                Switch(z, candidate, null);
            }
        }

        ReadOnlySpan<double> stepOfPart = [steps.X, steps.Y, steps.XMultipliers, steps.YMultipliers];
        foreach (Candidate candidate in _candidates)
        {
            if (iterations >= candidate.Due && candidate.Travel > 0)
            {
                for (int k = 0; k < stepOfPart.Length; k++)
                {
                    Scale<T> scale = _balance.Scales[k];
                    scale.Roots(scale == candidate.Scale ? 0 : stepOfPart[k], _roots[_problem.Costs.Parts[k].Entries]);
                }

                if (TryBuild(z, candidate))
                {
                    Switch(z, candidate, candidate.Metric);
                    return;
                }

                candidate.Due = 4 * iterations;
            }
        }
    }

    private void Switch(ReadOnlySpan<T> z, Candidate candidate, DenseMetric<T>? metric)
    {
        Scale<T> scale = candidate.Scale;
        ReadOnlySpan<T> point = z[candidate.Entries], start = _balance.EpochStart[candidate.Entries];
        scale.Dense = null;
        scale.Multiply(candidate.Travel > 0 ? scale.Distance(point, start) / candidate.Travel : 1);
        metric?.Multiply(Math.Pow(candidate.Travel / metric.Distance(point, start), 2));
        scale.Dense = metric;
        _balance.XSide.IsStale = _balance.YSide.IsStale = true;
    }

    [MethodImpl(Compile.Hot)]
    private bool TryBuild(ReadOnlySpan<T> z, Candidate candidate)
    {
        (ProxFunction<T> function, Range entries, Scale<T> scale, DenseMetric<T> metric) = candidate;
        int n = function.Dimension, length = z.Length;
        Spread spread = _field.Spread;
        Span<double> matrix = metric.Matrix;
        ReadOnlySpan<T> own = z[entries];
        Span<T> moved = _point[entries];
        double typical = scale.Norm(own) / Math.Sqrt(n), stiffest = 0;
        _field.Evaluate(z, _atPoint);
        z.CopyTo(_point);
        for (int j = 0; j < n; j++)
        {
            double reach = Precision.RootEpsilon<T>() * 4 * (Math.Abs(own[j].ToDouble()) + (typical * Math.Sqrt(scale.Squares[j].ToDouble()))), move = 0;
            for (int sign = 1; sign >= -1 && !(Math.Abs(move) > reach / 4); sign -= 2)
            {
                own.CopyTo(moved);
                moved[j] += (sign * reach).To<T>();
                function.Project(moved, scale.Scratch, null);
                moved[j] = (moved[j] + own[j]) * 0.5.To<T>();
                move = (moved[j] - own[j]).ToDouble();
            }

            _field.Evaluate(_point, _change);
            Elementwise.Combine<T>(T.One, _change, -T.One, _atPoint, _change);
            Elementwise.Scale<T>(Math.Abs(move) > reach / 4 ? (1 / move).To<T>() : T.Zero, _change, _change);
            Elementwise.Convert<T, double>(_change[entries], matrix.Slice(j * n, n));
            Elementwise.Multiply<T>(_change, _roots, _change);
            Span<double> column = _columns.AsSpan(j * length, length);
            Elementwise.Convert<T, double>(_change, column);
            for (int k = 0; k <= j; k++)
            {
                _dots[k] = Reduction.Dot(spread.Counted<double>(column), spread.Counted<double>(_columns.AsSpan(k * length, length)));
            }

            spread.Sum(_dots.AsSpan(..(j + 1)));
            for (int k = 0; k <= j; k++)
            {
                matrix[(j * n) + k] = matrix[(k * n) + j] = (0.5 * (matrix[(j * n) + k] + matrix[(k * n) + j])) + _dots[k];
            }

            stiffest = Math.Max(stiffest, matrix[(j * n) + j] * scale.Squares[j].ToDouble());
        }

        // A variable on which nothing depends would make M singular.
        for (int j = 0; j < n; j++)
        {
            matrix[(j * n) + j] = Math.Max(matrix[(j * n) + j], 1e-8 * stiffest / scale.Squares[j].ToDouble());
        }

        if (metric.TryFactor(-Independent))
        {
            return false;
        }

        // The differences' errors may outweigh the least eigenvalues.
        for (double share = Precision.RootEpsilon<T>(); share < Independent; share *= 10)
        {
            if (metric.TryFactor(share / 2) && metric.TryFactor(share))
            {
                metric.Accept();
                return true;
            }
        }

        return false;
    }

    private sealed record Candidate(ProxFunction<T> Function, Range Entries, Scale<T> Scale, DenseMetric<T> Metric)
    {
        /// <summary>The iteration from which it may have the dense metric.</summary>
        public long Due { get; set; }

        /// <summary>The length of its last epoch's move.</summary>
        public double Travel { get; set; }
    }
}
