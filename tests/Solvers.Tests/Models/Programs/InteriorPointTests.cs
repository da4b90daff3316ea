using HpcSaddle.Sparse;
using static HpcSaddle.Solvers.Tests.Programs;

namespace HpcSaddle.Solvers.Tests;

/// <summary>The interior-point method, and how the default shares its work with PDHG.</summary>
public class InteriorPointTests
{
    private static readonly SolverOptions s_named = new() { Method = new InteriorPointMethod() };

    [SeededProperty]
    public void APlantedSolutionIsFoundToRoundingInFewIterations(Inputs any)
    {
        (LinearProgram<double> linear, CsrMatrix<double> hessian, double value) =
            PlantedProgram.Draw(any, any.Axis("rows", 1, 40), any.Axis("columns", 1, 60), any.Axis("rank", 0, 20)).Build<double>();
        using ProgramSolver<double> solver = any.Flag("is linear") && hessian.EntryCount == 0
            ? linear.CreateSolver(s_named)
            : new QuadraticProgram<double>(linear, hessian).CreateSolver(s_named with { Tolerance = 1e-10 });
        Assert.Equal(SolveStatus.Optimal, solver.Advance(30).Status);
        AssertClose(value, solver.Result.Objective, 1e-9);
    }

    [Fact]
    public void AFactorBeyondTheMemoryLimitIsRefusedByNameAndLeftOutByDefault()
    {
        LinearProgram<double> program = Planted<double>(1, 100, 200).Program;
        Assert.Contains("20000 bytes", Assert.Throws<ArgumentException>(() => program.CreateSolver(s_named with { MaxFactorBytes = 20_000 })).Message);
        using ProgramSolver<double> limited = program.CreateSolver(new() { MaxFactorBytes = 20_000 }), named = program.CreateSolver(new() { Method = new PdhgMethod() });
        using ProgramSolver<double> free = program.CreateSolver();
        Assert.Equal(named.Solve() with { Elapsed = default }, limited.Solve() with { Elapsed = default });
        Assert.Equal(("pdhg", "pdhg", "interior-point"), (named.Method.Name, limited.Method.Name, free.Method.Name));
    }

    [Fact]
    public void AProgramWithAHopelessFactorRunsAsUnderPdhg()
    {
        LinearProgram<double> program = Planted<double>(1, 10_000, 20_000, perColumn: 6).Program;
        using ProgramSolver<double> chosen = program.CreateSolver(), named = program.CreateSolver(new() { Method = new PdhgMethod() });
        Assert.Equal(named.Advance(300) with { Elapsed = default }, chosen.Advance(300) with { Elapsed = default });
    }

    /// <summary>PDHG needs far more iterations than a chain has links, and the random part makes the factor too dear to go first.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void PdhgHandsAHardProgramOverWithTheSameBitsInAnySlices(int threads)
    {
        const int Links = 12_000, Rows = 900;
        (LinearProgram<double> p, _, double value) = Planted<double>(2, Rows, 1800, perColumn: 4);
        int[] links = [.. Enumerable.Range(0, Links)];
        var matrix = new CsrMatrix<double>(
            Rows + Links,
            1800 + Links + 1,
            [.. p.Matrix.RowStarts, .. links.Select(k => p.Matrix.EntryCount + (2 * k) + 2)],
            [.. p.Matrix.ColumnIndices, .. links.SelectMany(k => (int[])[1800 + k, 1801 + k])],
            [.. p.Matrix.Values, .. links.SelectMany(_ => (double[])[-1, 1])]);
        double[] zeros = new double[Links], none = [.. links.Select(_ => Inf)];
        var program = new LinearProgram<double>([.. p.Costs, .. zeros, 1], matrix, [.. p.RowLower, .. zeros], [.. p.RowUpper, .. zeros], [.. p.Lower, 1, .. zeros], [.. p.Upper, Inf, .. none]);

        using ProgramSolver<double> whole = program.CreateSolver(), sliced = program.CreateSolver(new() { Threads = threads });
        Assert.Equal("pdhg", whole.Method.Name);
        Assert.Equal((SolveStatus.Optimal, "interior-point"), (whole.Advance(20_000).Status, whole.Method.Name));
        AssertClose(value + 1, whole.Result.Objective, 1e-6);
        sliced.Advance(100);
        int calls = 0;
        Assert.Equal(0, Allocation.Of(() =>
        {
            while (sliced.Advance(sliced.Method is PdhgMethod ? TimeSpan.FromMilliseconds(5) : TimeSpan.Zero).Status == SolveStatus.TimeLimit)
            {
                calls += sliced.Method is PdhgMethod ? 0 : 1;
            }
        }));
        Assert.Equal(whole.Result with { Elapsed = default }, sliced.Result with { Elapsed = default });
        Assert.Equal(whole.X, sliced.X);
        Assert.InRange(calls, 100, int.MaxValue);
    }

