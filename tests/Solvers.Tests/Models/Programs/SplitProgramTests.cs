using HpcSaddle.Formats;
using HpcSaddle.Sparse;
using static HpcSaddle.Solvers.Tests.Programs;

namespace HpcSaddle.Solvers.Tests;

/// <summary>Linear programs split by columns or by rows, against planted answers and against one process.</summary>
public class SplitProgramTests
{
    private static readonly SolverOptions s_pdhg = new() { Method = new PdhgMethod(), Tolerance = 1e-8, MaxIterations = 200_000 };

    public static TheoryData<bool, int> Layouts => new() { { true, 1 }, { true, 2 }, { true, 3 }, { false, 1 }, { false, 2 }, { false, 3 } };

    public static TheoryData<bool> Sides => [true, false];

    /// <summary>The smallest shapes leave some processes an empty share.</summary>
    [Theory]
    [MemberData(nameof(Layouts))]
    public void APlantedOptimumIsFoundAndTrulyCertified(bool byColumns, int count)
    {
        foreach ((int rows, int columns) in ((int, int)[])[(1, 1), (2, 2), (1, 7), (30, 20), (60, 200)])
        {
            (LinearProgram<double> program, _, double value) = Planted<double>(rows, rows, columns);
            var answer = SplitAnswer.Of(program, byColumns, count, s_pdhg with { Method = null });
            Assert.Equal(SolveStatus.Optimal, answer.Result.Status);
            AssertClose(value, answer.Result.Objective, 1e-6);
            AssertTrueCertificate(program, answer.Result, answer.X, answer.RowDuals);
            double[] priced = Product(program.Matrix, answer.RowDuals, transposed: true);
            Assert.All(answer.ReducedCosts, (cost, j) => AssertClose(program.Costs[j] - priced[j], cost, 1e-12));
        }
    }

    /// <summary>In float the origin moves, so its products are checked too.</summary>
    [Theory]
    [MemberData(nameof(Sides))]
    public void FloatReachesThePlantedOptimum(bool byColumns)
    {
        (LinearProgram<float> program, _, double value) = Planted<float>(1, 60, 200);
        SolveResult result = SplitAnswer.Of(program, byColumns, 3, s_pdhg with { Tolerance = 1e-5 }).Result;
        Assert.Equal(SolveStatus.Optimal, result.Status);
        AssertClose(value, result.Objective, 1e-4);
    }

    /// <summary>
    /// A sum that misses a process, or counts a replicated entry twice, still converges. It shows beside the run of one process,
    /// from which only rounding may part the two. The norm estimate starts elsewhere, so the matrix is one whose bound is tight.
    /// </summary>
    [Theory]
    [MemberData(nameof(Sides))]
    public void TheIteratesAreThoseOfOneProcess(bool byColumns)
    {
        LinearProgram<double> program = Cover(seed: 1, rows: 150, columns: 2500);
        SolverOptions options = s_pdhg with { MaxIterations = 700, Tolerance = 1e-12 };
        using ProgramSolver<double> alone = program.CreateSolver(options);
        alone.Solve();
        var answer = SplitAnswer.Of(program, byColumns, 3, options);
        Assert.Equal(SolveStatus.IterationLimit, answer.Result.Status);
        Assert.Equal(alone.X.ToArray(), answer.X, (a, b) => Math.Abs(a - b) < 1e-7);
        Assert.Equal(alone.RowDuals.ToArray(), answer.RowDuals, (a, b) => Math.Abs(a - b) < 1e-7);
    }

