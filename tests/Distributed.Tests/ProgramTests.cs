using System.Globalization;
using HpcSaddle.Formats;
using HpcSaddle.Solvers;
using Xunit.Abstractions;
using static HpcSaddle.Solvers.Tests.Programs;

namespace HpcSaddle.Distributed.Tests;

/// <summary>Linear programs under mpirun, through the public API. Solvers.Tests has the finer points, on threads.</summary>
public class ProgramTests(ITestOutputHelper output)
{
    /// <summary>Otherwise each layout takes its own fifth of the large files, and splits only the columns, which are the longer side.</summary>
    private static bool TakesAll => Environment.GetEnvironmentVariable("HPCSADDLE_ALL_LAYOUTS") is not null;

    [SkippableTheory]
    [MemberData(nameof(Mpirun.Layouts), MemberType = typeof(Mpirun))]
    public void LargeFilesMatchTheirReferences(Link link, int count)
    {
        int turn = count - (link == Link.Tcp ? -1 : 1);
        IEnumerable<ReferenceLine> lines = SharedData.References("lp-large/").Where((_, k) => TakesAll || k % Mpirun.Layouts.Count == turn);
        foreach (ReferenceLine line in lines)
        {
            output.WriteLine(Mpirun.Run(link, count, SolveFile, line.Path, line.Text));
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Mpirun.Layouts), MemberType = typeof(Mpirun))]
    public void SmallProgramsAreSolvedAndFailuresAreShared(Link link, int count) => Mpirun.Run(link, count, SolveSmallPrograms);

    [SkippableFact]
    public void ASecondJobGivesTheSameBits() =>
        Assert.Equal(Mpirun.Run(Link.SharedMemory, 3, PrintAnswer, "1"), Mpirun.Run(Link.Tcp, 3, PrintAnswer, "2"));

    private static ProgramSolver<T> Create<T>(LinearProgram<T> whole, MpiWorld world, ProgramSplit split, SolverOptions options = null)
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T> =>
        whole.Share(split == ProgramSplit.Columns, world.Rank, world.Count).CreateSolver(world, split, options);

    private static double[] Whole(MpiWorld world, ReadOnlySpan<double> vector, bool isSplit) => isSplit ? world.Gather(vector) : [.. vector];

    private static SolveResult Solve(LinearProgram<double> program, MpiWorld world, ProgramSplit split, SolverOptions options, double value)
    {
        using ProgramSolver<double> solver = Create(program, world, split, options);
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        AssertClose(value, solver.Result.Objective, 10 * options.Tolerance);
        double[] x = Whole(world, solver.X, split == ProgramSplit.Columns), y = Whole(world, solver.RowDuals, split == ProgramSplit.Rows);
        if (world.Rank == 0)
        {
            AssertEachRowHolds(program, x, options.Tolerance);

            // One process, with the whole program, must certify the same point alike.
            using ProgramSolver<double> alone = program.CreateSolver(options with { Method = new PdhgMethod() });
            alone.SetStart(x, y);
            Assert.Equal(SolveStatus.Optimal, alone.Advance(0).Status);
            Assert.Equal(alone.Result.Gap, solver.Result.Gap, 1e-13 * Math.Sqrt(x.Length) * (1 + Math.Abs(value)));
        }

        return solver.Result;
    }

    private static void SolveFile(MpiWorld world, string path, string value)
    {
        LinearProgram<double> program = MpsReader.Read(path).LinearPart;
        foreach (ProgramSplit split in TakesAll ? Enum.GetValues<ProgramSplit>() : [ProgramSplit.Columns])
        {
            SolveResult result = Solve(program, world, split, new() { MaxIterations = 200_000 }, double.Parse(value, CultureInfo.InvariantCulture));
            Console.Write(world.Rank == 0 ? $"{Path.GetFileName(path)} by {split}: {result.Iterations} iterations, {result.Elapsed.TotalSeconds:F1} s. " : "");
        }
    }

    private static void SolveSmallPrograms(MpiWorld world)
    {
        LinearProgram<double> infeasible = Small([1, 1], new double[,] { { 1, 1 }, { 2, 2 } }, [3, -Inf], [Inf, 4]);
        LinearProgram<double> unbounded = Small([-1, 0], new double[,] { { 1, -4 } }, [0], [0]);
        foreach (ProgramSplit split in Enum.GetValues<ProgramSplit>())
        {
            // The first leaves every process but one an empty share.
            foreach (int size in (int[])[1, 40])
            {
                (LinearProgram<double> program, _, double value) = Planted<double>(size, size, size);
                Solve(program, world, split, Tight, value);
            }

            (LinearProgram<float> narrow, _, double optimum) = Planted<float>(2, 30, 50);
            using ProgramSolver<float> inFloat = Create(narrow, world, split, new() { Tolerance = 1e-5 });
            Allocation.AssertNone(() =>
            {
                inFloat.Reset();
                inFloat.Solve();
            });
            AssertClose(optimum, inFloat.Result.Objective, 1e-4);

            using ProgramSolver<double> first = Create(infeasible, world, split), second = Create(unbounded, world, split);
            Assert.Equal((SolveStatus.Infeasible, SolveStatus.Unbounded), (first.Solve().Status, second.Solve().Status));
            double[] weights = Whole(world, first.InfeasibilityRay, split == ProgramSplit.Rows);
            double[] direction = Whole(world, second.UnboundedRay, split == ProgramSplit.Columns);
            if (world.Rank == 0)
            {
                AssertProvesInfeasible(infeasible, weights);
                AssertProvesUnbounded(unbounded, direction);
            }
        }

        bool isLast = world.Rank == world.Count - 1;
        ProgramSplit odd = isLast ? (ProgramSplit)7 : ProgramSplit.Rows;
        Assert.Contains("must be Columns or Rows", Assert.ThrowsAny<ArgumentException>(() => Create(unbounded, world, odd)).Message, StringComparison.Ordinal);

        using ProgramSolver<double> solver = Create(infeasible, world, ProgramSplit.Rows);
        Assert.Equal(SolveStatus.Cancelled, solver.Solve(new CancellationToken(canceled: isLast)).Status);
        Assert.Equal(SolveStatus.Infeasible, solver.Solve().Status);
    }

    private static void PrintAnswer(MpiWorld world, string threads)
    {
        SolverOptions options = new() { MaxIterations = 300, Threads = int.Parse(threads, CultureInfo.InvariantCulture) };
        using ProgramSolver<double> solver = Create(Planted<double>(1, 2000, 60_000).Program, world, ProgramSplit.Columns, options);
        solver.Solve();
        Console.Write(string.Join(' ', world.Gather(solver.X).Where(value => value != 0).Take(500)));
    }
}
