using HpcSaddle.Solvers;
using HpcSaddle.Solvers.Tests.Applications;
using static HpcSaddle.Modeling.Tests.Solving;

namespace HpcSaddle.Modeling.Tests;

/// <summary>The shared applications as models, against references computed without this library.</summary>
public class ApplicationTests
{
    public static TheoryData<string> Names => [.. Statements.Names];

    private static string Folder => SharedData.PathOf("applications");

    [SkippableTheory]
    [MemberData(nameof(Names))]
    public void MatchesItsReference(string name)
    {
        Application reference = Catalogue.Build(Folder, name, Units.Plain);
        using ModelSolver solver = Statements.Build(Folder, name).Solved(new() { Tolerance = Statements.Tolerance(name), MaxIterations = 40_000 });
        Assert.Equal(1, solver.Result.Objective / reference.Objective, 1e-5);
        if (reference.X is { } x)
        {
            Assert.InRange(Kernels.Reduction.Distance(x, solver["x"]) / Kernels.Reduction.Norm<double>(x), 0, 1e-3);
        }
    }

    [SkippableFact]
    public void TooMuchDemandIsAConflict()
    {
        var model = new Model();
        model.Objective = Statements.Dispatch(model, new(Folder, "dispatch"), load: 1.6);
        using ModelSolver solver = model.CreateSolver(new() { MaxIterations = 40_000 });
        Assert.Equal(SolveStatus.Infeasible, solver.Solve().Status);
        Assert.Contains("demand", solver.FindConflict());
    }

    /// <summary>The reference's inputs are themselves up to 1.5e-4 from the exact ones.</summary>
    [SkippableFact]
    public void TheControllerFollowsItsReference()
    {
        var file = new ApplicationFile(Folder, "mpc");
        using ModelSolver solver = Statements.Mpc(file, out Parameter now, out Parameter goal).CreateSolver();
        Assert.Equal(ModelForm.QuadraticProgram, solver.Form);
        foreach ((double[] state, double[] target, double[] input) in file.Rows("x0").Zip(file.Rows("goal"), file.Rows("ref_u")))
        {
            solver.Update(now, state);
            solver.Update(goal, target);
            Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
            Close(input, solver["u"][..input.Length], 1.5e-4);
        }
    }
}
