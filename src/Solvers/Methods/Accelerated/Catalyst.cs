namespace HpcSaddle.Solvers;

/// <summary>
/// Catalyst (Xie, Han and Zhang, Algorithms 5 and 7). It evens out the players' condition numbers kx &gt; ky by a pull
/// on the worse conditioned one, here x, and accelerates the proximal-point iteration that results:
/// <code>
/// pull = (Lx - ky mx) / (ky - 1),     q = mx / (mx + pull)
/// from the anchor, run the method on g + (pull/2)|x - anchor|^2 until  residual^2 &lt;= pull |x+ - anchor|^2 sqrt q / (2 - sqrt q)
/// anchor = x+ + (1 - sqrt q) / (1 + sqrt q) (x+ - x)
/// </code>
/// </summary>
internal sealed class Catalyst<T>(SaddleProblem<T> problem, PlayerCost<T> g, PlayerCost<T> h, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // An inner run ends after this many of its time constants, since rounding can keep it from its test.
    private const double LongestInnerRun = 12;

    private readonly Buffer<T> _last = new(problem.Length), _ahead = new(problem.Length);
    private PlayerCost<T>? _pulled;
    private double _root;
    private long _innerIterations;

    /// <summary>About how many times slower the whole run converges than an inner one.</summary>
    public double Slowdown => _pulled is null ? 1 : 3 / _root;

    /// <summary>Where the inner run that is about to begin should start; otherwise empty. Both players are extrapolated.</summary>
    public ReadOnlySpan<T> NewStart => _pulled is not null && _innerIterations == 0 ? _ahead.Span : default;

    private Range Part => _pulled == g ? problem.X : problem.Y;

    public void Start(ReadOnlySpan<T> z)
    {
        _pulled = null;
        BeginInnerRun(z);
    }

    /// <summary>Follows an inner iteration that gave z, whose residual is weighted by the inverse moduli.</summary>
    public void Advance(ReadOnlySpan<T> z, double residual, double timeConstant)
    {
        if (_pulled is null || ++_innerIterations >= LongestInnerRun * timeConstant
            || residual <= Reduction.Distance(z[Part], _pulled.Anchor, context.Team) * Math.Sqrt(_pulled.Pull * _root / (2 - _root)))
        {
            BeginInnerRun(z);
        }
    }

    /// <summary>The pull is worked out afresh each time, because the constants may have been corrected.</summary>
    private void BeginInnerRun(ReadOnlySpan<T> z)
    {
        (g.Pull, h.Pull, _innerIterations) = (0, 0, 0);
        double kx = g.Smoothness / g.Modulus, ky = h.Smoothness / h.Modulus;

        // The pull would be infinite for a condition number of 1.
        double target = Math.Max(2, Math.Min(kx, ky));
        PlayerCost<T>? before = _pulled;
        _pulled = Math.Max(kx, ky) > 2 * target ? (kx > ky ? g : h) : null;
        if (_pulled is null)
        {
            return;
        }

        double modulus = _pulled.Modulus;
        _pulled.Pull = (_pulled.Smoothness - (target * modulus)) / (target - 1);
        _root = Math.Sqrt(modulus / _pulled.Modulus);
        T momentum = ((1 - _root) / (1 + _root)).To<T>();
        Elementwise.Interpolate(z, _pulled == before ? _last : z, -momentum, _ahead.Span, context.Team);
        _ahead[Part].CopyTo(_pulled.Anchor);
        z.CopyTo(_last);
    }
}
