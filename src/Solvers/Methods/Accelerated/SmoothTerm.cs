namespace HpcSaddle.Solvers;

/// <summary>
/// A smooth function with working values of its constants. They start as declared, or from a probe, and the gradients
/// that a method takes anyway correct them: the smoothness only rises and the modulus only falls.
/// </summary>
internal sealed class SmoothTerm<T>(SmoothFunction<T> function, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int ProbeSteps = 8;

    // A correction overshoots by the margin, so that only a few can happen; a declared constant may be off by the slack.
    private const double Margin = 1.2, Slack = 1.001;

    private readonly Buffer<T> _gradient = new(function.Dimension);

    // Consecutive gradients show the stiff directions; gradients far apart in time show the flat ones that delay a run.
    private readonly LastGradient<T> _near = new(function.Dimension, context), _far = new(function.Dimension, context);
    private double _noise;

    public double Smoothness { get; private set; }

    public double Modulus { get; private set; }

    /// <summary>The declared modulus, until a secant refutes it; otherwise 0.</summary>
    public double SureModulus { get; private set; }

    /// <summary>The result of the last <see cref="Evaluate"/>.</summary>
    public ReadOnlySpan<T> Gradient => _gradient;

    /// <summary>Takes the declared constants, and estimates the others near a point. Both scratch vectors have its length.</summary>
    public void Probe(ReadOnlySpan<T> point, Span<T> nearby, Span<T> centralGradient)
    {
        double smoothness = function.Smoothness ?? 0, modulus = function.StrongConvexity ?? double.NaN;
        (_noise, Smoothness) = (0, smoothness > 0 && double.IsFinite(smoothness) ? smoothness : PowerIteration(point, nearby, centralGradient));
        SureModulus = modulus >= 0 && modulus <= Smoothness * Margin ? modulus : 0;
        Modulus = SureModulus == modulus ? modulus : Smoothness / 10;
    }

    /// <summary>Begins a run, whose gradients are not compared with those of the last.</summary>
    public void Begin()
    {
        _near.Forget();
        _far.Forget();
    }

    /// <summary>Takes the gradient at a point. False means that the smoothness proved too small, and has been raised.</summary>
    public bool Evaluate(ReadOnlySpan<T> point)
    {
        context.Gradient(function, point, _gradient);
        (double move, double change, _) = _near.Observe(point, _gradient);

        // Rounding must not pass for curvature, so its level is measured afresh before the smoothness is blamed.
        if (!(move > 0 && change - _noise > Slack * Smoothness * move && change - MeasureNoise(point) > Slack * Smoothness * move))
        {
            return true;
        }

        Smoothness = Margin * (change - _noise) / move;
        return false;
    }

    /// <summary>Compares a point with that of the last review, and lowers the modulus if that explains a slow run.</summary>
    public void Review(ReadOnlySpan<T> point, bool slow)
    {
        Evaluate(point);
        (double move, _, double bend) = _far.Observe(point, _gradient);
        double curvature = (bend + MeasureNoise(point)) / move;
        if (slow && curvature < 0.9 * Modulus)
        {
            (Modulus, SureModulus) = (Math.Max(Math.Max(curvature / Margin, Modulus / 10), Precision.Epsilon<T>() * Smoothness), 0);
        }
    }

    private double MeasureNoise(ReadOnlySpan<T> point)
    {
        double size = (Smoothness * Reduction.Norm(point, context.Team)) + Reduction.Norm(Gradient, context.Team);
        return _noise = Math.Max(_noise / 2, 4 * Precision.Epsilon<T>() * size);
    }

    /// <summary>The Hessian's norm at a point, by differences of gradients.</summary>
    private double PowerIteration(ReadOnlySpan<T> point, Span<T> nearby, Span<T> centralGradient)
    {
        WorkerTeam? team = context.Team;
        double radius = 0.01 * (1 + Reduction.Norm(point, team)), stretch = 0;
        context.Gradient(function, point, centralGradient);
        Elementwise.Scale((1 / Math.Max(Reduction.MaxNorm<T>(centralGradient, team), 1e-30)).To<T>(), centralGradient, _gradient, team, b: 0.3.To<T>());
        double length = Reduction.Norm(Gradient, team);
        for (int k = 0; k < ProbeSteps && length > 0 && double.IsFinite(length); k++)
        {
            Elementwise.Combine(T.One, point, (radius / length).To<T>(), _gradient, nearby, team);
            context.Gradient(function, nearby, _gradient);
            Elementwise.Combine(T.One, _gradient, -T.One, centralGradient, _gradient, team);
            length = Reduction.Norm(Gradient, team);
            stretch = double.IsFinite(length) ? Math.Max(stretch, length / radius) : stretch;
        }

        // A function that is flat here gives no scale; any guess is corrected as soon as the function bends.
        return stretch > 0 ? 1.05 * stretch : 1;
    }
}
