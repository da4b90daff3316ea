namespace HpcSaddle.Solvers;

/// <summary>A constraint on one player's variables v: Av - b lies in a convex set. Build one with <see cref="Constraint"/>.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class Constraint<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _rightHandSide;

    internal Constraint(ConstraintKind kind, LinearOperator<T> matrix, ReadOnlySpan<T> rightHandSide, ProxFunction<T>? set = null)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        (Kind, Matrix, Set) = (kind, matrix, set);
        Guard.Fits(set is null ? 0 : (2L * set.Dimension) + set.ScratchLength, nameof(set), "entries of scratch");
        Price = set is null ? new Signs(matrix.Rows, kind) : new ConjugateFunction<T>(set);
        _rightHandSide = new(rightHandSide.Length);
        UpdateRightHandSide(rightHandSide);
    }

    /// <summary>A. It is kept, not copied.</summary>
    public LinearOperator<T> Matrix { get; }

    /// <summary>b.</summary>
    public ReadOnlySpan<T> RightHandSide => _rightHandSide;

    internal ConstraintKind Kind { get; }

    /// <summary>The set, for <see cref="ConstraintKind.InSet"/>.</summary>
    internal ProxFunction<T>? Set { get; }

    /// <summary>Whether processes may each give some columns of A. Not if A was made here, from the variables of one process.</summary>
    internal bool SplitsByColumns { get; set; } = true;

    /// <summary>The cost of the multipliers: the support function of the set.</summary>
    internal ProxFunction<T> Price { get; }

    /// <summary>Replaces b without allocating. Call <see cref="SaddleSolver{T}.Refresh"/> afterwards.</summary>
    public void UpdateRightHandSide(ReadOnlySpan<T> rightHandSide)
    {
        Guard.Length(rightHandSide, Matrix.Rows);
        Guard.Finite(rightHandSide);
        rightHandSide.CopyTo(_rightHandSide);
    }

    /// <summary>The multipliers of Av &lt;= b are nonnegative, those of Av &gt;= b nonpositive, and those of an equality free.</summary>
    private sealed class Signs(int rows, ConstraintKind kind) : ProxFunction<T>(rows), IPiecewiseQuadratic<T>
    {
        private readonly T _lower = kind == ConstraintKind.LessOrEqual ? T.Zero : T.NegativeInfinity;
        private readonly T _upper = kind == ConstraintKind.GreaterOrEqual ? T.Zero : T.PositiveInfinity;

        public override bool HasConjugateValue => true;

        public PiecewiseQuadratic<T> Terms => new() { Lower = _lower, Upper = _upper };

        internal override bool IsSeparable => true;

        protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
            Projection.Box(point, _lower, _upper, destination, team);

        protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Terms.Value(point);

        protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Terms.ConjugateValue(point);
    }
}

internal enum ConstraintKind
{
    Equal,
    LessOrEqual,
    GreaterOrEqual,
    InSet,
}
