using HpcSaddle.Formats;
using HpcSaddle.Sparse;
using static HpcSaddle.Solvers.Tests.Programs;

namespace HpcSaddle.Solvers.Tests;

/// <summary>The public collections. Limits are counts of iterations, so that the outcome does not depend on the machine's speed.</summary>
public class PublicProgramTests
{
    [SkippableTheory]
    [InlineData("lp/", null, 1e-8, 56)]
    [InlineData("qp/", null, 1e-6, 21)]
    [InlineData("qp-more/", null, 1e-6, 37)]
    [InlineData("lp/", "pdhg", 1e-6, 54)]
    [InlineData("qp/", "pdhg", 1e-6, 21)]
    public void FeasibleFilesReachTheirReferenceValues(string folder, string method, double tolerance, int atLeast)
    {
        int solved = 0;
        foreach (ReferenceLine line in SharedData.References(folder))
        {
            ProgramFile model = MpsReader.Read(line.Path);
            using ProgramSolver<double> solver = model.CreateSolver(new() { Tolerance = tolerance, MaxIterations = 200_000, Method = method is null ? null : Method.FromName(method) });
            Assert.Contains(solver.Solve().Status, (SolveStatus[])[SolveStatus.Optimal, SolveStatus.IterationLimit]);
            if (solver.Result.Status == SolveStatus.Optimal)
            {
                // Some published values have only five digits right.
                AssertClose(line.Value, solver.Result.Objective, Math.Min(1e-5, 100 * tolerance));
                AssertEachRowHolds(model.LinearPart, solver.X, tolerance);
                solved++;
            }

            if (model.Hessian is null)
            {
                AssertTrueCertificate(model.LinearPart, solver);
            }
        }

        Assert.InRange(solved, atLeast, int.MaxValue);
    }

    [SkippableFact]
    public void EachRowOfALargeFileHolds() => Assert.All(SharedData.References("lp-large/"), line =>
    {
        LinearProgram<double> program = MpsReader.Read(line.Path).LinearPart;
        using ProgramSolver<double> solver = program.CreateSolver(new() { MaxIterations = 20_000 });
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        AssertClose(line.Value, solver.Result.Objective, 1e-5);
        AssertEachRowHolds(program, solver.X, 1e-6);
    });

    /// <summary>Rounding the largest entries of these breaks rows of small ones. The last two need their answers polished.</summary>
    [SkippableTheory]
    [InlineData("lp/maros-r7", null, 1e-6)]
    [InlineData("lp-large/ken-11", null, 1e-4)]
    [InlineData("lp-large/qap12", null, 1e-6)]
    [InlineData("qp-more/HUES-MOD", null, 1e-6)]
    [InlineData("qp/QRECIPE", "interior-point", 1e-4)]
    public void AFileIsSolvedInFloat(string name, string method, double tolerance)
    {
        ReferenceLine line = Assert.Single(SharedData.References(name));
        ProgramFile model = MpsReader.Read(line.Path);
        LinearProgram<double> p = model.LinearPart;
        var linear = new LinearProgram<float>(Narrow(p.Costs), Of(p.Matrix), Narrow(p.RowLower), Narrow(p.RowUpper), Narrow(p.Lower), Narrow(p.Upper));
        var options = new SolverOptions { Tolerance = tolerance, MaxIterations = 20_000, Method = method is null ? null : Method.FromName(method) };
        using ProgramSolver<float> solver =
            model.Hessian is null ? linear.CreateSolver(options) : new QuadraticProgram<float>(linear, Of(model.Hessian)).CreateSolver(options);
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        AssertClose(line.Value, solver.Result.Objective, 10 * tolerance);

        static float[] Narrow(ReadOnlySpan<double> values) => [.. values.ToArray().Select(value => (float)value)];

        static CsrMatrix<float> Of(CsrMatrix<double> a) => new(a.Rows, a.Columns, a.RowStarts, a.ColumnIndices, Narrow(a.Values));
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

    [SkippableTheory]
    [InlineData(null, 17)]
    [InlineData("pdhg", 13)]
    public void InfeasibleFilesAreProvedSo(string method, int atLeast)
    {
        int proved = 0;
        foreach (ReferenceLine line in SharedData.References("lp-infeasible/"))
        {
            LinearProgram<double> program = MpsReader.Read(line.Path).LinearPart;
            using ProgramSolver<double> solver = program.CreateSolver(new() { MaxIterations = 4_000_000_000 / (program.Matrix.EntryCount + 500), Method = method is null ? null : Method.FromName(method) });
            Assert.Contains(solver.Solve().Status, (SolveStatus[])[SolveStatus.Infeasible, SolveStatus.IterationLimit]);
            if (solver.Result.Status == SolveStatus.Infeasible)
            {
                AssertProvesInfeasible(program, solver.InfeasibilityRay);
                proved++;
            }
        }

        Assert.InRange(proved, atLeast, 17);
    }
}
