using HpcSaddle.Formats;
using HpcSaddle.Solvers.Tests.Applications;

namespace HpcSaddle.Solvers.Tests;

/// <summary>Rays of general problems from the shared data.</summary>
public class PublicRayTests
{
    [SkippableTheory]
    [InlineData(1, 1), InlineData(1e-8, 1), InlineData(1e6, 1), InlineData(1, 1e3)]
    public void TooMuchDemandIsProvedInfeasible(double objective, double variables)
    {
        var file = new ApplicationFile(SharedData.PathOf("applications"), "dispatch");
        double[] lower = file.Vector("lo"), upper = file.Vector("hi"), limits = file.Vector("b");
        double[][] lines = file.Rows("A");
        Assert.All([false, true], separable =>
        {
            using SaddleSolver<double> solver = Catalogue.Dispatch(file, separable, 1.6, new(objective, variables)).Problem.CreateSolver();
            Assert.Equal(SolveStatus.Infeasible, solver.Advance(20_000).Status);

            // Even the most favourable output leaves the weighted rows above their sides.
            double[] d = solver.InfeasibilityRay.Slice(2 * lower.Length, 1 + limits.Length).ToArray();
            double least = lower.Select((low, j) => d[0] + lines.Select((line, i) => d[i + 1] * line[j]).Sum())
                .Select((slope, j) => slope * (slope > 0 ? lower[j] : upper[j])).Sum();
            Assert.True(d[1..].Min() >= 0 && least > (d[0] * 1.6 * file.Number("demand")) + limits.Select((b, i) => b * d[i + 1]).Sum());
        });
    }

    [SkippableTheory]
    [InlineData("bgprtr"), InlineData("box1"), InlineData("ex73a"), InlineData("itest2"), InlineData("woodinfe")]
    public void AnInfeasibleFileIsProvedSo(string name)
    {
        LinearProgram<double> program = MpsReader.Read(SharedData.PathOf($"lp-infeasible/{name}.mps")).LinearPart;
        using SaddleSolver<double> solver = AsRows(program).CreateSolver();
        Assert.Equal(SolveStatus.Infeasible, solver.Advance(100_000).Status);
        Programs.AssertProvesInfeasible(program, [.. solver.InfeasibilityRay[program.Matrix.Columns..].ToArray().Select(entry => -entry)]);
    }

    internal static SaddleProblem<double> AsRows(LinearProgram<double> p) => new(new(Prox.Linear(p.Costs, p.Lower, p.Upper))
    {
        Constraints = [Constraint.InSet(p.Matrix, new double[p.Matrix.Rows], Prox.Box(p.RowLower, p.RowUpper))],
    });
}
