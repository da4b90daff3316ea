namespace HpcSaddle.Solvers;

/// <summary>
/// The unit-free test of a general problem. Each entry of z has a size u, and its entry of F has terms of size g. A prox step
/// of u / g would move it by about u if none of those terms cancelled, so the share of u by which it does move is its error.
/// Entries that a prox ties together share one u and one g, in which each counts by its size.
/// </summary>
internal sealed class RelativeResidual<T>(SaddleProblem<T> problem, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // An entry that tends to 0 counts as this share of a typical one.
    private const double Floor = 1e-3;

    // The objective may be off by this many tolerances. It counts as at least a hundredth of its terms.
    private const double Leeway = 4;

    private readonly Sensitivity<T> _sensitivity = new(problem, context, probes: 4);
    private readonly Spread _spread = context.Over(problem);
    private readonly SizeCounts _counts = new();
    private readonly Buffer<T> _sizes = new(problem.Length), _terms = new(problem.Length), _steps = new(problem.Length);
    private readonly Buffer<T> _caps = new(problem.Length), _moved = new(problem.Length);
    private readonly Buffer<T> _scratch = new(problem.Length + problem.Costs.ScratchLength);

    /// <summary>Steps stay within this factor of 1 or of the size, so that a prox may square them.</summary>
    private static double Extreme => typeof(T) == typeof(float) ? 1e18 : 1e100;

    /// <summary>Evens out the matrices, and caps the floors so that no term of one is above 1.</summary>
    public void BeginRun()
    {
        _sensitivity.Equilibrate(_terms);
        _sizes.Span.Fill(T.One);
        _caps.Span.Fill(T.One);
        _sensitivity.AddCross(_sizes, _caps);
        Elementwise.Divide<T>(_sizes, _caps, _caps, context.Team);
    }

    /// <summary>Finds u and g at a point.</summary>
    [MethodImpl(Compile.Hot)]
    public void Weigh(ReadOnlySpan<T> z, ReadOnlySpan<T> field)
    {
        for (int k = 0; k < problem.Costs.Parts.Length; k++)
        {
            Range part = problem.Costs.Parts[k].Entries;
            Size(z[part], _sensitivity.Even[part], _caps[part], _sizes[part], context.OverPart(k));
        }

        Span<T> sizes = _sizes, terms = _terms, weights = _steps;
        terms.Clear();
        Elementwise.AddSizes(terms, T.One, field, terms, context.Team);
        _sensitivity.AddCross(sizes, terms);
        _sensitivity.AddHessians(sizes, terms);

        // At the origin nothing gives a size, and a callback's rounding would pass for a gradient.
        weights.Fill((10 * Precision.RootEpsilon<T>()).To<T>());
        _sensitivity.AddCallbacks(z, _spread.MaxNorm<T>(sizes[problem.Variables], context.Team) > 0 ? sizes : weights, terms);

        sizes.CopyTo(weights);
        Tie(weights);
        for (int i = 0; i < sizes.Length; i++)
        {
            T weight = weights[i] > T.Zero ? sizes[i] / weights[i] : T.One;
            sizes[i] *= weight;
            terms[i] *= weight;
        }

        Tie(sizes);
        Tie(terms);
    }

    /// <summary>The mean u and g of a part of z.</summary>
    public (double Size, double Terms) Means(Range part) =>
        (Reduction.Sum<T>(_sizes[part], context.Team) / _sizes[part].Length, Reduction.Sum<T>(_terms[part], context.Team) / _terms[part].Length);

    /// <summary>
    /// The largest error among the variables and among the multipliers, each e given as e / (1 + e); and the length of the step in
    /// its own metric, which unlike those falls steadily as a method converges. Where the objective is a small difference of
    /// large terms, the errors' effect on it counts with the variables'.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public (double Variables, double Multipliers, double Length) Measure(ReadOnlySpan<T> z, ReadOnlySpan<T> field, double objective)
    {
        Span<T> sizes = _sizes, terms = _terms, steps = _steps, moved = _moved;

        // A gradient below the last digit of its terms leaves no trace.
        double variables = 0.5 * Precision.Epsilon<T>(), multipliers = 0, squares = 0, effect = 0;

        // Any step would do for a part that is all 0, but a shifted function loses a short one, and a bound cuts a long one.
        for (int pass = 0, passes = _spread.Any(sizes.Contains(T.Zero)) ? 2 : 1; pass < passes; pass++)
        {
            double stranger = pass == 0 ? 1 / Extreme : 1;
            for (int i = 0; i < sizes.Length; i++)
            {
                double size = sizes[i] > T.Zero ? sizes[i].ToDouble() : stranger, longest = Extreme * double.MaxNative(1, size);
                steps[i] = double.ClampNative(size / terms[i].ToDouble(), 1 / Extreme, double.MinNative(longest, Precision.Largest<T>())).To<T>();
            }

            Elementwise.Step(z, -T.One, steps, field, moved, context.Team);
            BlockTermCoupling<T>.ProxEach(problem, z[problem.Y], steps, moved, _scratch, context.Team);
            (int first, int end) = _spread.CountedOf(sizes.Length);
            for (int i = first, count = problem.Variables.End.Value; i < end; i++)
            {
                double size = sizes[i].ToDouble(), term = terms[i].ToDouble(), move = Math.Abs((moved[i] - z[i]).ToDouble());
                double error = move == 0 ? 0 : move / (move + double.MaxNative(size, steps[i].ToDouble() * term));

                // An entry that has run away so far that no step could move it proves nothing.
                error = error <= 1 && size < Precision.Largest<T>() / Math.Sqrt(Extreme) ? error : 1;
                ref double worst = ref i < count ? ref variables : ref multipliers;
                worst = double.MaxNative(worst, error);
                squares += error * size * error * term;
                effect += pass == 0 ? double.MaxNative(0, error - (8 * Precision.Epsilon<T>())) * size * term : 0;
            }
        }

        effect = _spread.Sum(effect);
        effect /= effect > 0 ? effect + (Leeway * Math.Max(Math.Abs(objective), _spread.Dot<T>(sizes, terms, context.Team) / 100)) : 1;
        return (Math.Max(_spread.Max(variables), effect), _spread.Max(multipliers), Math.Sqrt(_spread.Sum(squares)));
    }

    [MethodImpl(Compile.Hot)]
    private void Size(ReadOnlySpan<T> part, ReadOnlySpan<T> even, ReadOnlySpan<T> caps, Span<T> sizes, Spread spread)
    {
        for (int i = 0; i < part.Length; i++)
        {
            _counts.Add((part[i] / even[i]).ToDouble());
        }

        T floor = (Floor * _counts.Take(0.5, spread).Quantile).To<T>();
        for (int i = 0; i < part.Length; i++)
        {
            sizes[i] = T.Abs(part[i]) + T.MinNative(caps[i], floor * even[i]);
        }
    }

    private void Tie(Span<T> values) => BlockTermCoupling<T>.Tie(problem, values);
}
