using HpcSaddle.Sparse;
using static HpcSaddle.Solvers.Tests.Programs;

namespace HpcSaddle.Solvers.Tests;

public class LinearProgramTests
{
    private static readonly Dictionary<string, (LinearProgram<double> Program, double Value)> s_corners = new()
    {
        ["no rows"] = (new([1, -2], new(0, 2, [0], [], []), [], [], [3, 0], [9, 4]), -5),
        ["no rows, far bounds"] = (new([1e-3, -2], new(0, 2, [0], [], []), [], [], [-1e9, 0], [9, 4]), -1_000_008),
        ["no columns"] = (new([], new(2, 0, [0, 0, 0], [], []), [-1, 0], [1, 0], [], []) { ObjectiveConstant = 7 }, 7),
        ["nothing at all"] = (new([], new(0, 0, [0], [], []), [], [], [], []), 0),
        ["zero matrix"] = (Small([1, -1], new double[2, 2], [-1, -Inf], [1, 0], [2, 0], [5, 6]), -4),
        ["stored zeros"] = (new([1, -1], new(1, 2, [0, 2], [0, 1], [0, 0]), [0], [0], [2, 0], [5, 6]), -4),
        ["no objective"] = (Small([0, 0], new double[,] { { 1, 2 }, { 3, -1 } }, [4, 5], [Inf, 5]), 0),
        ["one feasible point"] = (Small([3, -5], new double[,] { { 1, 1 }, { 1, 0 }, { 0, 1 } }, [3, -Inf, -Inf], [Inf, 1, 2]), -7),
        ["all fixed"] = (Small([3, -5], new double[,] { { 1, 1 } }, [3], [3], [1, 2], [1, 2]), -7),
        ["free row"] = (Small([1, 1], new double[,] { { 1, 2 }, { 5, 5 } }, [2, -Inf], [Inf, Inf]), 1),
        ["large costs, bounds as rows"] = (Small([-1e6, -999_999], new double[,] { { 1, 0 }, { 0, 1 }, { 1, 1 } }, [0, 0, -Inf], [1, 1, 1.5], [-Inf, -Inf]), -1_499_999.5),
        ["entries 1e9 apart"] = (Small([-1e-3, -1e3, 0], new double[,] { { 1, 0, -1 }, { 0, 1, 0 }, { 0, 0, 1 } }, [-Inf, -Inf, -Inf], [0, 1e-3, 1e6]), -1001),
        ["solution far from the data"] = (Small([0, 0, 1], new double[,] { { 1, 0, 0 }, { -1e3, 1, 0 }, { 0, -1e3, 1 } }, [1, 0, 0], [Inf, Inf, Inf]), 1e6),
    };

    public static TheoryData<string> Corners => [.. s_corners.Keys];

    protected virtual SolverOptions Named => new();

    private SolverOptions Options => Tight with { Method = Named.Method };

    [Fact]
    public void VariablesWithoutGivenBoundsAreNonnegative()
    {
        var matrix = CsrMatrix.FromDense(new double[,] { { 1, 1 } });
        var program = new LinearProgram<double>([2, 3], matrix, [10], [Inf]);
        Assert.Equal([0, 0], program.Lower.ToArray());
        Assert.Equal([Inf, Inf], program.Upper.ToArray());
        using ProgramSolver<double> solver = program.CreateSolver(Named with { Tolerance = 1e-9, MaxIterations = 10_000 });
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Assert.Equal(20, solver.Result.Objective, 1e-6);
        Assert.Throws<ArgumentException>("costs", () => new LinearProgram<double>([2], matrix, [10], [Inf]));
    }

    [Fact]
    public void AMaximisationGivesItsVertexDualsAndReducedCosts()
    {
        var matrix = CsrMatrix.FromDense(new double[,] { { 1, 0, 1 }, { 0, 2, 1 }, { 3, 2, 1 } });
        var program = new LinearProgram<double>([3, 5, 1], matrix, [-Inf, -Inf, -Inf], [4, 12, 18], [0, 0, 0], [Inf, Inf, Inf]) { Maximize = true, ObjectiveConstant = 1 };
        using ProgramSolver<double> solver = program.CreateSolver(Options);
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Assert.Equal([37, 2, 6, 0, 0, 1.5, 1, 0, 0, -1.5], (double[])[solver.Result.Objective, .. solver.X, .. solver.RowDuals, .. solver.ReducedCosts], (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Theory]
    [MemberData(nameof(Corners))]
    public void CornerCasesAreSolvedAtAnyScale(string name)
    {
        (LinearProgram<double> program, double value) = s_corners[name];
        foreach ((double costs, double bounds) in ((double, double)[])[(1, 1), (1e6, 1), (1, 1e6), (1e-6, 1e6)])
        {
            LinearProgram<double> scaled = Scaled(program, costs, bounds);
            using ProgramSolver<double> solver = scaled.CreateSolver(Options);
            Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
            AssertClose((value - program.ObjectiveConstant) * costs * bounds, solver.Result.Objective, 1e-6);
            AssertTrueCertificate(scaled, solver);
        }
    }

    [Theory]
    [InlineData(1e6)]
    [InlineData(1e12)]
    [InlineData(1e30)]
    public void AHugeBoundWrittenForNoneChangesNoAnswer(double huge)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            (LinearProgram<double> p, _, double value) = Planted<double>(seed, 6, 8);
            using ProgramSolver<double> solver = new LinearProgram<double>(p.Costs, p.Matrix, Finite(p.RowLower), Finite(p.RowUpper), Finite(p.Lower), Finite(p.Upper)).CreateSolver(Options);
            Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
            Assert.InRange(solver.Result.PrimalResidual, 0, 1e-4);
            AssertClose(value, solver.Result.Objective, 1e-5);
        }

        double[] Finite(ReadOnlySpan<double> bounds) => [.. bounds.ToArray().Select(bound => Math.Clamp(bound, -huge, huge))];
    }

