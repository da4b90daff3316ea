using HpcSaddle.Sparse;
using static HpcSaddle.Solvers.Tests.Programs;

namespace HpcSaddle.Solvers.Tests;

/// <summary>What one process alone sees, asks for or gets wrong reaches all of them, and none is left waiting.</summary>
public class CollectiveRunTests
{
    private static readonly LinearProgram<double> s_program = SplitProgramTests.Cover(seed: 3, rows: 40, columns: 300);

    private static SplitAnswer Unbroken => field ??= SplitAnswer.Of(s_program, true, 3, null);

    [Theory]
    [InlineData("token", SolveStatus.Cancelled)]
    [InlineData("callback", SolveStatus.Cancelled)]
    [InlineData("clock", SolveStatus.TimeLimit)]
    public void OneProcessPausesAllAndTheRunResumesWithTheSameBits(string cause, SolveStatus status)
    {
        int[] pauses = new int[3];
        SplitAnswer[] answers = ThreadProcesses.Run(3, processes =>
        {
            bool acts = processes.Rank == 1;
            CancellationTokenSource source = null;
            bool Watch(SolveResult _)
            {
                source.Cancel();
                return cause != "callback";
            }

            using ProgramSolver<double> solver = SplitAnswer.Create(s_program, true, processes, new() { Progress = acts ? Watch : null });
            for (SolveResult result = default; result.Status != SolveStatus.Optimal; pauses[processes.Rank]++)
            {
                using CancellationTokenSource own = source = new();
                result = solver.Advance(acts && cause == "clock" ? TimeSpan.Zero : TimeSpan.MaxValue, cause == "token" ? own.Token : default);
                Assert.Contains(result.Status, (SolveStatus[])[status, SolveStatus.Optimal]);
                processes.RequireSame("the result", result with { Elapsed = default });
            }

            return SplitAnswer.Of(solver);
        });

        Assert.InRange(pauses[0], 4, int.MaxValue);
        Assert.Equal(Unbroken.Result.Iterations, answers[0].Result.Iterations);
        Assert.Equal(Unbroken.X, answers.SelectMany(answer => answer.X));
    }

    /// <summary>The token is cancelled inside each exchange in turn: in set-up, in preparing, in steps, checks and restarts.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ATokenMayBeCancelledAtAnyMoment(bool byColumns)
    {
        SolverOptions options = new() { Tolerance = 1e-2 };
        var unbroken = SplitAnswer.Of(s_program, byColumns, 2, options);
        HashSet<SolveStatus> ends = [];
        for (int moment = 0; !ends.Contains(SolveStatus.Optimal); moment += 1 + (moment / 100))
        {
            ends.Add(ThreadProcesses.Run(2, processes =>
            {
                using var source = new CancellationTokenSource();
                ((ThreadProcesses)processes).OnAllReduce = () => (processes.Rank == 1 && processes.Traffic.Calls > moment ? source : null)?.Cancel();
                try
                {
                    using ProgramSolver<double> solver = SplitAnswer.Create(s_program, byColumns, processes, options, source.Token);
                    SolveStatus status = solver.Solve(source.Token).Status;
                    Assert.Equal(unbroken.Result.Objective, solver.Solve().Objective);
                    return status;
                }
                catch (OperationCanceledException failure)
                {
                    Assert.Equal(source.Token, failure.CancellationToken);
                    return SolveStatus.NotSolved;
                }
            }).Distinct().Single());
        }

        Assert.Equal([SolveStatus.NotSolved, SolveStatus.Optimal, SolveStatus.Cancelled], ends.Order());
    }

    [Fact]
    public void AnExceptionInACallbackEndsAllAndTheSolverStaysUsable() => ThreadProcesses.Run(3, processes =>
    {
        int calls = 0;
        bool Watch(SolveResult _) => processes.Rank == 2 && ++calls == 2 ? throw new IOException("The log is full.") : true;
        using ProgramSolver<double> solver = SplitAnswer.Create(s_program, true, processes, new() { Progress = Watch });
        var failure = Assert.Throws<InvalidOperationException>(() => solver.Solve());
        Assert.Equal("Process 2: The log is full.", failure.Message);
        Assert.Equal(processes.Rank == 2, failure.InnerException is IOException);
        AssertClose(Unbroken.Result.Objective, solver.Solve().Objective, 1e-5);
    });

