namespace HpcSaddle.Solvers;

/// <summary>Minimise or maximise c'x + constant, subject to rowLower &lt;= Ax &lt;= rowUpper and lower &lt;= x &lt;= upper.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class LinearProgram<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] _costs, _rowLower, _rowUpper, _lower, _upper;

    /// <summary>
    /// Copies the vectors and refers to the matrix, of which each solver takes its own copy. A missing bound is an infinity,
    /// or anything from 1e20 up in size. A lower bound above its upper is allowed, and makes the program infeasible.
    /// </summary>
    public LinearProgram(
        ReadOnlySpan<T> costs, CsrMatrix<T> matrix, ReadOnlySpan<T> rowLower, ReadOnlySpan<T> rowUpper, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        Guard.Length(costs, matrix.Columns);
        Guard.Finite(costs);
        CheckBounds(rowLower, rowUpper, matrix.Rows);
        CheckBounds(lower, upper, matrix.Columns);
        Matrix = matrix;
        (_costs, _rowLower, _rowUpper, _lower, _upper) = ([.. costs], [.. rowLower], [.. rowUpper], [.. lower], [.. upper]);
    }

    /// <summary>A program whose variables are nonnegative and have no upper bounds.</summary>
    public LinearProgram(ReadOnlySpan<T> costs, CsrMatrix<T> matrix, ReadOnlySpan<T> rowLower, ReadOnlySpan<T> rowUpper)
        : this(costs, matrix, rowLower, rowUpper, new T[costs.Length], [.. Enumerable.Repeat(T.PositiveInfinity, costs.Length)])
    {
    }

    /// <summary>c.</summary>
    public ReadOnlySpan<T> Costs => _costs;

    /// <summary>A.</summary>
    public CsrMatrix<T> Matrix { get; }

    /// <summary>The lower bounds on Ax.</summary>
    public ReadOnlySpan<T> RowLower => _rowLower;

    /// <summary>The upper bounds on Ax.</summary>
    public ReadOnlySpan<T> RowUpper => _rowUpper;

    /// <summary>The lower bounds on x.</summary>
    public ReadOnlySpan<T> Lower => _lower;

    /// <summary>The upper bounds on x.</summary>
    public ReadOnlySpan<T> Upper => _upper;

    /// <summary>True to maximise the objective.</summary>
    public bool Maximize { get; init; }

    /// <summary>A constant added to the objective.</summary>
    public double ObjectiveConstant
    {
        get;
        init
        {
            Guard.Finite(value, nameof(ObjectiveConstant));
            field = value;
        }
    }

    /// <summary>Allocates everything that solving needs.</summary>
    /// <exception cref="ArgumentException">The named method does not fit.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled during set-up.</exception>
    public ProgramSolver<T> CreateSolver(SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        new(this, null, options, cancellationToken);

    /// <summary>The same for one process's share: some columns if x is split, and some rows if y is. It is collective.</summary>
    internal ProgramSolver<T> CreateSolver(Processes processes, Split split, SolverOptions? options, CancellationToken cancellation) =>
        processes.Together(() => new ProgramSolver<T>(this, null, options, cancellation, processes, split));

    internal static void CheckSide(ReadOnlySpan<T> bounds, int length, T impossible, string name)
    {
        Guard.Length(bounds, length, name);
        Guard.NotNaN(bounds, name);
        if (bounds.IndexOf(impossible) is >= 0 and int index)
        {
            Guard.Throw(name, $"has an infinity of the wrong sign at index {index}");
        }
    }

    private static void CheckBounds(
        ReadOnlySpan<T> lower,
        ReadOnlySpan<T> upper,
        int length,
        [CallerArgumentExpression(nameof(lower))] string lowerName = "",
        [CallerArgumentExpression(nameof(upper))] string upperName = "")
    {
        CheckSide(lower, length, T.PositiveInfinity, lowerName);
        CheckSide(upper, length, T.NegativeInfinity, upperName);
    }
}
