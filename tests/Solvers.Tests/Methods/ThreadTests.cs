using HpcSaddle.Kernels;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

/// <summary>Each method on problems so large that products, proxes and sums are all cut into shards.</summary>
public class ThreadTests
{
    /// <summary>Enough for four shards of a player's vector, since two partial sums add up alike in either order.</summary>
    private const int Size = 33_003;

    private static readonly SaddleProblem<double>[] s_problems = Problems();

    public static TheoryData<string> Methods => [.. Method.All.Select(method => method.Name).Except(["coordinate", "interior-point", "newton"])];

    [SkippableTheory]
    [MemberData(nameof(Methods))]
    public void SharedWorkChangesNoBit(string name)
    {
        var options = new SolverOptions { Method = Method.FromName(name), Tolerance = 1e-14 };
        SaddleProblem<double>[] fitting = [.. s_problems.Where(options.Method.Fits)];
        Assert.NotEmpty(fitting);

        // An iteration of these two is a whole inner solve.
        int iterations = name is "dppa" or "proximal-point" ? 3 : 20;
        foreach (SaddleProblem<double> problem in fitting)
        {
            SharedWork.AssertSameBits(o => problem.CreateSolver(o), options, iterations, s => [.. s.X, .. s.Y, .. s.XMultipliers, .. s.YMultipliers]);
        }
    }

    [Fact]
    public void OnlyAJobOfSeveralShardsCountsAsShared()
    {
        using var team = new WorkerTeam(2, processors: 2);
        team.Run(default(Idle), 1);
        Assert.False(SharedWork.HasShared(team));
        team.Run(default(Idle), 2);
        Assert.True(SharedWork.HasShared(team));
    }

    private static SaddleProblem<double>[] Problems()
    {
        var any = new Inputs(1);
        double[] Vector(string name, double least, double most) => any.Vector(name, Numbers.Between(least, most), Size);
        CsrMatrix<double> Matrix(string name, Func<Random, int, int[]> row, Numbers kind) => Triplets.Draw(
            any, name, kind, Size, Size, random => Enumerable.Range(0, Size).SelectMany(i => row(random, i).Select(j => (i, j)))).ToCsr<double>();
        CsrMatrix<double> Sparse(string name) => Matrix(name, (random, _) => [random.Next(Size), random.Next(Size)], Numbers.Between(-1, 1));
        ProxFunction<double> Ridge(string name) => Prox.AddLinear<double>(Prox.SquaredL2(Size, 1.0), Vector(name, -1, 1));
        QuadraticFunction<double> Bowl(string name) =>
            new(Matrix($"{name} curvature", (_, i) => [i], Numbers.Between(1, 4)), Vector(name, -1, 1));

        var coupling = new BilinearCoupling<double>(Sparse("coupling"));
        Constraint<double>[] equalities = [Constraint.Equal(Sparse("equalities"), new double[Size])];
        return
        [
            new(new(Ridge("x")), new(Ridge("y")), coupling),
            new(new(Prox.Box(Size, -1.0, 1)) { Smooth = Bowl("x") }, new(Prox.Box(Size, -1.0, 1)) { Smooth = Bowl("y") }, coupling),
            new(new(Prox.Free<double>(Size)) { Smooth = Bowl("x") }, new(Prox.Free<double>(Size)) { Smooth = Bowl("y") }, coupling),
            new(
                new(Ridge("x")) { Constraints = equalities },
                new(Ridge("y")),
                new ScalarQuadraticCoupling<double>(Vector("a", 0, 1), Vector("b", -1, 1), Vector("c", 0, 1))),
        ];
    }

    private readonly struct Idle : IShardJob
    {
        public void Run(int shard)
        {
        }
    }
}
