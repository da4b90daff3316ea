using System.Runtime.InteropServices;
using HpcSaddle.Solvers;

namespace HpcSaddle.Peers;

/// <summary>Runs the HiGHS that comes with OR-Tools, through its C API, on one thread. Passing it the model is not timed.</summary>
internal static partial class Highs
{
    private const string Library = "libhighs.so.1";
    private const int RowWise = 2, Optimal = 7;

    /// <summary>The faster of the dual simplex, and the interior-point method without crossover. Both have the presolve.</summary>
    public static Outcome Best(LinearProgram<double> program, double seconds)
    {
        Outcome interior = Solve(program, "ipm", seconds);
        Outcome simplex = Solve(program, "simplex", interior.Solved ? Math.Max(interior.Seconds, 0.01) : seconds);
        return simplex.Solved && (!interior.Solved || simplex.Seconds < interior.Seconds) ? simplex : interior;
    }

    private static Outcome Solve(LinearProgram<double> program, string solver, double seconds)
    {
        nint highs = Highs_create();
        try
        {
            Set("output_flag", "false");
            Set("threads", "1");
            Set("solver", solver);
            Set("run_crossover", "off");
            Set("time_limit", FormattableString.Invariant($"{seconds}"));
            var matrix = program.Matrix;
            Require("the model", Highs_passLp(
                highs, matrix.Columns, matrix.Rows, matrix.EntryCount, RowWise, program.Maximize ? -1 : 1, program.ObjectiveConstant, program.Costs,
                program.Lower, program.Upper, program.RowLower, program.RowUpper, matrix.RowStarts, matrix.ColumnIndices, matrix.Values));
            double taken = Timing.Seconds(() => _ = Highs_run(highs));
            return new(Highs_getModelStatus(highs) == Optimal, taken, Highs_getObjectiveValue(highs), 0);
        }
        finally
        {
            Highs_destroy(highs);
        }

        void Set(string option, string value) => Require(option, Highs_setStringOptionValue(highs, option, value));
    }

    private static void Require(string what, int status)
    {
        if (status < 0)
        {
            throw new InvalidOperationException($"HiGHS refused {what}.");
        }
    }

    [LibraryImport(Library)]
    private static partial nint Highs_create();

    [LibraryImport(Library)]
    private static partial void Highs_destroy(nint highs);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Highs_setStringOptionValue(nint highs, string option, string value);

    [LibraryImport(Library)]
    private static partial int Highs_passLp(
        nint highs, int columns, int rows, int entries, int format, int sense, double constant, ReadOnlySpan<double> costs,
        ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, ReadOnlySpan<double> rowLower, ReadOnlySpan<double> rowUpper,
        ReadOnlySpan<int> starts, ReadOnlySpan<int> indices, ReadOnlySpan<double> values);

    [LibraryImport(Library)]
    private static partial int Highs_run(nint highs);

    [LibraryImport(Library)]
    private static partial int Highs_getModelStatus(nint highs);

    [LibraryImport(Library)]
    private static partial double Highs_getObjectiveValue(nint highs);
}
