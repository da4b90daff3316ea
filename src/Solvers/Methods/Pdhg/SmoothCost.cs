namespace HpcSaddle.Solvers;

/// <summary>A player's smooth cost as PDHG takes it: by its gradient, with a diagonal bound on its Hessian added to 1 / step.</summary>
internal abstract class SmoothCost<T>(Player<T> player, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _gradient = new(player.Dimension), _bound = new(player.Dimension), _plainSteps = new(player.Dimension);
    private readonly Buffer<T> _spare = new(player.Dimension);

    private Player<T> Player { get; } = player;

    private SolveContext Context { get; } = context;

    public static SmoothCost<T> Of(Player<T> player, SolveContext context) =>
        player.Smooth is QuadraticFunction<T> quadratic
        && BlockOperator<T>.Flatten(new(quadratic.Hessian, 0, 0, T.One)).ToArray() is var parts
        && parts.All(part => part.Matrix is CsrMatrix<T> or DenseMatrix<T>)
            ? new Stored(player, quadratic, parts, context)
            : new Measured(player, context);

    public virtual void Repack()
    {
    }

    public void Forget() => _bound.Span.Clear();

    /// <summary>A view that the next call overwrites.</summary>
    public abstract ReadOnlySpan<T> Gradient(ReadOnlySpan<T> point);

    /// <summary>Shortens the steps that the matrices alone would allow.</summary>
    public void BeginEpoch(Span<T> steps)
    {
        steps.CopyTo(_plainSteps);
        FindBound(steps);
        Shorten(steps);
    }

    /// <summary>If the bound did not hold from the point of the last <see cref="Gradient"/> to the proposal, raises it and says so.</summary>
    public virtual bool TryShorten(ReadOnlySpan<T> point, ReadOnlySpan<T> proposal, Span<T> steps) => false;

    /// <summary>A move's squared length in the steps that the matrices alone would allow.</summary>
    public double SquaredWithoutBound(ReadOnlySpan<T> move) => MetricNorm.Squared<T>(move, _plainSteps, Context.Team);

    /// <summary>The steps are the plain ones, and may be used up.</summary>
    protected abstract void FindBound(Span<T> steps);

    [MethodImpl(Compile.Hot)]
    private void Shorten(Span<T> steps)
    {
        Span<T> bound = _bound, plain = _plainSteps;
        Player.Function.Tie(bound, toLargest: true);
        for (int j = 0; j < steps.Length; j++)
        {
            steps[j] = T.One / ((T.One / plain[j]) + bound[j]);
        }
    }

    /// <summary>A quadratic with a stored Hessian. The bound is Gershgorin's, in the units that the shortened steps give.</summary>
    private sealed class Stored(Player<T> player, QuadraticFunction<T> quadratic, BlockOperator<T>.Part[] parts, SolveContext context)
        : SmoothCost<T>(player, context)
    {
        private const int Rounds = 4;

        private readonly PackedOperator<T> _hessian = new(quadratic.Dimension, quadratic.Dimension, parts, []);

        public override void Repack() => _hessian.Repack(Context.Cancellation);

        public override ReadOnlySpan<T> Gradient(ReadOnlySpan<T> point)
        {
            _hessian.Matrix.Multiply(point, _gradient, Context.Team);
            Elementwise.Combine(T.One, _gradient, T.One, quadratic.Linear, _gradient, Context.Team);
            Context.GradientCalls++;
            return _gradient;
        }

        [MethodImpl(Compile.Hot)]
        protected override void FindBound(Span<T> steps)
        {
            Span<T> units = _spare, bound = _bound;
            for (int round = 0; round < Rounds; round++)
            {
                for (int j = 0; j < units.Length; j++)
                {
                    units[j] = T.Sqrt(steps[j]);
                }

                bound.Clear();
                foreach ((LinearOperator<T> matrix, int row, int column, T factor) in parts)
                {
                    ((StoredMatrix<T>)matrix).AddTerms(factor, units.Slice(column, matrix.Columns), bound.Slice(row, matrix.Rows));
                }

                Elementwise.Divide<T>(bound, units, bound, Context.Team);
                Shorten(steps);
            }
        }
    }

    /// <summary>
    /// Any other cost. A step d stands only if the gradient at its end is finite and has changed by a g with g'd at most
    /// d' bound d. The bound rises in the entries that break this, and each restart lets it sink again.
    /// </summary>
    private sealed class Measured(Player<T> player, SolveContext context) : SmoothCost<T>(player, context)
    {
        private const double Rise = 4, Decay = 1e-3;

        public override ReadOnlySpan<T> Gradient(ReadOnlySpan<T> point)
        {
            Context.Gradient(Player.Smooth!, point, _gradient);
            return _gradient;
        }

        [MethodImpl(Compile.Hot)]
        public override bool TryShorten(ReadOnlySpan<T> point, ReadOnlySpan<T> proposal, Span<T> steps)
        {
            if (!double.IsFinite(Reduction.MaxNorm(proposal, Context.Team)))
            {
                return false;
            }

            Span<T> before = _gradient, after = _spare, bound = _bound;
            Context.Gradient(Player.Smooth!, proposal, after);
            double excess = 0, length = 0, noise = 4 * Precision.Epsilon<T>();
            for (int j = 0; j < point.Length; j++)
            {
                double move = (proposal[j] - point[j]).ToDouble(), curved = bound[j].ToDouble();
                double rounding = noise * (Math.Abs(before[j].ToDouble()) + (curved * Math.Abs(point[j].ToDouble())));
                excess += (((after[j] - before[j]).ToDouble() - (curved * move)) * move) - (rounding * Math.Abs(move));
                length += move * move / steps[j].ToDouble();
            }

            if (length == 0 || (excess <= 0 && double.IsFinite(excess)))
            {
                return false;
            }

            // One entry's secant may be all due to the others' moves, so it is trusted only as far as the whole step's.
            double mostRise = double.IsFinite(excess) ? Math.Max(Rise, excess / length) : Rise;
            for (int j = 0; j < point.Length; j++)
            {
                double secant = (after[j] - before[j]).ToDouble() / (proposal[j] - point[j]).ToDouble();
                double most = mostRise / steps[j].ToDouble();
                if (!T.IsFinite(after[j]) || (double.IsFinite(secant) && secant > bound[j].ToDouble()))
                {
                    bound[j] = Math.Min(Precision.Largest<T>() / 4, T.IsFinite(after[j]) ? Math.Min(1.5 * secant, most) : most).To<T>();
                }
            }

            Shorten(steps);
            return true;
        }

        protected override void FindBound(Span<T> steps) => Elementwise.Scale<T>(Decay.To<T>(), _bound, _bound, Context.Team);
    }
}
