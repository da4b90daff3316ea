using System.Numerics.Tensors;
using CommunityToolkit.HighPerformance;
using HpcSaddle.Solvers;
using HpcSaddle.Sparse;
using static HpcSaddle.Modeling.Tests.Solving;

namespace HpcSaddle.Modeling.Tests;

public class ModelTests
{
    [Fact]
    public void AModelPrintsItselfAndItsLowering()
    {
        var model = new Model();
        Variable w = model.Minimizer("w", 2), u = model.Maximizer("u", 2), m = model.Minimizer("M", 2, 3);
        Parameter returns = model.Parameter("returns", (double[])[1, 2]);
        model.Objective = SumSquares(w) - Dot(w, returns + u) - (m[1, 2] - (2 * (m[0, 0] + 1)));
        model.Require("budget", Sum(w) == 1);
        model.Require(w >= 0, Norm2(u) <= 0.1, -1 <= m[.., 1] / returns <= (double[])[3, 4]);
        Assert.Equal(
            """
            minimize over w[2], M[2, 3]
            maximize over u[2]
            given returns[2]
            objective SumSquares(w) - Dot(w, returns + u) - (M[1, 2] - 2 * (M[0, 0] + 1))
            subject to budget: Sum(w) == 1
            subject to w >= 0
            subject to Norm2(u) <= 0.1
            subject to -1 <= M[0..2, 1] / returns <= [3, 4]
            """,
            model.ToString());
        Assert.Equal(
            """
            a saddle problem with a bilinear coupling
            minimizer: simplex (2), free (6); a quadratic cost; constraint rows: 4
            maximizer: ball (2)
            """,
            model.Explain());
    }

    [Fact]
    public void EveryKindOfInputIsTheSameMatrix()
    {
        double[,] grid = { { 1, 2, 3 }, { 4, 5, 6 } }, padded = { { 1, 2, 3, 0 }, { 4, 5, 6, 0 } };
        Tensor<double> tensor = Tensor.Create([1.0, 2, 3, 4, 5, 6], [2, 3]), columns = Tensor.Create([1.0, 4, 2, 5, 3, 6], [3, 2]);
        var model = new Model();
        Variable x = model.Minimizer("x", 3);
        model.Require(x[..2] == ((double[])[1, 10]).AsSpan(), x[2..] == Tensor.Create([100.0], [1]));
        using ModelSolver solver = model.Solved();
        Expression[] products =
        [
            grid * x, (double[][])[[1, 2, 3], [4, 5, 6]] * x, padded.AsSpan2D()[.., ..3] * x, tensor * x, tensor.AsTensorSpan() * x,
            Tensor.Transpose(columns) * x, x * columns, new DenseMatrix<double>(grid) * x, CsrMatrix.FromDense(grid) * x, new PackedMatrix<double>(CsrMatrix.FromDense(grid)) * x,
        ];
        Assert.All(products, product => Assert.Equal([321, 654], solver[product]));
    }

    [Fact]
    public void ASumOfAMillionTermsIsCheckedPrintedSolvedAndEvaluated()
    {
        const int Terms = 1_000_000;
        var model = new Model();
        Variable x = model.Minimizer("x", 10);
        Expression sum = Square(x[0]);
        for (int k = 1; k < Terms; k++)
        {
            sum += x[k % 10];
        }

        model.Objective = sum;
        model.Require(x >= 1, sum <= 2 * Terms);
        Assert.EndsWith("x[8] + x[9]", sum.ToString());
        Assert.InRange(model.ToString().Length, 1, 2000);
        using ModelSolver solver = model.Solved(new());
        Close([Terms, Terms], [solver.Result.Objective, solver.Value(sum)], 1e-6);
    }

    [Fact]
    public void DeepNestingAndSharingTakeLinearWork()
    {
        var model = new Model();
        Variable x = model.Minimizer("x", 20_000);
        Expression largest = x[0], doubled = x[0];
        for (int k = 1; k < x.Length; k++)
        {
            largest = Max(largest, x[k]);
            doubled = k < 200 ? 0.5 * (doubled + doubled) : doubled;
        }

        model.Objective = largest + doubled;
        Assert.Equal("a linear program: 39999 variables, 39998 rows, 79996 nonzeros", model.Explain());
    }

