namespace HpcSaddle.Solvers;

/// <summary>A linear program with x'Qx/2 added to its objective.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class QuadraticProgram<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Refers to both parts, of which each solver takes its own copy.</summary>
    /// <param name="linearPart">The constraints and the rest of the objective.</param>
    /// <param name="hessian">Q with both triangles: symmetric, and positive semidefinite (negative to maximise), but for rounding.</param>
    public QuadraticProgram(LinearProgram<T> linearPart, CsrMatrix<T> hessian)
    {
        ArgumentNullException.ThrowIfNull(linearPart);
        ArgumentNullException.ThrowIfNull(hessian);
        int size = linearPart.Matrix.Columns;
        if (hessian.Rows != size || hessian.Columns != size)
        {
            Guard.Throw(nameof(hessian), $"is {hessian.Rows} x {hessian.Columns}, but the program has {size} variables");
        }

        (LinearPart, Hessian) = (linearPart, hessian);
    }

    /// <summary>The constraints and the rest of the objective.</summary>
    public LinearProgram<T> LinearPart { get; }

    /// <summary>Q.</summary>
    public CsrMatrix<T> Hessian { get; }

    /// <summary>Allocates everything that solving needs.</summary>
    /// <exception cref="ArgumentException">Q is not symmetric, the program is evidently not convex, or the named method does not fit.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled during set-up.</exception>
    public ProgramSolver<T> CreateSolver(SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        new(LinearPart, Hessian, options, cancellationToken);
}
