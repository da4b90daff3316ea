namespace HpcSaddle.Solvers;

/// <summary>What the processes' shares must have in common to be the rows or the columns of one linear program.</summary>
internal static class ProgramShare
{
    public static void Require<T>(LinearProgram<T> share, CsrMatrix<T>? hessian, SolverOptions options, Processes processes, Split split)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (hessian is not null)
        {
            throw new ArgumentException("A quadratic program cannot be split over processes. Solve it in one.");
        }

        if (options.Method is not (null or PdhgMethod))
        {
            throw new ArgumentException($"{options.Method} cannot split a linear program over processes. Methods that can: pdhg.", nameof(options));
        }

        processes.RequireSame("what is split", split == Split.X ? "the columns" : "the rows");
        processes.RequireSame("Maximize", share.Maximize);
        processes.RequireSame("ObjectiveConstant", share.ObjectiveConstant + 0.0);
        if (split == Split.X)
        {
            processes.RequireSame("the number of rows", share.Matrix.Rows);
            processes.RequireSameEntries(nameof(share.RowLower), share.RowLower);
            processes.RequireSameEntries(nameof(share.RowUpper), share.RowUpper);
        }
        else
        {
            processes.RequireSame("the number of columns", share.Matrix.Columns);
            processes.RequireSameEntries(nameof(share.Costs), share.Costs);
            processes.RequireSameEntries(nameof(share.Lower), share.Lower);
            processes.RequireSameEntries(nameof(share.Upper), share.Upper);
        }
    }
}
