namespace HpcSaddle.Cli;

/// <summary>
/// Solves a toy problem of the same kind on a second core while the first reads the file. The kernels are compiled for the
/// machine's own vector width, and compiling them is most of a small run.
/// </summary>
internal static class WarmUp
{
    public static void Start(string[] args)
    {
        if (Environment.ProcessorCount > 1 && args is ["solve", ..])
        {
            new Thread(() => Run(args)) { IsBackground = true }.UnsafeStart();
        }
    }

    /// <summary>Goes by the first argument that is named like a problem file; a wrong guess only wastes the effort.</summary>
    internal static SolveResult? Run(string[] args)
    {
        try
        {
            foreach (string argument in args)
            {
                if (ProblemFile.FormatOf(argument) is { } format)
                {
                    using Solver<double>? solver = CreateSolver(format);
                    return solver?.Solve();
                }
            }
        }
        catch (OutOfMemoryException)
        {
            // The real problem has taken the memory, and the main thread reports that.
        }

        return null;
    }

    private static Solver<double>? CreateSolver(FileFormat format) => format switch
    {
        FileFormat.Mps => new LinearProgram<double>([-3, -2], Matrix(), [0, 0], [4, 6], [0, 0], [9, 9]).CreateSolver(),
        FileFormat.Csv or FileFormat.Nfg => new MatrixGame<double>(new double[,] { { 1, 2 }, { 3, 1 } }).CreateSolver(),
        _ => null,
    };

    private static CsrMatrix<double> Matrix() => new(2, 2, [0, 2, 4], [0, 1, 0, 1], [1, 2, 3, 1]);
}
