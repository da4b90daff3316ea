namespace HpcSaddle.Solvers;

/// <summary>
/// Mends the KKT residual where a gradient does not tell all. With block terms, x's prox depends on y. At a kink in y no
/// single supergradient is small, so a bundle method mixes those of nearby points: by concavity the mixture u satisfies
/// coupling(v) &lt;= coupling(y) + u'(v - y) + e for every v, and its residual plus that e certifies y.
/// </summary>
internal sealed class NonsmoothResidual<T>(SaddleProblem<T> problem, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int CutsPerPlace = 16;

    private readonly SaddleOperator<T> _operator = new(problem, context);
    private readonly Bundle<T> _bundle = new(new(problem.Maximizer, context), context);
    private readonly Buffer<T> _field = new(problem.Length), _scratch = new(problem.Variables.End.Value);

    // _rest is what the coupling does not give of F's part for y, and _cut is that part with the newest supergradient.
    private readonly Buffer<T> _rest = new(problem.Maximizer.Dimension), _cut = new(problem.Maximizer.Dimension);

    // The point whose bundle is in progress, the cuts made for it, and the best mixture's point, error and e.
    private readonly Buffer<T> _point = new(problem.Length), _bestPoint = new(problem.Maximizer.Dimension);
    private int _cuts;
    private double _best, _bestExcess;

    /// <summary>Null when the problem has nothing to mend.</summary>
    public static NonsmoothResidual<T>? For(SaddleProblem<T> problem, SolveContext context) =>
        problem.Coupling is BlockTermCoupling<T> or { IsSmoothInY: false } ? new(problem, context) : null;

    /// <summary>Drops a bundle that a pause left unfinished.</summary>
    public void Forget() => _cuts = 0;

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

        _cuts = z.SequenceEqual(_point) ? _cuts : 0;
        z.CopyTo(_point);
        return problem.Coupling.IsSmoothInY ? 0 : MixSupergradients(z[problem.X], z[problem.Y], _field[problem.Y], moved[problem.Y]);
    }

    private double MixSupergradients(ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> field, Span<T> moved)
    {
        double value = problem.Coupling.Value(x, y, _scratch);
        problem.Coupling.GradientY(x, y, _rest);
        Elementwise.Combine(T.One, field, T.One, _rest, _rest.Span, context.Team);
        if (_cuts == 0)
        {
            _bundle.Begin(y, field);
            moved.CopyTo(_bestPoint);
            (_best, _bestExcess) = (Reduction.Distance(y, moved, context.Team), 0);
        }

        for (int first = _cuts; _cuts < CutsPerPlace * _bundle.Capacity && double.IsFinite(_best) && !(_cuts > first && context.MustPause()); _cuts++)
        {
            ReadOnlySpan<T> trial = _bundle.Point;
            problem.Coupling.GradientY(x, trial, _cut);
            Span<T> back = _scratch[..y.Length];
            Elementwise.Combine(T.One, y, -T.One, trial, back, context.Team);
            double rise = Reduction.Dot<T>(_cut, back, context.Team), trialValue = problem.Coupling.Value(x, trial, _scratch);

            // A large constant in the values would swallow their difference, and make a far cut pass for one at y.
            double excess = rise + (trialValue - value) + (0.5 * Precision.Epsilon<T>() * (Math.Abs(trialValue) + Math.Abs(value)));
            Elementwise.Combine(T.One, _rest, -T.One, _cut, _cut.Span, context.Team);
            if (!double.IsFinite(excess) || !_bundle.Add(y, _cut, Math.Max(excess, 0)))
            {
                break;
            }

            if (Reduction.Distance(y, _bundle.Point, context.Team) + _bundle.Excess is var error && error < _best)
            {
                (_best, _bestExcess) = (error, _bundle.Excess);
                _bundle.Point.CopyTo(_bestPoint);
            }
        }

        _cuts = context.IsPaused ? _cuts : 0;
        _bestPoint.Span.CopyTo(moved);
        return _bestExcess;
    }
}