    [Theory]
    [InlineData(true, OptimalityTest.Norms)]
    [InlineData(true, OptimalityTest.UnitFree)]
    [InlineData(false, OptimalityTest.Norms)]
    [InlineData(false, OptimalityTest.UnitFree)]
    public void APointIsJudgedAsInOneProcess(bool byColumns, OptimalityTest test)
    {
        for (int seed = 0; seed < 12; seed++)
        {
            LinearProgram<double> program = Uneven(Planted<double>(seed, 25, 40).Program, seed);
            using ProgramSolver<double> alone = program.CreateSolver(s_pdhg with { Test = test });
            alone.Advance(10 * seed * seed);
            double[] x = [.. alone.X], y = [.. alone.RowDuals];
            alone.SetStart(x, y);
            SolveResult expected = alone.Advance(0);
            var answer = SplitAnswer.Of(program, byColumns, 3, s_pdhg with { Test = test }, (solver, processes) =>
            {
                Range own = ProgramShares.Stretch(byColumns ? x.Length : y.Length, processes.Rank, processes.Count);
                solver.SetStart(byColumns ? x[own] : x, byColumns ? y : y[own]);
                solver.Advance(0);
            });
            Assert.Equal(expected.Error, answer.Result.Error, 1e-13 + (1e-9 * expected.Error));
            Assert.True(alone.Worst.Entry == answer.Worst || expected.Error is < 1e-9 or > 0.5, $"{alone.Worst} is not {answer.Worst}");
        }
    }

    [Theory]
    [MemberData(nameof(Sides))]
    public void TheScalesAreThoseOfOneProcess(bool byColumns)
    {
        LinearProgram<double> program = Uneven(Planted<double>(3, 2100, 2500).Program, 3);
        using ProgramSolver<double> alone = program.CreateSolver(s_pdhg);
        alone.Advance(0);
        double[] scales = [.. alone.Data.EvenScales];
        SplitAnswer.Of(program, byColumns, 3, s_pdhg, (solver, processes) =>
        {
            solver.Advance(0);
            Range own = ProgramShares.Stretch(byColumns ? 2500 : 2100, processes.Rank, 3);
            Assert.Equal([.. scales[..2500][byColumns ? own : ..], .. scales[2500..][byColumns ? .. : own]], solver.Data.EvenScales.ToArray());
            Assert.Equal(alone.Data.Typical, solver.Data.Typical);
        });
    }

    [Fact]
    public void HugeTermsCancelAcrossProcesses()
    {
        double[] start = [1e-5, 1e12 + 37.25, 1e12 + 37.25];
        var answer = SplitAnswer.Of(Small([0, 0, 0], new double[,] { { 1, 1, -1 } }, [1e-5], [1e-5]), true, 3, null, (solver, processes) =>
        {
            solver.SetStart([start[processes.Rank]]);
            solver.Advance(0);
        });
        Assert.Equal(SolveStatus.Optimal, answer.Result.Status);
        Assert.InRange(answer.Result.PrimalResidual, 0, 1e-13);
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void RaysAreProofsForTheWholeProgram(bool byColumns, int count)
    {
        LinearProgram<double>[] infeasible =
        [
            Small([1, 1, 1], new double[,] { { 1, 1, 0 }, { 0, 2, 2 }, { 1, 2, 1 } }, [3, 3, -Inf], [Inf, Inf, 4]),
            Small([1, 1, 1], new double[,] { { 1, 0, 0 }, { 1, 1, 1 }, { 0, 1, 1 } }, [0, 4, 3], [1, 9, 9], [0, 0, 0], [1, 1, 1]),
        ];
        foreach (LinearProgram<double> program in infeasible)
        {
            var answer = SplitAnswer.Of(program, byColumns, count, s_pdhg);
            Assert.Equal(SolveStatus.Infeasible, answer.Result.Status);
            AssertProvesInfeasible(program, answer.Ray);
            Assert.Equal(1, answer.Ray.Max(Math.Abs), 1e-15);
            Assert.Equal(program == infeasible[1], answer.Result.Iterations == 0);
        }

        LinearProgram<double> unbounded = Small([1, -1, 0], new double[,] { { 0, 1, -4 }, { 1, 0, 0 }, { 1, 1, 0 } }, [0, 1, 2], [0, 2, Inf]);
        var found = SplitAnswer.Of(unbounded, byColumns, count, s_pdhg);
        Assert.Equal(SolveStatus.Unbounded, found.Result.Status);
        Assert.Equal([0, 1, 0.25], found.Ray, (a, b) => Math.Abs(a - b) < 1e-7);

        LinearProgram<double> crossed = Small([0, 0], new double[,] { { 1, 1 }, { 1, 0 } }, [0, byColumns ? 0 : 9], [9, 8], [0, byColumns ? 5 : 0], [1, 2]);
        Assert.Equal(SolveStatus.Infeasible, SplitAnswer.Of(crossed, byColumns, count, s_pdhg).Result.Status);
    }

    /// <summary>The evidence that ProofTests pins down in one process, here for a candidate that is no proof.</summary>
    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(false, false)]
    public void ARayIsWeighedAsInOneProcess(bool byColumns, bool isFeasible)
    {
        LinearProgram<double> program = Small(
            [-1, -2, -3], new double[,] { { 1, 2, 0 }, { 0, 1, 3 }, { 2, 0, 1 } }, [1, 2, 3], [9, 9, 9], [0, 0, 0], [Inf, Inf, Inf]);
        double[] x = [3, 2, 1], y = [-1, -3, -2];
        double Evidence(ProgramSolver<double> solver, double[] z)
        {
            var rays = new RayFinder<double>(solver.Data, new(z.Length), solver.Context);
            rays.Reset();
            return rays.Find(z, new Drifting(isFeasible ? z : [.. z.Select(value => Math.Min(value, 0))]), iterations: 64, isFeasible).Evidence;
        }

        using ProgramSolver<double> alone = program.CreateSolver();
        double expected = Evidence(alone, [.. x, .. y]);
        Assert.InRange(expected, 1e-3, 1e3);
        SplitAnswer.Of(program, byColumns, 3, null, (solver, processes) =>
            Assert.Equal(expected, Evidence(solver, byColumns ? [x[processes.Rank], .. y] : [.. x, y[processes.Rank]]), 1e-14));
    }