    [SeededProperty]
    public void PlantedSolutionsAreFound(Inputs any)
    {
        var planted = PlantedProgram.Draw(any, any.Axis("rows", 1, 32), any.Axis("columns", 1, 64));
        (LinearProgram<double> program, _, double value) = planted.Build<double>();
        using ProgramSolver<double> solver = program.CreateSolver(Options);
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        AssertClose(value, solver.Result.Objective, 1e-6);
        AssertTrueCertificate(program, solver);
    }

    [Fact]
    public void FloatReachesALooseToleranceAndGivesUpOnATightOne()
    {
        (LinearProgram<float> program, _, double value) = Planted<float>(3, 40, 90);
        using ProgramSolver<float> solver = program.CreateSolver(Named with { Tolerance = 1e-4 });
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        AssertClose(value, solver.Result.Objective, 1e-3);

        // No pair of floats has a difference within 1e-7 of 0.1 once both are near 1000.
        var cancelling = new LinearProgram<float>([1, 0], new(1, 2, [0, 2], [0, 1], [1, -1]), [0.1f], [0.1f], [0, 1000], [2000, 2000]);
        using ProgramSolver<float> stuck = cancelling.CreateSolver(Named with { Tolerance = 1e-7 });
        Assert.Equal(SolveStatus.NumericalError, stuck.Solve().Status);
        Assert.InRange(stuck.Result.Error, 1e-7, 1e-3);
        Assert.Contains("float resolves only", Assert.Throws<ArgumentException>(() => program.CreateSolver(Named with { Tolerance = 1e-12 })).Message);
    }

    [Fact]
    public void AWarmStartAtTheSolutionStopsAtTheFirstCheck()
    {
        LinearProgram<double> program = Planted<double>(5, 30, 60).Program;
        using ProgramSolver<double> first = program.CreateSolver(Named), second = program.CreateSolver(Named);
        Assert.True(first.Solve().Iterations > 0);
        second.SetStart(first.X, first.RowDuals);
        Assert.Equal((SolveStatus.Optimal, 0, first.Result.Objective), (second.Solve().Status, second.Result.Iterations, second.Result.Objective));
    }

    [Fact]
    public void EveryUpdateIsTakenInWithoutAllocating()
    {
        LinearProgram<double> program = Small([1, 1], new double[,] { { 1, 2 } }, [4], [Inf]);
        using ProgramSolver<double> solver = program.CreateSolver(Options);
        double[] values = new double[7];
        Allocation.AssertNone(() =>
        {
            solver.UpdateCosts([1, 1]);
            values[0] = solver.Solve().Objective;
            solver.UpdateBounds([0, 0], [Inf, 1]); // The warm start, (0, 2), is now outside.
            values[1] = solver.Solve().Objective;
            solver.UpdateRowBounds([6], [Inf]);
            values[2] = solver.Solve().Objective;
            solver.UpdateMatrix([4, 2]);
            values[3] = solver.Solve().Objective;
            solver.UpdateCosts([8, 1]);
            values[4] = solver.Solve().Objective;
            solver.UpdateBounds([0, 0], [0, 1]);
            values[5] = solver.Solve().Status == SolveStatus.Infeasible ? -1 : 0;
            solver.UpdateBounds([0, 0], [Inf, Inf]);
            solver.UpdateRowBounds([4], [Inf]);
            solver.UpdateMatrix([1, 2]);
            values[6] = solver.Solve().Objective;
        });
        Assert.Equal([2, 3, 5, 1.5, 9, -1, 2], values, (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal([1, 2], program.Matrix.Values);
    }

    [Fact]
    public void BadDataIsRefusedByName()
    {
        var matrix = new CsrMatrix<double>(1, 2, [0, 0], [], []);
        Assert.Equal("costs", Assert.Throws<ArgumentException>(() => new LinearProgram<double>([1], matrix, [0], [0], [0, 0], [1, 1])).ParamName);
        Assert.Equal("costs", Assert.Throws<ArgumentException>(() => new LinearProgram<double>([1, Inf], matrix, [0], [0], [0, 0], [1, 1])).ParamName);
        Assert.Equal("rowUpper", Assert.Throws<ArgumentException>(() => new LinearProgram<double>([1, 1], matrix, [0], [double.NaN], [0, 0], [1, 1])).ParamName);
        Assert.Equal("lower", Assert.Throws<ArgumentException>(() => new LinearProgram<double>([1, 1], matrix, [0], [0], [Inf, 0], [1, 1])).ParamName);
    }
}

public class LinearProgramTestsByPdhg : LinearProgramTests
{
    protected override SolverOptions Named => new() { Method = new PdhgMethod() };
}
