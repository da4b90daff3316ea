using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>A linear map A with its transpose. Derive from it for a matrix-free operator.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public abstract class LinearOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private FaultNote? _faults;

    /// <summary>Fixes the shape.</summary>
    protected LinearOperator(int rows, int columns)
    {
        Guard.FloatOrDouble<T>();
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        (Rows, Columns) = (rows, columns);
    }

    /// <summary>The length of A x.</summary>
    public int Rows { get; internal set; }

    /// <summary>The length of x.</summary>
    public int Columns { get; internal set; }

    /// <summary>Null unless this is a user's object, and a solver has been created for it.</summary>
    internal ref FaultNote? Faults => ref _faults;

    /// <summary>y = A x. The vectors may not overlap.</summary>
    public void Multiply(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team = null)
    {
        Check(x, Columns, y, Rows);
        MultiplyCore(x, y, team);
        _faults?.Watch(nameof(Multiply), y, x);
    }

    /// <summary>y = A'x. The vectors may not overlap.</summary>
    public void MultiplyTransposed(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team = null)
    {
        Check(x, Rows, y, Columns);
        MultiplyTransposedCore(x, y, team);
        _faults?.Watch(nameof(MultiplyTransposed), y, x);
    }

    /// <summary>Overwrites all of y with A x. The lengths have been checked, and the team may be ignored.</summary>
    protected abstract void MultiplyCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team);

    /// <summary>Overwrites all of y with A'x. The lengths have been checked, and the team may be ignored.</summary>
    protected abstract void MultiplyTransposedCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team);

    private protected static void Check(ReadOnlySpan<T> x, int inputs, ReadOnlySpan<T> y, int outputs)
    {
        Guard.Length(x, inputs);
        Guard.Length(y, outputs);
        Guard.Separate(y, x);
    }
}