    /// <summary>Equal random starts on the two processes would cancel, and the norm would seem to be 0.</summary>
    [Fact]
    public void SharesThatMirrorEachOtherHaveANorm() => ThreadProcesses.Run(2, processes =>
    {
        var spread = new MatrixSpread(new(processes, isSplit: false), new(processes, isSplit: true));
        double sign = processes.Rank == 0 ? 1 : -1;
        var matrix = new SortedSubmatrix<double>(CsrMatrix.FromDense(new double[,] { { 3 * sign, 0 }, { 0, sign } }), spread);
        matrix.Select(default, default, default);
        Assert.Equal(3 * Math.Sqrt(2), new NormEstimator<double>(2, 2, spread).Estimate(matrix, null, default), 0.05);
    });

    /// <summary>The manual's count of bytes. Later most of the 2500 columns rest, and are no longer sent.</summary>
    [Theory]
    [InlineData(true, 150)]
    [InlineData(false, 2500)]
    public void AnIterationSendsAHeaderAndTheReplicatedWorkingSet(bool byColumns, int replicated) =>
        SplitAnswer.Of(Cover(seed: 1, rows: 150, columns: 2500), byColumns, 2, s_pdhg with { Tolerance = 1e-12 }, (solver, processes) =>
        {
            solver.Advance(1);
            Assert.Equal((2, 128 + (8 * replicated)), OneIteration());
            solver.Advance(704 - solver.Result.Iterations + 1);
            Assert.InRange(OneIteration().Bytes, 129, 128 + (8 * replicated / (byColumns ? 1 : 2)));

            // Every call ends in a certificate, which the difference takes off.
            (long Calls, long Bytes) OneIteration()
            {
                (long Calls, long Bytes)[] marks = [.. ((int[])[0, 1, 2]).Select(steps => (solver.Advance(steps), processes.Traffic).Traffic)];
                return (marks[2].Calls - (2 * marks[1].Calls) + marks[0].Calls, marks[2].Bytes - (2 * marks[1].Bytes) + marks[0].Bytes);
            }
        });

    [SkippableTheory]
    [MemberData(nameof(Sides))]
    public void InfeasibleFilesAreProvedSo(bool byColumns)
    {
        int proved = 0;
        foreach (ReferenceLine line in SharedData.References("lp-infeasible/"))
        {
            LinearProgram<double> program = MpsReader.Read(line.Path).LinearPart;
            SolverOptions options = new() { Method = new PdhgMethod(), MaxIterations = 20_000 };
            using ProgramSolver<double> alone = program.CreateSolver(options with { MaxIterations = 5000 });
            if (alone.Solve().Status == SolveStatus.Infeasible)
            {
                var answer = SplitAnswer.Of(program, byColumns, 2, options);
                Assert.True(answer.Result.Status == SolveStatus.Infeasible, line.Path);
                AssertProvesInfeasible(program, answer.Ray);
                proved++;
            }
        }

        Assert.InRange(proved, 5, 17);
    }

