using System.Numerics;
using HpcSaddle.Kernels;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

/// <summary>Small programs in wild units, whose status is known exactly, stated as general problems.</summary>
public class RestatedRayTests
{
    [SeededProperty]
    public void NothingIsClaimedWrongly(Inputs any) => Solve(any);

    internal static SolveStatus Solve(Inputs any)
    {
        bool inFloat = any.Flag("float");
        var restated = new RestatedProgram(any, inFloat);
        string form = any.Choice("form", "rows", "box", "lagrangian");
        string name = any.Choice<string>("method", null, null, "egmm", "seg-admm", "optimistic-gradient");
        var options = new SolverOptions { Tolerance = inFloat ? 1e-4 : 1e-6, MaxIterations = 3000, Method = name is null ? null : Method.FromName(name) };
        return inFloat ? Solve<float>(restated, form, options) : Solve<double>(restated, form, options);
    }

    private static SolveStatus Solve<T>(RestatedProgram restated, string form, SolverOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        DenseProgram p = restated.Program;
        static T[] V(IEnumerable<double> entries) => Typed<T>.Vector(entries);
        DenseMatrix<T> Matrix(params double[][] rows) => new(rows.Length, p.Costs.Length, V(rows.SelectMany(row => row)));
        IEnumerable<Constraint<T>> Sides(double[] row, int i) =>
        [
            .. double.IsFinite(p.RowLower[i]) ? [Constraint.GreaterOrEqual(Matrix(row), [p.RowLower[i].To<T>()])] : (Constraint<T>[])[],
            .. double.IsFinite(p.RowUpper[i]) ? [Constraint.LessOrEqual(Matrix(row), [p.RowUpper[i].To<T>()])] : (Constraint<T>[])[],
        ];

        ProxFunction<T> bounds = Prox.Box<T>(V(p.RowLower), V(p.RowUpper));
        var player = new Player<T>(form == "rows"
            ? Prox.AddLinear(Prox.Box<T>(V(p.Lower), V(p.Upper)), V(p.Costs))
            : Prox.Linear<T>(V(p.Costs), V(p.Lower), V(p.Upper)))
        {
            Smooth = p.Hessian is null ? null : new QuadraticFunction<T>(Matrix(p.Hessian)),
            Constraints = form == "rows" ? [.. p.Rows.SelectMany(Sides)]
                : form == "box" ? [Constraint.InSet(Matrix(p.Rows), new T[p.Rows.Length], bounds)]
                : [],
        };
        SaddleProblem<T> problem = form == "lagrangian" ? new(player, new(Prox.Conjugate(bounds)), new BilinearCoupling<T>(Matrix(p.Rows))) : new(player);
        using SaddleSolver<T> solver = problem.CreateSolver(options);
        string fault = restated.Fault(solver.Solve().Status, solver.X, options.Tolerance);
        Assert.True(fault is null, $"{fault}, {typeof(T).Name}, {form}, {solver.Method}: {p}");
        return solver.Result.Status;
    }
}
