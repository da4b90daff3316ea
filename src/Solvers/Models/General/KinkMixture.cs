namespace HpcSaddle.Solvers;

/// <summary>
/// At a kink in y no single supergradient is small, so a bundle method mixes those of nearby points. By concavity the mixture u
/// satisfies coupling(v) &lt;= coupling(y) + u'(v - y) + e for every v, and its residual together with that e certifies y.
/// </summary>
internal sealed class KinkMixture<T>(SaddleProblem<T> problem, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int CutsPerPlace = 16;

    private readonly Bundle<T> _bundle = new(new(problem.Maximizer, context), context);
    private readonly Buffer<T> _scratch = new(problem.Variables.End.Value);

    // _rest is what the coupling does not give of F's part for y, and _cut is that part with the newest supergradient.
    private readonly Buffer<T> _rest = new(problem.Maximizer.Dimension), _cut = new(problem.Maximizer.Dimension);

    // The point whose bundle is in progress, the cuts made for it, and the best mixture with its error and e.
    private readonly Buffer<T> _point = new(problem.Length), _bestMixture = new(problem.Maximizer.Dimension);
    private int _cuts;
    private double _best, _bestExcess;

    /// <summary>Drops a bundle that a pause left unfinished.</summary>
    public void Forget() => _cuts = 0;

    /// <summary>Replaces F's part for y by a mixture, and gives its e. The size and the slope are the units of y and of that part.</summary>
    public double Mix(ReadOnlySpan<T> z, Span<T> field, double size, double slope, bool mayPause)
    {
        ReadOnlySpan<T> x = z[problem.X], y = z[problem.Y];
        _cuts = z.SequenceEqual(_point) ? _cuts : 0;
        z.CopyTo(_point);
        double value = problem.Coupling.Value(x, y, _scratch);
        problem.Coupling.GradientY(x, y, _rest);
        Elementwise.Combine(T.One, field, T.One, _rest, _rest.Span, context.Team);
        if (_cuts == 0)
        {
            _bundle.Begin(y, field, size / slope);
            field.CopyTo(_bestMixture);
            (_best, _bestExcess) = (Reduction.Distance(y, _bundle.Point, context.Team), 0);
        }

        for (int first = _cuts; _cuts < CutsPerPlace * _bundle.Capacity && double.IsFinite(_best) && !(mayPause && _cuts > first && context.MustPause()); _cuts++)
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

            if (Reduction.Distance(y, _bundle.Point, context.Team) + (_bundle.Excess / slope) is var error && error < _best)
            {
                (_best, _bestExcess) = (error, _bundle.Excess);
                _bundle.Mixture.CopyTo(_bestMixture);
            }
        }

        _cuts = context.IsPaused ? _cuts : 0;
        _bestMixture.Span.CopyTo(field);
        return _bestExcess;
    }
}
