namespace HpcSaddle.Formats;

/// <summary>The linear or quadratic program of an MPS or QPS file.</summary>
public sealed class MpsModel : ProblemFile
{
    internal MpsModel(
        TextInput input, string name, LinearProgram<double> program, CsrMatrix<double>? hessian, NameList rowNames, NameList columnNames)
        : base(input) => (Name, Program, Hessian, RowNames, ColumnNames) = (name, program, hessian, rowNames, columnNames);

    /// <summary>The text after NAME; it may be empty.</summary>
    public string Name { get; }

    /// <summary>The constraints and the linear part of the objective, in the file's own sense.</summary>
    public LinearProgram<double> Program { get; }

    /// <summary>Q of the objective's x'Qx/2, with both triangles; null if the file has no nonzero quadratic term.</summary>
    public CsrMatrix<double>? Hessian { get; }

    /// <summary>The constraints' names in file order. N rows are left out.</summary>
    public IReadOnlyList<string> RowNames { get; }

    /// <summary>The variables' names in file order.</summary>
    public IReadOnlyList<string> ColumnNames { get; }
}
