namespace HpcSaddle.Formats;

/// <summary>The linear or quadratic program of an MPS or QPS file.</summary>
public sealed class ProgramFile : ProblemFile
{
    internal ProgramFile(
        TextInput input, string name, LinearProgram<double> program, CsrMatrix<double>? hessian, NameList rowNames, NameList columnNames)
        : base(input) => (Name, LinearPart, Hessian, RowNames, ColumnNames) = (name, program, hessian, rowNames, columnNames);

    /// <summary>The text after NAME; it may be empty.</summary>
    public string Name { get; }

    /// <summary>The constraints and the linear part of the objective, in the file's own sense.</summary>
    public LinearProgram<double> LinearPart { get; }

    /// <summary>Q of the objective's x'Qx/2, with both triangles; null if the file has no nonzero quadratic term.</summary>
    public CsrMatrix<double>? Hessian { get; }

    /// <summary>The constraints' names in file order. N rows are left out.</summary>
    public IReadOnlyList<string> RowNames { get; }

    /// <summary>The variables' names in file order.</summary>
    public IReadOnlyList<string> ColumnNames { get; }

    /// <summary>A solver for the whole program, with its quadratic term if it has one.</summary>
    /// <exception cref="ArgumentException">The program is evidently not convex, or the named method does not fit.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled during set-up.</exception>
    public ProgramSolver<double> CreateSolver(SolverOptions? options = null, CancellationToken cancellationToken = default) => Hessian is null
        ? LinearPart.CreateSolver(options, cancellationToken)
        : new QuadraticProgram<double>(LinearPart, Hessian).CreateSolver(options, cancellationToken);
}
