using System.Runtime.InteropServices;
using System.Security.Cryptography;
using HpcSaddle.Papers;
using HpcSaddle.Solvers;
using HpcSaddle.Sparse;

namespace HpcSaddle.Distributed.Tests;

/// <summary>General problems under mpirun, through the public surface.</summary>
public class PaperTests
{
    [SkippableTheory]
    [MemberData(nameof(Mpirun.Layouts), MemberType = typeof(Mpirun))]
    [InlineData(Link.Mpich, 2)]
    public void RoutingAndTeamRlMeetTheirReferences(Link link, int count) =>
        Mpirun.Run(link, count, Experiments, SharedData.PathOf("papers"));

    [SkippableFact]
    public void TheSameProcessCountGivesTheSameBitsOnAnyThreads()
    {
        string answers = Mpirun.Run(Link.SharedMemory, 3, PrintAnswers, "1");
        Assert.Equal(3, answers.Split('\n', StringSplitOptions.RemoveEmptyEntries).Length);
        Assert.Equal(answers, Mpirun.Run(Link.SharedMemory, 3, PrintAnswers, "2"));
    }

    [SkippableFact]
    public void FailuresEndEveryProcess() => Mpirun.Run(Link.SharedMemory, 3, Fail);

    private static void Experiments(MpiWorld world, string folder)
    {
        foreach (string file in (string[])["routing_20.json", "routing_100.json"])
        {
            Instance instance = Instance.Load(Path.Combine(folder, file)), reference = instance.Child("reference");
            int edges = instance.Count("edges");

            // The smaller graph leaves the last of three processes without an edge.
            int holders = file == "routing_20.json" ? Math.Min(2, world.Count) : world.Count;
            int Cut(int rank) => edges * Math.Min(rank, holders) / holders;
            SaddleProblem<double> share = PaperShares.Routing(instance, Cut(world.Rank), Cut(world.Rank + 1));
            foreach (Method method in (Method[])[new SpAdmmMethod(), new EgmmMethod()])
            {
                double[] x = Solve(world, share, SplitPlayers.Both, method, reference.Number("value"));
                Assert.Equal(world.Rank == 0 ? reference.Vector("x") : [], x, (a, b) => Math.Abs(a - b) < 1e-6);
            }
        }

        var team = Instance.Load(Path.Combine(folder, "team_rl_4x60.json"));
        foreach (Instance reference in team.Children("references"))
        {
            int Cut(int rank) => team.Count("clusters") * rank / world.Count;
            double beta = reference.Number("beta");
            SaddleProblem<double> share = PaperShares.TeamRl(team, beta, Cut(world.Rank), Cut(world.Rank + 1));
            Solve(world, share, SplitPlayers.Minimizer, beta == 0 ? new PdhgMethod() : new EgmmMethod(), -reference.Number("value"));
        }
    }

    private static double[] Solve(MpiWorld world, SaddleProblem<double> share, SplitPlayers split, Method method, double reference)
    {
        using SaddleSolver<double> solver = share.CreateSolver(world, split, new() { Method = method, Tolerance = 1e-7, MaxIterations = 80_000 });
        Allocation.AssertNone(() =>
        {
            solver.Reset();
            solver.Advance(150);
        });
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Assert.Equal(reference, solver.Result.Objective, 1e-6);
        return world.Gather(solver.X);
    }

    private static void PrintAnswers(MpiWorld world, string threads)
    {
        // Long enough for the threads to share the work.
        int length = 70_000 + (1000 * world.Rank);
        double[] Wave(double mean) => [.. Enumerable.Range(0, length).Select(j => mean + Math.Sin((j * mean) + world.Rank))];
        DenseMatrix<double> Row(double mean) => new(1, length, Wave(mean));
        var x = new Player<double>(Prox.Box(length, 0.0, 1.0)) { Constraints = [Constraint.Equal(Row(2), [1e5])] };
        var terms = new ScalarQuadraticCoupling<double>(Wave(3), Wave(0.1), Wave(4));
        var separable = new SaddleProblem<double>(x, new(Prox.Box(length, -1.0, 1.0)), terms);
        var bilinear = new SaddleProblem<double>(x, new(Prox.SquaredL2(1, 1.0)), new BilinearCoupling<double>(Row(0.5)));
        foreach (Method method in (Method[])[new PdhgMethod(), new EgmmMethod(), new SpAdmmMethod()])
        {
            var options = new SolverOptions { Method = method, Threads = threads == "1" ? 1 : 2, MaxIterations = 70 };
            using SaddleSolver<double> solver = method is SpAdmmMethod
                ? separable.CreateSolver(world, SplitPlayers.Both, options)
                : bilinear.CreateSolver(world, SplitPlayers.Minimizer, options);
            Assert.InRange(solver.Solve().Iterations, 10, 70);
            byte[] hash = SHA256.HashData(MemoryMarshal.AsBytes<double>(world.Gather(solver.X)));
            Console.Write(world.Rank == 0 ? $"{solver.Result.Error:R} {Convert.ToHexString(hash)}\n" : "");
        }
    }

    private static void Fail(MpiWorld world)
    {
        SaddleProblem<double> share = new BlockProblem<double>(SplitPlayers.Minimizer, Extras.Constraints).Share(world.Rank, world.Rank + 1);
        SplitPlayers split = world.Rank == 2 ? (SplitPlayers)7 : SplitPlayers.Minimizer;
        Assert.StartsWith("Process 2: The split players", Assert.Throws<ArgumentException>(() => share.CreateSolver(world, split)).Message);

        var player = new Player<double>(share.Minimizer.Blocks) { Smooth = new Brittle(share.Minimizer.Dimension, world.Rank == 1 ? 50 : -1) };
        share = new(player, share.Maximizer, share.Coupling);
        using SaddleSolver<double> solver = share.CreateSolver(world, SplitPlayers.Minimizer);
        Assert.Equal("Process 1: The sensor is offline.", Assert.Throws<InvalidOperationException>(() => solver.Solve()).Message);
        Assert.Equal(SolveStatus.Cancelled, solver.Solve(new(canceled: world.Rank == 2)).Status);
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
    }

    /// <summary>Zero, with one call that throws.</summary>
    private sealed class Brittle(int dimension, int callsLeft) : SmoothFunction<double>(dimension)
    {
        public override void Gradient(ReadOnlySpan<double> point, Span<double> gradient) =>
            gradient.Fill(callsLeft-- == 0 ? throw new IOException("The sensor is offline.") : 0);

        public override double Value(ReadOnlySpan<double> point, Span<double> scratch) => 0;
    }
}
