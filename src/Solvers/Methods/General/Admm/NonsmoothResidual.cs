namespace HpcSaddle.Solvers;

/// <summary>
/// Mends the KKT residual where a gradient does not tell all. With block terms, x's prox depends on y. At a kink in y no
/// single supergradient is small, so a bundle method mixes those of nearby points: by concavity the mixture u satisfies
/// coupling(v) &lt;= coupling(y) + u'(v - y) + e for every v, and its residual plus that e certifies y.
/// </summary>
internal sealed class NonsmoothResidual<T>(SaddleProblem<T> problem, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxCuts = 100, Bisections = 40;

    private readonly SaddleOperator<T> _operator = new(problem, context);
    private readonly Buffer<T> _field = new(problem.Length), _scratch = new(problem.Variables.End.Value);

    // _rest is what the coupling does not give of F's part for y, and _cut is that part with the newest supergradient.
    private readonly Buffer<T> _rest = new(problem.Maximizer.Dimension), _cut = new(problem.Maximizer.Dimension);
    private readonly Buffer<T> _blend = new(problem.Maximizer.Dimension), _trial = new(problem.Maximizer.Dimension);

    /// <summary>Null when the problem has nothing to mend.</summary>
    public static NonsmoothResidual<T>? For(SaddleProblem<T> problem, SolveContext context) =>
        problem.Coupling is BlockTermCoupling<T> or { IsSmoothInY: false } ? new(problem, context) : null;

    /// <summary>Corrects <paramref name="moved"/>, which holds prox_R(z - F(z)), and gives the e to add to its distance from z.</summary>
    public double Mend(ReadOnlySpan<T> z, Span<T> moved)
    {
        _operator.Evaluate(z, _field);
        if (problem.Coupling is BlockTermCoupling<T>)
        {
            Elementwise.Combine(T.One, z[problem.X], -T.One, _field[problem.X], moved[problem.X], context.Team);
            for (int block = 0; block < problem.Minimizer.Blocks.Count; block++)
            {
                (_, Range entries, Range scratch) = problem.Minimizer.Sum.Parts[block];
                BlockTermCoupling<T>.Prox(problem, block, z[problem.Y], T.One, moved[entries], _operator.X.Scratch[scratch], context.Team);
            }
        }

        return problem.Coupling.IsSmoothInY ? 0 : Bundle(z[problem.X], z[problem.Y], _field[problem.Y], moved[problem.Y]);
    }

    private double Bundle(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> mixture, Span<T> moved)
    {
        double value = problem.Coupling.Value(x, y, _scratch), best = Reduction.Distance(y, moved, context.Team), bestExcess = 0, excess = 0;
        problem.Coupling.GradientY(x, y, _rest);
        Elementwise.Combine(T.One, mixture, T.One, _rest, _rest.Span, context.Team);
        moved.CopyTo(_trial);
        for (int cuts = 0; cuts < MaxCuts && best > 0; cuts++)
        {
            problem.Coupling.GradientY(x, _trial, _cut);
            Elementwise.Combine(T.One, y, -T.One, _trial, _blend.Span, context.Team);
            double cutExcess = Math.Max(0, problem.Coupling.Value(x, _trial, _scratch) + Reduction.Dot<T>(_cut, _blend, context.Team) - value);
            Elementwise.Combine(T.One, _rest, -T.One, _cut, _cut.Span, context.Team);
            double share = BestShare(y, mixture, cutExcess - excess);
            if (!(share > 0))
            {
                break;
            }

            Elementwise.Interpolate<T>(mixture, _cut, share.To<T>(), mixture, context.Team);
            excess += share * (cutExcess - excess);
            _operator.Y.ProxStep(y, mixture, 1, _trial);
            if (Reduction.Distance(y, _trial, context.Team) + excess is var error && error < best)
            {
                (best, bestExcess) = (error, excess);
                _trial.Span.CopyTo(moved);
            }
        }

        return bestExcess;
    }

    /// <summary>The share of the new cut that minimises the bundle's dual, whose slope rises with the share.</summary>
    private double BestShare(ReadOnlySpan<T> y, ReadOnlySpan<T> mixture, double extraExcess)
    {
        (double low, double atLow, double high, double atHigh) = (0, Slope(y, mixture, 0) + extraExcess, 1, Slope(y, mixture, 1) + extraExcess);
        if (!(atLow < 0 && atHigh > 0))
        {
            return atLow < 0 && atHigh <= 0 ? 1 : 0;
        }

        // The slope is piecewise linear for most sets, so a secant often lands on the root; halving guards the other rounds.
        double share = 0, start = -atLow;
        for (int round = 0; round < Bisections; round++)
        {
            share = round % 2 == 0 ? low - (atLow * (high - low) / (atHigh - atLow)) : 0.5 * (low + high);
            double slope = Slope(y, mixture, share) + extraExcess;
            if (!(Math.Abs(slope) > 1e-6 * start))
            {
                break;
            }

            (low, atLow, high, atHigh) = slope < 0 ? (share, slope, high, atHigh) : (low, atLow, share, slope);
        }

        return share;
    }

    private double Slope(ReadOnlySpan<T> y, ReadOnlySpan<T> mixture, double share)
    {
        Elementwise.Interpolate<T>(mixture, _cut, share.To<T>(), _blend, context.Team);
        _operator.Y.ProxStep(y, _blend, 1, _blend);
        return Secant.Dot<T>(mixture, _cut, _blend, y, context.Team);
    }
}