    [Fact]
    public void TermsAddedInALoopBecomeOneBlock()
    {
        var model = new Model();
        Variable[] rates = [.. Enumerable.Range(0, 5).Select(k => model.Maximizer($"rate {k}"))];
        model.Objective = Sum(rates.Select(rate => Log(rate)));
        model.Require(Sum(rates) <= 10);
        Assert.EndsWith("maximizer: -Log (5); constraint rows: 1", model.Explain());
        Close(5 * Math.Log(2), model.Optimum(), 1e-8);

        // The point nearest to the corners of a square is its middle.
        model = new();
        Variable place = model.Minimizer("place", 2);
        model.Objective = Sum(((double[][])[[0, 0], [0, 2], [2, 0], [2, 2]]).Select(corner => Norm2(place - corner)));
        Assert.EndsWith("maximizer: conjugate of Norm2 (8)", model.Explain());
        Close(4 * Math.Sqrt(2), model.Optimum(), 1e-8);
    }

    [Fact]
    public void AProductThatWouldFillAMatrixIsNotFormed()
    {
        const int N = 100_000;
        var model = new Model();
        Variable x = model.Minimizer("x", N), y = model.Maximizer("y", N);
        model.Require(1 <= x <= 2, 1 <= y <= 3);
        model.Objective = (Mean(x) * Mean(y)) + Square(Mean(x));
        Close(4, model.Optimum(new()), 1e-5);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AConflictIsNamed(bool isSaddle)
    {
        var model = new Model();
        Variable x = model.Minimizer("x", 3);
        Parameter demand = model.Parameter("demand", 5), floor = model.Parameter("floor", 0);
        model.Require("capacity", x <= (double[])[1, 2, 9]);
        model.Require("demand", x[0] + x[1] >= demand);
        model.Require(x >= floor, x[2] - x[0] <= 50);
        model.Objective = isSaddle ? Norm2(x) : Sum(x);
        using ModelSolver solver = model.CreateSolver(new() { MaxIterations = 100_000 });
        Assert.Equal(SolveStatus.Infeasible, solver.Solve().Status);
        Assert.Equal(["capacity[0]", "capacity[1]", "demand"], solver.FindConflict());

        solver.Update(demand, 1);
        solver.Update(floor, 1.5);
        Assert.Equal(SolveStatus.Infeasible, solver.Solve().Status);
        Assert.Equal(["capacity[0]", "(x >= floor)[0]"], solver.FindConflict());

        solver.Update(floor, 0);
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Assert.Empty(solver.FindConflict());
    }

    [Fact]
    public void AConflictWithABlockNamesWhatTheBlockStandsFor()
    {
        var model = new Model();
        Variable x = model.Minimizer("x", 2), y = model.Maximizer("y", 2);
        model.Require("mine", Norm2(x) <= 1);
        model.Require("mixed", Simplex(y));
        model.Require("far", y[0] + (2 * y[1]) >= 3);
        model.Objective = Dot(x, y);
        using ModelSolver solver = model.CreateSolver(new() { MaxIterations = 100_000 });
        Assert.Equal(SolveStatus.Infeasible, solver.Solve().Status);
        Assert.Equal(["mixed", "far"], solver.FindConflict());
    }

    [Fact]
    public void AnUnboundedModelSaysSo()
    {
        var model = new Model();
        model.Objective = model.Maximizer("y");
        using ModelSolver solver = model.CreateSolver();
        Assert.Equal(SolveStatus.Unbounded, solver.Solve().Status);
    }

    [Fact]
    public void ProgressSlicesAndAStartSpeakOfTheModel()
    {
        var model = new Model();
        Variable y = model.Maximizer("y", 2);
        model.Objective = 100 - Norm2(y - 3) - SumSquares(y);
        double last = 0;
        using ModelSolver solver = model.CreateSolver(new() { Progress = result => (last = result.Objective) < 100 });
        solver.SetStart(y, [7, 8]);
        Assert.Equal(SolveStatus.IterationLimit, solver.Advance(0).Status);
        Assert.Equal([7, 8], solver[y]);
        Assert.Equal(SolveStatus.Optimal, solver.Advance(TimeSpan.FromMinutes(1)).Status);
        Close(100.25 - (3 * Math.Sqrt(2)), solver.Result.Objective, 1e-7);
        Close(solver.Result.Objective, last, 1e-2);
    }

    [Fact]
    public void TheTestIsUnitFreeUnlessAnotherIsNamed()
    {
        var model = new Model();
        Variable x = model.Minimizer("x", 2);
        model.Objective = 1e6 * (Norm2(x - 3) + SumSquares(x));
        double Error(SolverOptions options)
        {
            using ModelSolver solver = model.CreateSolver(options with { MaxIterations = 10 });
            return solver.Solve().Error;
        }

        Assert.Equal(Error(new() { Test = OptimalityTest.UnitFree }), Error(new()));
        Assert.NotEqual(Error(new() { Test = OptimalityTest.Both }), Error(new()));
    }
}
