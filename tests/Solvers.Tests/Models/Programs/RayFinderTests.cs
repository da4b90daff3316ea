using HpcSaddle.Sparse;
using static HpcSaddle.Solvers.Tests.Programs;

namespace HpcSaddle.Solvers.Tests;

public class RayFinderTests
{
    private static readonly (double Costs, double Bounds)[] s_scales = [(1, 1), (1e6, 1), (1e-3, 1), (1, 1e6)];

    private static readonly Dictionary<string, LinearProgram<double>> s_infeasible = new()
    {
        ["plainly"] = Small([1, 1], new double[,] { { 1, 1 } }, [-Inf], [-1]),
        ["by 1e-4"] = Small([1, 2], new double[,] { { 1, 1 }, { 1, 1 } }, [-Inf, 1.0001], [1, Inf]),
        ["by 1e-4, free"] = Small([0, 0, 0], new double[,] { { 1, -3, 0 }, { 0, 3, -0.7 }, { -1, 0, 0.7 } }, [1, 1, -1.9999], [Inf, Inf, Inf], [-Inf, -Inf, -Inf]),
        ["empty row"] = Small([1], new double[1, 1], [1], [2]),
        ["beside a loose row"] = Small([-1, 0], new double[,] { { 1, 0 }, { 0, 1 }, { 0, 1 } }, [-1e9, 2, -Inf], [Inf, Inf, 1]),
        ["one row, beside a large one"] = Small([1, 1], new double[,] { { 1, 0 }, { 0, 1 } }, [1e9, 1.01], [1e9, Inf], upper: [Inf, 1]),
        ["no columns"] = new([], new(1, 0, [0, 0], [], []), [1], [2], [], []),
        ["fixed variables"] = Small([1, 1], new double[,] { { 1, 1 } }, [4], [4], [1, 2], [1, 2]),
        ["with a descent ray too"] = Small([-1, -1], new double[,] { { 1, -1 }, { 1, -1 } }, [1, -Inf], [Inf, 0]),
        ["with an empty descending column"] = Small([-1, 0], new double[,] { { 0, 1 }, { 0, 1 } }, [1.01, -Inf], [Inf, 1]),
    };

    private static readonly Dictionary<string, LinearProgram<double>> s_unbounded = new()
    {
        ["no rows"] = new([-1], new(0, 1, [0], [], []), [], [], [0], [Inf]),
        ["free variables"] = Small([1, 1], new double[,] { { 1, -1 } }, [3], [3], [-Inf, -Inf]),
        ["along a face"] = Small([-1, -2, 1], new double[,] { { 1, -1, 0 }, { -2, 1, 1 }, { 0, 0, 1 } }, [-Inf, -Inf, 2], [1, 5, 3]),
        ["maximised"] = new([1, 0], CsrMatrix.FromDense(new double[,] { { 3, -7 } }), [5], [6], [0, 0], [Inf, Inf]) { Maximize = true },
    };

    public static TheoryData<string> Infeasible => [.. s_infeasible.Keys];

    public static TheoryData<string> Unbounded => [.. s_unbounded.Keys];

    protected virtual SolverOptions Named => new();

    [Theory]
    [MemberData(nameof(Infeasible))]
    public void InfeasibilityComesWithAProofAndTrueResiduals(string name)
    {
        foreach ((double costs, double bounds) in s_scales)
        {
            LinearProgram<double> program = Scaled(s_infeasible[name], costs, bounds);
            using ProgramSolver<double> solver = program.CreateSolver(Named with { MaxIterations = 200_000 });
            Assert.Equal(SolveStatus.Infeasible, solver.Solve().Status);
            AssertProvesInfeasible(program, solver.InfeasibilityRay);
            AssertTrueCertificate(program, solver);
            Assert.True(solver.Result.PrimalResidual > 0 && solver.UnboundedRay.IsEmpty);
        }
    }

    [Theory]
    [MemberData(nameof(Unbounded))]
    public void UnboundednessComesWithARayAndAFeasiblePoint(string name)
    {
        foreach ((double costs, double bounds) in s_scales)
        {
            LinearProgram<double> program = s_unbounded[name].Maximize ? s_unbounded[name] : Scaled(s_unbounded[name], costs, bounds);
            using ProgramSolver<double> solver = program.CreateSolver(Named with { MaxIterations = 200_000 });
            Assert.Equal(SolveStatus.Unbounded, solver.Solve().Status);
            AssertProvesUnbounded(program, solver.UnboundedRay);
            Assert.InRange(solver.Result.PrimalResidual, 0, 1e-5 * bounds);
        }
    }

    [SeededProperty]
    public void ARowThatDemandsMoreThanTheOptimumIsInfeasible(Inputs any)
    {
        var planted = PlantedProgram.Draw(any, any.Axis("rows", 1, _ => 8), any.Axis("columns", 1, _ => 15));
        (LinearProgram<double> p, _, double value) = planted.Build<double>();
        (CsrMatrix<double> a, int n) = (p.Matrix, p.Matrix.Columns);
        var matrix = new CsrMatrix<double>(
            a.Rows + 1, n, [.. a.RowStarts, a.EntryCount + n], [.. a.ColumnIndices, .. Enumerable.Range(0, n)], [.. a.Values, .. p.Costs]);
        var program = new LinearProgram<double>(p.Costs, matrix, [.. p.RowLower, -Inf], [.. p.RowUpper, value - 1], p.Lower, p.Upper);
        using ProgramSolver<double> solver = program.CreateSolver(Named with { MaxIterations = 1_000_000 });
        Assert.Equal(SolveStatus.Infeasible, solver.Solve().Status);
        AssertProvesInfeasible(program, solver.InfeasibilityRay);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1e-9, 0)]
    [InlineData(0, 1e-9)]
    public void ALowerBoundAboveItsUpperIsInfeasibleAtOnce(double variableExcess, double rowExcess)
    {
        using ProgramSolver<double> solver = Small([0], new double[,] { { 1 } }, [rowExcess], [0], [variableExcess], [0]).CreateSolver(Named);
        Assert.Equal((SolveStatus.Infeasible, 0), (solver.Solve().Status, solver.Result.Iterations));
        Assert.True(solver.Result.PrimalResidual >= variableExcess + rowExcess);
    }
}

public class RayFinderTestsByPdhg : RayFinderTests
{
    protected override SolverOptions Named => new() { Method = new PdhgMethod() };
}
