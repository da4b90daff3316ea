using HpcSaddle.Sparse;
using static HpcSaddle.Solvers.Tests.Programs;

namespace HpcSaddle.Solvers.Tests;

public class QuadraticProgramTests
{
    private static readonly LinearProgram<double> s_free = new([1, -1, 0], new(0, 3, [0], [], []), [], [], [-Inf, -Inf, -Inf], [Inf, Inf, Inf]);

    protected virtual SolverOptions Named => new();

    private SolverOptions Options => Tight with { Method = Named.Method };

    [SeededProperty]
    public void PlantedSolutionsAreFound(Inputs any)
    {
        var planted = PlantedProgram.Draw(any, any.Axis("rows", 1, 16), any.Axis("columns", 1, _ => 20), any.Axis("rank", 0, 31));
        (LinearProgram<double> linear, CsrMatrix<double> hessian, double value) = planted.Build<double>();
        using ProgramSolver<double> solver = new QuadraticProgram<double>(linear, hessian).CreateSolver(Options);
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        AssertClose(value, solver.Result.Objective, 1e-6);
    }

    [Fact]
    public void AConcaveMaximumIsFoundAndFollowsUpdates()
    {
        var linear = new LinearProgram<float>([4, 0], new(1, 2, [0, 2], [0, 1], [1, -1]), [0], [0], [-9, -9], [9, 9]) { Maximize = true };
        using ProgramSolver<float> solver = new QuadraticProgram<float>(linear, CsrMatrix.FromDense(new float[,] { { -2, 1 }, { 1, -2 } })).CreateSolver(Named with { Tolerance = 1e-5 });
        Assert.Equal(4, solver.Solve().Objective, 1e-3);
        Allocation.AssertNone(() =>
        {
            solver.UpdateHessian([-3, 1, 1, -3]);
            solver.Solve();
        });
        Assert.Equal(2, solver.Result.Objective, 1e-3);
        Assert.Contains("negative semidefinite", Assert.Throws<ArgumentException>(() => solver.UpdateHessian([1, 0, 0, -1])).Message);
        Assert.Equal(SolveStatus.Optimal, solver.Result.Status);
    }

    [Fact]
    public void OnlyAFlatDescentIsUnbounded()
    {
        using ProgramSolver<double> flat = new QuadraticProgram<double>(s_free, CsrMatrix.FromDense(new double[,] { { 1, 1, 0 }, { 1, 1, 0 }, { 0, 0, 1 } })).CreateSolver(Options);
        Assert.Equal(SolveStatus.Unbounded, flat.Solve().Status);
        Assert.True(flat.UnboundedRay[1] > 0);
        Assert.Equal([-1, 1, 0], Times(flat.UnboundedRay, 1 / flat.UnboundedRay[1]), (a, b) => Math.Abs(a - b) < 1e-7);

        using ProgramSolver<double> faint = new QuadraticProgram<double>(s_free, CsrMatrix.FromDense(new double[,] { { 1e-9, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } })).CreateSolver(Options);
        Assert.Equal(SolveStatus.Optimal, faint.Solve().Status);
        AssertClose(-0.5e9 - 0.5, faint.Result.Objective, 1e-8);
    }

    [SeededProperty]
    public void ACostAlongAFlatFeasibleDirectionIsUnbounded(Inputs any)
    {
        // Every row of the factor of Q, and the constraint, sum to 0, so all variables can grow together.
        double[][] drawn = [any.Vector("constraint", Numbers.Whole(-3, 3), 4), .. any.Rows("factor", Numbers.Whole(-3, 3), any.Axis("rank", 0, _ => 3), 4)];
        double[][] rows = [.. drawn.Select(row => (double[])[.. row, -row.Sum()])];
        double[] q = [.. Enumerable.Range(0, 25).Select(k => rows.Skip(1).Sum(row => row[k / 5] * row[k % 5]))];
        var linear = new LinearProgram<double>([1, -2, 3, -4, 1], new(1, 5, [0, 5], [0, 1, 2, 3, 4], rows[0]), [rows[0][0]], [rows[0][0]], [0, 0, -Inf, -Inf, 0], [Inf, Inf, Inf, Inf, Inf]);
        using ProgramSolver<double> solver = new QuadraticProgram<double>(linear, CsrMatrix.FromDense(new DenseMatrix<double>(5, 5, q).AsSpan2D())).CreateSolver(Options);
        Assert.Equal(SolveStatus.Unbounded, solver.Solve().Status);
        AssertProvesUnbounded(linear, solver.UnboundedRay);
    }

    [Fact]
    public void InfeasibilityComesWithAProof()
    {
        LinearProgram<double> linear = Small([1, 2], new double[,] { { 1, 1 }, { 1, 1 } }, [-Inf, 1.01], [1, Inf]);
        using ProgramSolver<double> solver = new QuadraticProgram<double>(linear, CsrMatrix.FromDense(new double[,] { { 2, 1 }, { 1, 2 } })).CreateSolver(Options);
        Assert.Equal(SolveStatus.Infeasible, solver.Solve().Status);
        AssertProvesInfeasible(linear, solver.InfeasibilityRay);
    }

    [Theory]
    [InlineData(-1e-12, 0, 0, "diagonal entry 0")]
    [InlineData(0, 0.1, 0.1, "too large")]
    [InlineData(1, 0.5, 0, "not symmetric")]
    [InlineData(1, -0.51, -0.51, "not positive semidefinite")]
    public void NonconvexityIsRefused(double first, double upper, double lower, string cause)
    {
        var hessian = CsrMatrix.FromDense(new[,] { { first, upper, upper }, { lower, 1, upper }, { lower, lower, 1 } });
        Assert.Contains(cause, Assert.Throws<ArgumentException>(() => new QuadraticProgram<double>(s_free, hessian).CreateSolver(Named)).Message);
    }
}

public class QuadraticProgramTestsByPdhg : QuadraticProgramTests
{
    protected override SolverOptions Named => new() { Method = new PdhgMethod() };
}
