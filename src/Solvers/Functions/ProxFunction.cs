namespace HpcSaddle.Solvers;

/// <summary>
/// A closed convex function whose prox can be computed. A set is the function that is 0 on it and infinite elsewhere.
/// Derive from it for a function of your own. Calls keep no state in the object, so solvers may share one.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public abstract partial class ProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private FaultNote? _faults;

    /// <summary>Fixes the number of variables.</summary>
    protected ProxFunction(int dimension)
    {
        Guard.FloatOrDouble<T>();
        ArgumentOutOfRangeException.ThrowIfNegative(dimension);
        Dimension = dimension;
    }

    /// <summary>The number of variables.</summary>
    public int Dimension { get; }

    /// <summary>The entries of scratch that a call needs. Their contents never change a result.</summary>
    public virtual int ScratchLength => 0;

    /// <summary>A modulus m for which f(x) - (m/2)|x|^2 is convex; 0 if none is known.</summary>
    public virtual double StrongConvexity => Inner?.StrongConvexity ?? 0;

    /// <summary>Whether <see cref="ConjugateValue"/> is available.</summary>
    public virtual bool HasConjugateValue => Inner?.HasConjugateValue ?? false;

    /// <summary>Whether <see cref="MinimizeLinear"/> is available. Frank-Wolfe needs it.</summary>
    public virtual bool CanMinimizeLinear => Inner?.CanMinimizeLinear ?? false;

    /// <summary>The function that this one wraps, if any. Its traits and its geometry carry over unless overridden.</summary>
    internal virtual ProxFunction<T>? Inner => null;

    /// <summary>The function that this one calls, if any.</summary>
    internal virtual ProxFunction<T>? Wrapped => Inner;

    /// <summary>Null unless this is a user's object, and a solver has been created for it.</summary>
    internal ref FaultNote? Faults => ref _faults;

    /// <summary>Whether the function is a sum over single coordinates, so that its prox acts on each alone.</summary>
    internal virtual bool IsSeparable => Inner?.IsSeparable ?? false;

    /// <summary>Whether the function is now 0 on all of its domain. Null if unknown, as for a user's class.</summary>
    internal virtual bool? IsSet => this is IPiecewiseQuadratic<T> form ? form.Terms.IsSet(Dimension) : Inner?.IsSet;

    /// <summary>The <see cref="IsSet"/> of the conjugate: whether f(t x) = t f(x) for t &gt; 0, as for norms and cones.</summary>
    internal virtual bool? ConjugateIsSet =>
        this is IPiecewiseQuadratic<T> form ? form.Terms.IsHomogeneous(Dimension) : Inner?.ConjugateIsSet;

    /// <summary>Whether the function is the plain indicator of a box.</summary>
    internal virtual bool IsBox => false;

    /// <summary>Whether <see cref="Divergence"/> is |point - center|^2 / 2.</summary>
    internal virtual bool IsEuclidean => Inner?.IsEuclidean ?? true;

    /// <summary>An m for which <see cref="Divergence"/> is at least (m/2)|point - center|^2 on the domain; 0 if there is none.</summary>
    internal virtual double GeometryModulus => Inner?.GeometryModulus ?? 1;

    /// <summary>The <see cref="StrongConvexity"/> of the conjugate: 1 over the Lipschitz constant of f's gradient, or 0.</summary>
    internal virtual double ConjugateStrongConvexity => Inner?.ConjugateStrongConvexity ?? 0;

    /// <summary>destination = argmin over x of f(x) + |x - point|^2 / (2 stepSize). The destination may be the point.</summary>
    public void ApplyProx(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch = default, WorkerTeam? team = null)
    {
        Check(point, scratch);
        Guard.Elementwise(point, destination);
        Guard.Separate(scratch, destination);
        Guard.Positive(stepSize);
        ProxCore(point, stepSize, destination, scratch, team);
    }

    /// <summary>f(point); infinity outside the domain. A point within rounding of a set counts as inside it.</summary>
    public double Value(ReadOnlySpan<T> point, Span<T> scratch = default)
    {
        Check(point, scratch);
        double value = ValueCore(point, scratch);
        _faults?.WatchValue(value, point);
        return value;
    }

    /// <summary>The supremum over x of point'x - f(x).</summary>
    /// <exception cref="NotSupportedException"><see cref="HasConjugateValue"/> is false.</exception>
    public double ConjugateValue(ReadOnlySpan<T> point, Span<T> scratch = default)
    {
        Check(point, scratch);
        return ConjugateValueCore(point, scratch);
    }

    /// <summary>destination = a minimiser of direction'x + f(x).</summary>
    /// <exception cref="NotSupportedException"><see cref="CanMinimizeLinear"/> is false.</exception>
    public void MinimizeLinear(ReadOnlySpan<T> direction, Span<T> destination, Span<T> scratch = default)
    {
        Check(direction, scratch);
        Guard.Length(destination, Dimension);
        Guard.Separate(destination, direction);
        Guard.Separate(scratch, destination);
        MinimizeLinearCore(direction, destination, scratch);
    }

    /// <summary>
    /// The prox without its checks, for methods: a step that has gone to NaN must end as a status, not an exception.
    /// </summary>
    internal void Apply(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        if (step > T.Zero && T.IsFinite(step))
        {
            double size = _faults is null ? 0 : Reduction.MaxNorm(point, team);
            ProxCore(point, step, destination, scratch, team);
            _faults?.Watch<T>("The prox", destination, size);
        }
        else
        {
            destination.Fill(T.NaN);
        }
    }

    /// <summary>
    /// The prox of the conjugate, by Moreau's identity unless a function knows a direct way. The scratch has
    /// <see cref="Dimension"/> entries more than <see cref="ScratchLength"/>.
    /// </summary>
    internal virtual void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        Span<T> scaled = scratch[..Dimension];
        Elementwise.Scale(T.One / step, point, scaled, team);

        // Subtracting before scaling back gives an exact 0 wherever the prox moves nothing.
        double size = CanMinimizeLinear ? 0 : Reduction.MaxNorm(point, team);
        Apply(scaled, T.One / step, destination, scratch[Dimension..], team);
        Elementwise.Combine(T.One, scaled, -T.One, destination, destination, team);
        Elementwise.Scale(step, destination, destination, team);

        // Elsewhere the rounding of a far point can leave the conjugate's domain, which with a linear oracle is
        // everything. A step too short to matter projects it back.
        T shortStep = Precision.Epsilon<T>().To<T>() * step;
        double rest = Membership.IsFar<T>(size) ? Reduction.MaxNorm<T>(destination, team) : size;
        bool mayBeOutside = rest > 0 ? Membership.IsFar<T>(size / rest) : size > 0 && IsSet != true;
        if (mayBeOutside && T.IsFinite(T.Max(T.One, rest.To<T>()) / shortStep))
        {
            ApplyConjugate(destination, shortStep, destination, scratch, team);
        }
    }

    /// <summary>
    /// Moves a feasible starting point off the boundary that the function's geometry cannot leave in a few steps. The
    /// Euclidean geometry has none.
    /// </summary>
    internal virtual void MoveInside(Span<T> point) => Inner?.MoveInside(point);

    /// <summary>
    /// destination = argmin over x of f(x) + gradient'x + D(x, center) / step, where D is <see cref="Divergence"/>. The
    /// destination may be the center.
    /// </summary>
    internal virtual void MirrorStep(
        ReadOnlySpan<T> center, ReadOnlySpan<T> gradient, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        Elementwise.Combine(T.One, center, -step, gradient, destination, team);
        Apply(destination, step, destination, scratch, team);
    }

    /// <summary>The Bregman divergence of the function's geometry, which by default is |point - center|^2 / 2.</summary>
    internal virtual double Divergence(ReadOnlySpan<T> point, ReadOnlySpan<T> center, WorkerTeam? team) =>
        Inner?.Divergence(point, center, team) ?? 0.5 * Math.Pow(Reduction.Distance(point, center, team), 2);

    /// <summary>Computes <see cref="ApplyProx"/> on checked arguments. It must work in place and should not allocate.</summary>
    protected abstract void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team);

    /// <summary>Computes <see cref="Value"/> on checked arguments.</summary>
    protected abstract double ValueCore(ReadOnlySpan<T> point, Span<T> scratch);

    /// <summary>Computes <see cref="ConjugateValue"/> on checked arguments.</summary>
    protected virtual double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        throw new NotSupportedException("This function does not give its conjugate's value.");

    /// <summary>Computes <see cref="MinimizeLinear"/> on checked arguments.</summary>
    protected virtual void MinimizeLinearCore(ReadOnlySpan<T> direction, Span<T> destination, Span<T> scratch) =>
        throw new NotSupportedException("This function has no linear minimisation oracle.");

    /// <summary>The scratch of a combinator that needs so many vectors besides the scratch of its function.</summary>
    private protected static int ScratchAround(ProxFunction<T> function, int vectors = 1) =>
        Guard.Fits(((long)vectors * function.Dimension) + function.ScratchLength, nameof(function), "entries of scratch");

    private void Check(ReadOnlySpan<T> point, ReadOnlySpan<T> scratch, [CallerArgumentExpression(nameof(point))] string name = "")
    {
        Guard.Length(point, Dimension, name);
        Guard.AtLeast(scratch, ScratchLength);
        Guard.Separate(scratch, point);
    }
}
