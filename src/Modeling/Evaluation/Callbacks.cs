namespace HpcSaddle.Modeling;

/// <summary>A smooth scalar expression of both players, as their coupling.</summary>
internal sealed class TapeCoupling(Tape tape, Roles first, int xDimension, Roles second, int yDimension) : Coupling<double>(xDimension, yDimension)
{
    public override double Value(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> scratch)
    {
        tape.Load(first, x);
        tape.Load(second, y);
        return tape.Forward()[0];
    }

    public override void GradientX(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient) => Differentiate(x, y, first).Store(first, gradient);

    public override void GradientY(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient) => Differentiate(x, y, second).Store(second, gradient);

    public override void Gradients(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradientX, Span<double> gradientY)
    {
        Differentiate(x, y, Roles.All).Store(first, gradientX);
        tape.Store(second, gradientY);
    }

    private Tape Differentiate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Roles roles)
    {
        Value(x, y, default);
        tape.Backward([1], roles);
        return tape;
    }
}

/// <summary>A smooth scalar expression of one player, plus any quadratic, as that player's cost.</summary>
internal sealed class TapeFunction(Tape tape, Roles role, int dimension, StoredMatrix<double>? hessian) : SmoothFunction<double>(dimension)
{
    public override double Value(ReadOnlySpan<double> point, Span<double> scratch)
    {
        tape.Load(role, point);
        hessian?.Multiply(point, scratch);
        return tape.Forward()[0] + (hessian is null ? 0 : 0.5 * Reduction.Dot<double>(point, scratch));
    }

    public override void Gradient(ReadOnlySpan<double> point, Span<double> gradient)
    {
        tape.Load(role, point);
        tape.Forward();
        tape.Backward([1], role);
        tape.Store(role, gradient);
        hessian?.Multiply(1, point, 1, gradient);
    }
}

/// <summary>The linear part of an affine expression of one player, where it cannot be stored.</summary>
internal sealed class TapeOperator(Expression affine, Recipe recipe, Roles role, int columns) : LinearOperator<double>(affine.Length, columns)
{
    private readonly Tape _tape = new(affine, recipe, TapeUse.LinearPart);

    protected override void MultiplyCore(ReadOnlySpan<double> x, Span<double> y, WorkerTeam? team)
    {
        _tape.Load(role, x);
        _tape.Forward().CopyTo(y);
    }

    protected override void MultiplyTransposedCore(ReadOnlySpan<double> x, Span<double> y, WorkerTeam? team)
    {
        _tape.Backward(x, role);
        _tape.Store(role, y);
    }
}

/// <summary>B'A, where that is better not formed.</summary>
internal sealed class CrossOperator(LinearOperator<double> b, LinearOperator<double> a) : LinearOperator<double>(b.Columns, a.Columns)
{
    private readonly Buffer<double> _middle = new(a.Rows);

    protected override void MultiplyCore(ReadOnlySpan<double> x, Span<double> y, WorkerTeam? team)
    {
        a.Multiply(x, _middle, team);
        b.MultiplyTransposed(_middle, y, team);
    }

    protected override void MultiplyTransposedCore(ReadOnlySpan<double> x, Span<double> y, WorkerTeam? team)
    {
        b.Multiply(x, _middle, team);
        a.MultiplyTransposed(_middle, y, team);
    }
}
