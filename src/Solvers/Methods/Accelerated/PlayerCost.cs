namespace HpcSaddle.Solvers;

/// <summary>
/// All that one player pays: g = blocks + smooth + (pull / 2)|x - anchor|^2, where the pull is Catalyst's and otherwise 0.
/// With a smooth term, prox_{a g}(p) comes from <see cref="AcceleratedDescent{T}"/> (Xie, Han and Zhang, Algorithm 1):
/// <code>
/// u+ = argmin over u of  blocks(u) + grad smooth(v)'u + (L/2)|u - v|^2 + |u - p|^2 / (2a)
/// q  = (m + 1/a) / (L + 1/a)
/// </code>
/// </summary>
internal sealed class PlayerCost<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ProxFunction<T> _blocks;
    private readonly SmoothTerm<T>? _smooth;
    private readonly SolveContext _context;
    private readonly Buffer<T> _scratch, _anchor, _pulled, _forward;
    private readonly AcceleratedDescent<T> _descent;
    private double _blockModulus;
    private bool _probed;

    public PlayerCost(Player<T> player, SolveContext context, bool anchored = false)
    {
        (_blocks, _context) = (player.Function, context);
        _smooth = player.Smooth is { Dimension: > 0 } smooth ? new(smooth, context) : null;
        int inner = _smooth is null ? 0 : player.Dimension, outer = anchored ? player.Dimension : 0;
        (_scratch, _anchor, _pulled) = (new(_blocks.ScratchLength), new(outer), new(outer));
        _forward = new(inner);
        _descent = new(inner, context);
    }

    public double Pull { get; set; }

    public Span<T> Anchor => _anchor;

    /// <summary>The smooth term's smoothness alone.</summary>
    public double GradientSmoothness => _smooth?.Smoothness ?? 0;

    /// <summary>The smoothness of g, with blocks counted at their modulus.</summary>
    public double Smoothness => Math.Max(GradientSmoothness + _blockModulus + Pull, Modulus);

    /// <summary>The working modulus of g, which may be too large.</summary>
    public double Modulus => (_smooth?.Modulus ?? 0) + _blockModulus + Pull;

    /// <summary>The part of the modulus that was declared.</summary>
    public double SureModulus => (_smooth?.SureModulus ?? 0) + _blockModulus + Pull;

    /// <summary>Whether the blocks have acted in this run, so that g may have kinks.</summary>
    public bool HasKinks { get; private set; }

    public void Prepare(Changes changes) => _probed &= (changes & (Changes.Operators | Changes.Cold)) == 0;

    public void Start(ReadOnlySpan<T> point)
    {
        (_blockModulus, Pull, HasKinks) = (point.IsEmpty ? 1 : _blocks.StrongConvexity, 0, _smooth is null && !point.IsEmpty);
        if (!_probed)
        {
            _smooth?.Probe(point, _descent.Ahead, _forward);
            _probed = true;
        }

        _descent.Drop();
        _smooth?.Begin();
        Review(point, slow: false);
    }

    /// <inheritdoc cref="SmoothTerm{T}.Review"/>
    public void Review(ReadOnlySpan<T> point, bool slow) => _smooth?.Review(point, slow);

    /// <summary>
    /// result = prox_{step g}(point), to within <paramref name="accuracy"/> times its distance from the warm start. The
    /// three vectors are separate. False means a pause.
    /// </summary>
    public bool TryProx(ReadOnlySpan<T> point, double step, ReadOnlySpan<T> warmStart, double accuracy, Span<T> result)
    {
        if (Pull > 0)
        {
            Elementwise.Interpolate(point, _anchor, (step * Pull / (1 + (step * Pull))).To<T>(), _pulled.Span, _context.Team);
            point = _pulled;
            step /= 1 + (step * Pull);
        }

        if (_smooth is null)
        {
            return GradientStep(warmStart, point, step, result);
        }

        do
        {
            if (!_descent.IsUnderWay)
            {
                _descent.Begin(warmStart, Plan(step, accuracy));
            }

            // A solve begins again when the smoothness proves too small, which happens only a few times.
            if (!GradientStep(_descent.Ahead, point, step, result) && _descent.IsUnderWay)
            {
                _descent.Drop();
            }
            else if (_descent.EndsAt(result, warmStart))
            {
                return true;
            }
        }
        while (!_context.MustPause());
        return false;
    }

    /// <summary>
    /// The u+ of the iteration above, at v = <paramref name="ahead"/>. False means that the step which led to v was too long.
    /// </summary>
    public bool GradientStep(ReadOnlySpan<T> ahead, ReadOnlySpan<T> point, double step, Span<T> result)
    {
        WorkerTeam? team = _context.Team;
        if (_smooth is null)
        {
            _blocks.Apply(point, step.To<T>(), result, _scratch, team);
            return true;
        }

        bool held = _smooth.Evaluate(ahead);
        double share = 1 / (1 + (step * _smooth.Smoothness));
        Elementwise.Interpolate(ahead, point, share.To<T>(), _forward.Span, team);
        Elementwise.Combine(T.One, _forward, -(step * share).To<T>(), _smooth.Gradient, _forward, team);
        _blocks.Apply(_forward, (step * share).To<T>(), result, _scratch, team);
        HasKinks = HasKinks || !result.SequenceEqual(_forward);
        return held;
    }

    /// <summary>The subproblem has a subgradient of length at most L |u+ - v| at u+, which sets the tolerance.</summary>
    private DescentPlan Plan(double step, double accuracy)
    {
        double stiffness = step * _smooth!.Smoothness;
        double root = Math.Sqrt(Math.Min(1, (1 + (step * (_smooth.Modulus + _blockModulus))) / (1 + stiffness + (step * _blockModulus))));
        return new(root, accuracy / stiffness, 2 / root * Math.Log(10 * (1 + stiffness) / (root * accuracy)));
    }
}
