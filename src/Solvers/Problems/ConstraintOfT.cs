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
        ScratchLength = set is null ? 0 : Guard.Fits((long)set.Dimension + set.ScratchLength, nameof(set), "entries of scratch");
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

    internal int ScratchLength { get; }

    /// <summary>Replaces b without allocating. Call <see cref="SaddleSolver{T}.Refresh"/> afterwards.</summary>
    public void UpdateRightHandSide(ReadOnlySpan<T> rightHandSide)
    {
        Guard.Length(rightHandSide, Matrix.Rows);
        Guard.Finite(rightHandSide);
        rightHandSide.CopyTo(_rightHandSide);
    }

    /// <summary>The prox of the set's support function, in place.</summary>
    internal void ProxMultiplier(Span<T> multiplier, T step, Span<T> scratch, WorkerTeam? team)
    {
        if (Set is not null)
        {
            Set.ApplyConjugate(multiplier, step, multiplier, scratch, team);
        }
        else if (Kind != ConstraintKind.Equal)
        {
            bool upper = Kind == ConstraintKind.LessOrEqual;
            Projection.Box(multiplier, upper ? T.Zero : T.NegativeInfinity, upper ? T.PositiveInfinity : T.Zero, multiplier, team);
        }
    }
}

internal enum ConstraintKind
{
    Equal,
    LessOrEqual,
    GreaterOrEqual,
    InSet,
}
