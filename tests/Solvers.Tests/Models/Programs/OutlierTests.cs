using HpcSaddle.Sparse;
using static HpcSaddle.Solvers.Tests.Programs;

namespace HpcSaddle.Solvers.Tests;

/// <summary>One number of a very different size, or float's rounding of the large entries, must not throw a method.</summary>
public class OutlierTests
{
    private static readonly SolverOptions s_pdhg = new() { Method = new PdhgMethod(), MaxIterations = 50_000 };

    /// <summary>A huge demand has to be met first, which takes some restarts. The other additions should cost next to nothing.</summary>
    [Theory]
    [InlineData("a loose row", 1.3)]
    [InlineData("a penalty", 1.3)]
    [InlineData("dust", 1.3)]
    [InlineData("a demand", 15)]
    public void PdhgIsNotThrownBy(string addition, double slowdown)
    {
        long plain = 0, added = 0;
        for (int seed = 0; seed < 8; seed++)
        {
            LinearProgram<double> program = Planted<double>(seed, 80, 150).Program;
            plain += Iterations(program);
            added += Iterations(With(program, addition));
        }

        Assert.InRange(added, 1, slowdown * plain);

        static long Iterations(LinearProgram<double> program)
        {
            using ProgramSolver<double> solver = program.CreateSolver(s_pdhg);
            Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
            return solver.Result.Iterations;
        }
    }

    /// <summary>Flows from 1 to 10,000 share the nodes of a transport problem.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void InFloatPdhgMeetsSmallRowsBesideLargeOnes(int seed)
    {
        const int Nodes = 100, Arcs = 5 * Nodes;
        var random = new Random(seed);
        int[] arcs = [.. Enumerable.Range(0, Arcs)], from = [.. arcs.Select(k => k % Nodes)], to = [.. arcs.Select(_ => Nodes + random.Next(Nodes))];
        float[] sides = new float[2 * Nodes];
        foreach (int arc in arcs)
        {
            float flow = MathF.Round(MathF.Pow(10, from[arc] % 5) * random.NextSingle()) + 1;
            sides[from[arc]] += flow;
            sides[to[arc]] += flow;
        }

        CsrMatrix<float> matrix = CsrMatrix.FromTriplets<float>(2 * Nodes, Arcs, [.. from, .. to], [.. arcs, .. arcs], [.. Enumerable.Repeat(1f, 2 * Arcs)]);
        var program = new LinearProgram<float>([.. arcs.Select(_ => (float)random.Next(1, 1000))], matrix, sides, sides);
        using ProgramSolver<float> whole = program.CreateSolver(s_pdhg), sliced = program.CreateSolver(s_pdhg);
        Assert.Equal(SolveStatus.Optimal, whole.Solve().Status);
        sliced.Advance(7);
        Assert.Equal(0, Allocation.Of(() =>
        {
            while (sliced.Advance(7).Status == SolveStatus.IterationLimit && sliced.Result.Iterations < whole.Result.Iterations)
            {
            }
        }));
        Assert.Equal(whole.X, sliced.X);
    }

    /// <summary>In any order but one, a plain sum loses the first term and the row seems to fail.</summary>
    [Fact]
    public void ARowDoesNotFailByTheRoundingOfHugeTermsThatCancel()
    {
        using ProgramSolver<double> solver = Small([0, 0, 0], new double[,] { { 1, 1, -1 } }, [1e-5], [1e-5]).CreateSolver();
        solver.SetStart([1e-5, 1e12, 1e12]);
        Assert.Equal((SolveStatus.Optimal, 0), (solver.Advance(0).Status, solver.Result.PrimalResidual));
    }

    private static LinearProgram<double> With(LinearProgram<double> p, string addition)
    {
        // There is room for one more row and one more column, which stay empty and harmless unless the addition needs them.
        (int m, int n) = (p.Matrix.Rows, p.Matrix.Columns);
        int[] rows = [.. Enumerable.Range(0, m).SelectMany(i => Enumerable.Repeat(i, p.Matrix.RowStarts[i + 1] - p.Matrix.RowStarts[i]))];
        (int Row, int Column, double Value)[] entries = addition switch
        {
            "a loose row" => [.. Enumerable.Range(0, 10).Select(j => (m, j, 1.0))],
            "a penalty" => [(rows[0], n, 1)],
            "a demand" => [(m, n, 0.7)],
            _ => [.. Enumerable.Range(0, 40).Select(k => (rows[7 * k], 37 * k % n, 1e-17))],
        };
        CsrMatrix<double> matrix = CsrMatrix.FromTriplets<double>(
            m + 1,
            n + 1,
            [.. rows, .. entries.Select(entry => entry.Row)],
            [.. p.Matrix.ColumnIndices, .. entries.Select(entry => entry.Column)],
            [.. p.Matrix.Values, .. entries.Select(entry => entry.Value)]);
        return new(
            [.. p.Costs, addition == "a penalty" ? 1e12 : 1],
            matrix,
            [.. p.RowLower, addition == "a demand" ? 1e14 : -Inf],
            [.. p.RowUpper, addition == "a loose row" ? 1e12 : Inf],
            [.. p.Lower, 0],
            [.. p.Upper, Inf]);
    }
}