    /// <summary>Each share is large enough for its threads to start, and the working set shrinks on the way.</summary>
    [Theory]
    [MemberData(nameof(Sides))]
    public void NeitherThreadsNorPausesChangeABitOrAllocate(bool byColumns)
    {
        LinearProgram<double> program = Cover(seed: 2, rows: 400, columns: 40_000);
        SolverOptions options = s_pdhg with { MaxIterations = 600 };
        var paused = SplitAnswer.Of(program, byColumns, 2, options with { Threads = 2 }, (solver, _) =>
        {
            Assert.Equal(Environment.ProcessorCount > 1, solver.Context.Team is not null);
            solver.Solve();
            solver.Reset();
            Assert.Equal(0, Allocation.Of(() =>
            {
                solver.Advance(77);
                solver.Advance(523);
            }));
        });
        SplitAnswer.Of(program, byColumns, 2, options).AssertSameBits(paused);
    }

    [Theory]
    [MemberData(nameof(Sides))]
    public void AnUpdateReachesTheNewOptimumWithoutAllocating(bool byColumns)
    {
        (LinearProgram<double> program, _, double value) = Planted<double>(5, 30, 50);
        LinearProgram<double> scaled = Scaled(program, costs: 2, bounds: 6);
        var answer = SplitAnswer.Of(program, byColumns, 3, s_pdhg, (solver, processes) =>
        {
            solver.Solve();
            LinearProgram<double> share = scaled.Share(byColumns, processes.Rank, processes.Count);
            double[] values = Times(share.Matrix.Values, 2), lower = Times(share.Lower, 0.5), upper = Times(share.Upper, 0.5);
            Allocation.AssertNone(() =>
            {
                solver.UpdateCosts(share.Costs);
                solver.UpdateBounds(lower, upper);
                solver.UpdateRowBounds(share.RowLower, share.RowUpper);
                solver.UpdateMatrix(values);
                solver.Solve();
            });
        });
        AssertClose(6 * value, answer.Result.Objective, 1e-6);
    }

    /// <summary>Cover each row at the least cost. Most columns end at 0, so most leave the working set.</summary>
    internal static LinearProgram<double> Cover(int seed, int rows, int columns)
    {
        var random = new Random(seed);
        int[] j = [.. Enumerable.Range(0, 6 * columns).Select(k => k / 6)];
        CsrMatrix<double> matrix = CsrMatrix.FromTriplets<double>(
            rows, columns, [.. j.Select(_ => random.Next(rows))], j, [.. j.Select(_ => 1 + random.NextDouble())]);
        double[] demands = [.. Enumerable.Range(0, rows).Select(i => i % 3 == 0 ? 0.01 : 1 + random.NextDouble())];
        return new([.. Enumerable.Range(0, columns).Select(_ => 1 + (9 * random.NextDouble()))], matrix, demands, [.. demands.Select(_ => Inf)]);
    }

    /// <summary>The same program in units that differ widely from row to row, so that no process's sizes stand for another's.</summary>
    private static LinearProgram<double> Uneven(LinearProgram<double> p, int seed)
    {
        CsrMatrix<double> a = p.Matrix;
        var random = new Random(seed);
        double[] units = [.. Enumerable.Range(0, a.Rows).Select(i => Math.Pow(10, (4.0 * i / a.Rows) - 3 + random.NextDouble()))];
        double[] values = [.. Enumerable.Range(0, a.Rows).SelectMany(i => Times(a.Values[a.RowStarts[i]..a.RowStarts[i + 1]], units[i]))];
        double[] InUnits(ReadOnlySpan<double> bounds) => [.. bounds.ToArray().Zip(units, (bound, unit) => bound * unit)];
        return new(p.Costs, new(a.Rows, a.Columns, a.RowStarts, a.ColumnIndices, values), InUnits(p.RowLower), InUnits(p.RowUpper), p.Lower, p.Upper);
    }

    private sealed class Drifting(double[] drift) : IDrifting<double>
    {
        public bool IsRunningAway => false;

        public ReadOnlySpan<double> Drift() => drift;
    }
}