    [Fact]
    public void PdhgTakesOverWhenThePathEndsShortOfTheTolerance()
    {
        // No pair of floats has a difference within 1e-7 of 0.1 once both are near 1000.
        var program = new LinearProgram<float>([1, 0], new(1, 2, [0, 2], [0, 1], [1, -1]), [0.1f], [0.1f], [0, 1000], [2000, 2000]);
        using ProgramSolver<float> named = program.CreateSolver(s_named with { Tolerance = 1e-7 }), chosen = program.CreateSolver(new() { Tolerance = 1e-7 });
        Assert.Equal(SolveStatus.NumericalError, named.Advance(1000).Status);
        Assert.Equal((SolveStatus.IterationLimit, "pdhg"), (chosen.Advance(1000).Status, chosen.Method.Name));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(40)]
    public void ASmallChangeIsSolvedAgainOnTheActiveSetWithoutAllocating(int rank)
    {
        // Each variable is in a row of its own and in one that binds them all, so the solution is unique.
        var random = new Random(1);
        double[] costs = [.. Enumerable.Range(0, 40).Select(_ => -1 - random.NextDouble())];
        var matrix = new double[21, 40];
        var hessian = new double[40, 40];
        for (int j = 0; j < 40; j++)
        {
            (matrix[j / 2, j], matrix[20, j], hessian[j, j]) = (1 + random.NextDouble(), 1, j < rank ? 0.5 : 0);
        }

        var linear = new LinearProgram<double>(costs, CsrMatrix.FromDense(matrix), [.. Enumerable.Repeat(-Inf, 21)], [.. Enumerable.Repeat(1.0, 20), 10]);
        using ProgramSolver<double> solver = new QuadraticProgram<double>(linear, CsrMatrix.FromDense(hessian)).CreateSolver();
        Assert.InRange(solver.Solve().Iterations, 3, 20);
        Allocation.AssertNone(() =>
        {
            linear.RowUpper.CopyTo(costs);
            costs[20] += 1e-3 * (1 + random.NextDouble());
            solver.UpdateRowBounds(linear.RowLower, costs.AsSpan(..21));
            solver.Solve();
        });
        Assert.Equal((SolveStatus.Optimal, 1), (solver.Result.Status, solver.Result.Iterations));
        Assert.InRange(solver.Result.Error, 0, 1e-13);
    }

    [Fact]
    public void AWarmStartThatMerelyPassesIsMadeExact()
    {
        LinearProgram<double> program = Small([-45, -80], new double[,] { { 5, 20 }, { 10, 15 } }, [-Inf, -Inf], [400, 450]);
        using ProgramSolver<double> solver = program.CreateSolver();
        solver.SetStart([24 - 1e-6, 14], [-1, -4]);
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Assert.Equal([24, 14], solver.X.ToArray(), (a, b) => Math.Abs(a - b) < 1e-13);
        solver.SetStart([24 - 1e-6, 14], [-1, -4]);
        Assert.Equal((SolveStatus.Optimal, 24 - 1e-6), (solver.Advance(0).Status, solver.X[0]));
    }

    /// <summary>With a little to spare. Losing PDHG's reflection, or a corrector, costs more than that.</summary>
    [Theory]
    [InlineData("pdhg", 0, 4600)]
    [InlineData("pdhg", 60, 7200)]
    [InlineData("interior-point", 0, 115)]
    [InlineData("interior-point", 60, 110)]
    public void IterationsStayWithinTheirBudget(string method, int rank, long budget)
    {
        long iterations = 0;
        for (int seed = 0; seed < 12; seed++)
        {
            (LinearProgram<double> linear, CsrMatrix<double> hessian, _) = Planted<double>(seed, 80, 150, rank: rank);
            var options = new SolverOptions { Method = Method.FromName(method) };
            using ProgramSolver<double> solver = rank == 0 ? linear.CreateSolver(options) : new QuadraticProgram<double>(linear, hessian).CreateSolver(options);
            Assert.Equal(SolveStatus.Optimal, solver.Advance(200_000).Status);
            iterations += solver.Result.Iterations;
        }

        Assert.InRange(iterations, 1, budget);
    }
}