    [Theory]
    [InlineData("Tolerance")]
    [InlineData("Test")]
    [InlineData("MaxIterations")]
    [InlineData("TimeLimit")]
    [InlineData("Method")]
    [InlineData("Restarts")]
    public void AnOptionThatDiffersIsNamed(string name) => AssertRefused($"disagree on the option {name}:", processes =>
        SplitAnswer.Create(s_program, true, processes, processes.Rank < 2 ? null : name switch
        {
            "Tolerance" => new() { Tolerance = 1.0000001e-6 },
            "Test" => new() { Test = OptimalityTest.Norms },
            "MaxIterations" => new() { MaxIterations = 5 },
            "TimeLimit" => new() { TimeLimit = TimeSpan.FromDays(1) },
            "Method" => new() { Method = new InteriorPointMethod() },
            _ => new() { Restarts = false },
        }));

    [Fact]
    public void SharesThatDoNotFitTogetherAreRefused()
    {
        static Action<Processes> With(LinearProgram<double> odd, bool byColumns) => processes =>
            SplitAnswer.Create(processes.Rank == 1 ? odd : s_program, byColumns, processes);

        LinearProgram<double> p = s_program;
        AssertRefused("the number of rows: process 0 has 40, and process 1 has 39.", With(p.Part(1.., ..), true));
        AssertRefused("the number of columns: process 0 has 300, and process 1 has 299.", With(p.Part(.., 1..), false));
        AssertRefused("RowLower, which each must hold whole: process 1", With(Scaled(p, costs: 1, bounds: 2), true));
        AssertRefused("Costs, which each must hold whole: process 1", With(Scaled(p, costs: 2, bounds: 1), false));
        AssertRefused("Maximize", With(new(p.Costs, p.Matrix, p.RowLower, p.RowUpper) { Maximize = true }, true));
        AssertRefused("ObjectiveConstant", With(new(p.Costs, p.Matrix, p.RowLower, p.RowUpper) { ObjectiveConstant = 1 }, true));
        AssertRefused("process 0 has the columns, and process 1 has the rows", processes => SplitAnswer.Create(p, processes.Rank == 0, processes));
        AssertRefused("the precision", processes => _ = processes.Rank == 0
            ? (IDisposable)SplitAnswer.Create(Planted<float>(1, 4, 4).Program, true, processes)
            : SplitAnswer.Create(p, true, processes));
    }

    [Fact]
    public void WhatCannotBeSplitSaysSo()
    {
        foreach (Method method in Method.All.Where(method => method is not PdhgMethod))
        {
            AssertRefused($"{method} cannot split", processes => SplitAnswer.Create(s_program, true, processes, new() { Method = method }));
        }

        (LinearProgram<double> program, CsrMatrix<double> hessian, _) = Planted<double>(1, 4, 4, rank: 2);
        AssertRefused("A quadratic program cannot be split", processes =>
            processes.Together(() => new ProgramSolver<double>(program, hessian, null, default, processes, Split.Y)));
    }

    [Fact]
    public void ABadUpdateOnOneProcessChangesNothingOnAny() => Unbroken.AssertSameBits(SplitAnswer.Of(s_program, true, 3, null, (solver, processes) =>
    {
        solver.Advance(50);
        double[] costs = [.. Enumerable.Repeat(processes.Rank == 1 ? double.NaN : 1, 100)], bounds = [.. Enumerable.Repeat(1.0 * processes.Rank, 40)];
        Assert.StartsWith("Process 1: ", Assert.ThrowsAny<ArgumentException>(() => solver.UpdateCosts(costs)).Message, StringComparison.Ordinal);
        Assert.ThrowsAny<ArgumentException>(() => solver.UpdateRowBounds(bounds, bounds));
        Assert.ThrowsAny<ArgumentException>(() => solver.SetStart(default, bounds));
        solver.Solve();
    }));

    [Theory]
    [InlineData("another limit")]
    [InlineData("a reset")]
    [InlineData("an update")]
    public void ACallThatOnlyOneProcessMakesIsNoticed(string call) => ThreadProcesses.Run(2, processes =>
    {
        using ProgramSolver<double> solver = SplitAnswer.Create(s_program, true, processes);
        solver.Solve();
        var failure = Assert.Throws<InvalidOperationException>(() =>
        {
            (processes.Rank == 0 || call == "another limit" ? null : call == "a reset" ? solver.Reset : (Action)(() => solver.UpdateCosts(solver.X)))?.Invoke();
            solver.Advance(call == "another limit" ? 10 + processes.Rank : 10);
        });
        Assert.Contains("out of step", failure.Message, StringComparison.Ordinal);
    });

    private static void AssertRefused(string words, Action<Processes> create) => ThreadProcesses.Run(3, processes =>
        Assert.Contains(words, Assert.Throws<ArgumentException>(() => create(processes)).Message, StringComparison.Ordinal));
}
