using HpcSaddle.Formats;
using static HpcSaddle.Solvers.Tests.Programs;

namespace HpcSaddle.Solvers.Tests;

/// <summary>The public collections. Limits are counts of iterations, so that the outcome does not depend on the machine's speed.</summary>
public class PublicProgramTests
{
    [SkippableTheory]
    [InlineData("lp/", 54)]
    [InlineData("qp/", 21)]
    public void FeasibleFilesReachTheirReferenceValues(string folder, int atLeast)
    {
        int solved = 0;
        foreach (ReferenceLine line in SharedData.References(folder))
        {
            ProgramFile model = MpsReader.Read(line.Path);
            using ProgramSolver<double> solver = model.CreateSolver(new() { MaxIterations = 200_000 });
            Assert.Contains(solver.Solve().Status, (SolveStatus[])[SolveStatus.Optimal, SolveStatus.IterationLimit]);
            if (solver.Result.Status == SolveStatus.Optimal)
            {
                // Residuals of 1e-6 leave the objective free by that times the size of the duals.
                AssertClose(line.Value, solver.Result.Objective, 1e-4);
                solved++;
            }

            if (model.Hessian is null)
            {
                AssertTrueCertificate(model.LinearPart, solver);
            }
        }

        Assert.InRange(solved, atLeast, int.MaxValue);
    }

    [SkippableTheory]
    [InlineData(1e6, 1)]
    [InlineData(1e-6, 1)]
    [InlineData(1, 1e6)]
    [InlineData(1, 1e-6)]
    public void ScalingAFeasibleFileRaisesNoFalseAlarm(double costs, double bounds)
    {
        foreach (ReferenceLine line in SharedData.References("lp/").Concat(SharedData.References("qp/")))
        {
            ProgramFile model = MpsReader.Read(line.Path);
            LinearProgram<double> scaled = Scaled(model.LinearPart, costs, bounds);
            using ProgramSolver<double> solver = model.Hessian is null ? scaled.CreateSolver() : new QuadraticProgram<double>(scaled, model.Hessian).CreateSolver();
            Assert.True(solver.Advance(20_000).Status is SolveStatus.Optimal or SolveStatus.IterationLimit, $"{line.Path} is {solver.Result.Status}");
        }
    }

    [SkippableFact]
    public void InfeasibleFilesAreProvedSo()
    {
        int proved = 0;
        foreach (ReferenceLine line in SharedData.References("lp-infeasible/"))
        {
            LinearProgram<double> program = MpsReader.Read(line.Path).LinearPart;
            using ProgramSolver<double> solver = program.CreateSolver(new() { MaxIterations = 4_000_000_000 / (program.Matrix.EntryCount + 500) });
            Assert.Contains(solver.Solve().Status, (SolveStatus[])[SolveStatus.Infeasible, SolveStatus.IterationLimit]);
            if (solver.Result.Status == SolveStatus.Infeasible)
            {
                AssertProvesInfeasible(program, solver.InfeasibilityRay);
                proved++;
            }
        }

        Assert.InRange(proved, 13, 17);
    }
}
