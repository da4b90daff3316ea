using Google.OrTools.LinearSolver;
using HpcSaddle.Solvers;

namespace HpcSaddle.Peers;

/// <summary>What a solver returned, and how long it took.</summary>
internal sealed record Outcome(bool Solved, double Seconds, double Objective, long Iterations);

/// <summary>Runs OR-Tools' solvers. Building their model is not timed.</summary>
internal static class OrTools
{
    /// <summary>GLOP's settings that are worth trying on a game; none is always the best.</summary>
    public static readonly string[] GlopSettings =
    [
        "",
        "use_dual_simplex: true",
        "use_preprocessing: false use_scaling: false",
        "use_preprocessing: false use_scaling: false use_dual_simplex: true",
    ];

    /// <summary>The faster of PDLP alone and PDLP after GLOP's presolve.</summary>
    public static Outcome Pdlp(LinearProgram<double> program, double tolerance, double seconds, int threads)
    {
        string settings = $"termination_criteria {{ simple_optimality_criteria {{ eps_optimal_absolute: {tolerance} eps_optimal_relative: {tolerance} }} }} num_threads: {threads}";
        Outcome presolved = Solve("PDLP", settings + " presolve_options { use_glop: true }", program, seconds);
        Outcome plain = Solve("PDLP", settings, program, presolved.Solved ? Math.Max(presolved.Seconds, 0.01) : seconds);
        return plain.Solved && (!presolved.Solved || plain.Seconds < presolved.Seconds) ? plain : presolved;
    }

    public static Outcome Glop(LinearProgram<double> program, double seconds, string settings = "") => Solve("GLOP", settings, program, seconds);

    private static Outcome Solve(string name, string settings, LinearProgram<double> program, double seconds)
    {
        using Solver solver = Solver.CreateSolver(name);
        var variables = new Variable[program.Matrix.Columns];
        Objective objective = solver.Objective();
        for (int j = 0; j < variables.Length; j++)
        {
            variables[j] = solver.MakeNumVar(program.Lower[j], program.Upper[j], "");
            objective.SetCoefficient(variables[j], program.Costs[j]);
        }

        objective.SetOffset(program.ObjectiveConstant);
        objective.SetOptimizationDirection(program.Maximize);
        for (int i = 0; i < program.Matrix.Rows; i++)
        {
            var row = solver.MakeConstraint(program.RowLower[i], program.RowUpper[i]);
            for (int k = program.Matrix.RowStarts[i]; k < program.Matrix.RowStarts[i + 1]; k++)
            {
                row.SetCoefficient(variables[program.Matrix.ColumnIndices[k]], program.Matrix.Values[k]);
            }
        }

        solver.SetTimeLimit((long)(1000 * seconds));
        if (!solver.SetSolverSpecificParametersAsString(settings))
        {
            throw new InvalidOperationException($"{name} refused the settings {settings}.");
        }

        bool solved = false;
        double taken = Timing.Seconds(() => solved = solver.Solve() == Solver.ResultStatus.OPTIMAL);
        return new(solved && taken <= seconds, taken, solved ? objective.Value() : double.NaN, solver.Iterations());
    }
}
