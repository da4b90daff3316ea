using System.Numerics;
using HpcSaddle.Kernels;
using HpcSaddle.Solvers.Tests.Functions;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

/// <summary>Gaps and rays with every function of the library. With u the prox of v, u minimises f(x) - (v - u)'x.</summary>
public class CatalogueCertificateTests
{
    [SeededProperty(MaxTest = 4)]
    public void TheGapBoundsTheErrorAndNoRayIsClaimed(Inputs any) => Check<double>(any, any.Axis("blocks of 3", 1, 2));

    [SeededProperty(MaxTest = 4)]
    public void AlsoInFloat(Inputs any) => Check<float>(any, any.Axis("blocks of 3", 1, 2));

    private static void Check<T>(Inputs any, Axis blocks)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var catalogue = new FunctionCatalogue<T>(any, blocks);
        T[] v = Typed<T>.Vector(catalogue.Draw("v", -3, 3)), start = Typed<T>.Vector(catalogue.Draw("start", -3, 3));
        LinearOperator<T> identity = LinearOperator.Diagonal<T>([.. v.Select(_ => T.One)]);
        Assert.All(catalogue.Entries(), entry =>
        {
            ProxFunction<T> f = entry.Value.Function;
            T[] u = new T[v.Length], scratch = new T[f.ScratchLength];
            f.ApplyProx(v, T.One, u, scratch);
            T[] slope = [.. u.Zip(v, (a, b) => a - b)];
            double value = entry.Value.Cost(Typed<T>.Wide(u)) + Reduction.Dot<T>(slope, u);

            // The maximizer has no choice but that slope.
            var problem = new SaddleProblem<T>(new(f), new(Prox.Box<T>(slope, slope)), new BilinearCoupling<T>(identity));
            using SaddleSolver<T> solver = problem.CreateSolver();
            solver.SetStart(start, []);
            SolveResult result = solver.Advance(0);
            double rounding = Precision.RootEpsilon<T>() * (1 + Math.Abs(value));
            Assert.False(result.Objective - value > result.Gap + rounding, $"{entry.Key}: {result} for {value}");

            // u is feasible, and the tolerance keeps the run going through several searches.
            var player = new Player<T>(f) { Constraints = [Constraint.InSet(identity, u, Prox.L2Ball(u.Length, 0.01.To<T>()))] };
            using SaddleSolver<T> held = new SaddleProblem<T>(player).CreateSolver(new() { Tolerance = Precision.Epsilon<T>() });
            Assert.DoesNotContain(held.Advance(600).Status, (SolveStatus[])[SolveStatus.Infeasible, SolveStatus.Unbounded]);
        });
    }
}
