using CommunityToolkit.HighPerformance;
using HpcSaddle.Solvers;
using HpcSaddle.Solvers.Tests;
using HpcSaddle.Sparse;
using static HpcSaddle.Modeling.Tests.Solving;

namespace HpcSaddle.Modeling.Tests;

public class ParameterTests
{
    private static readonly double[] s_first = [0.5, 1, 1.5, 0.8], s_second = [1.1, 0.4, 0.9, 1.7];
    private static readonly LinearOperator<double> s_hidden = new HiddenMatrix<double>(new DenseMatrix<double>(2, 2, [1, 2, -1, 1]));

    // Each states a model of the pair x with four positive numbers p, and gives its objective.
    private static readonly Dictionary<string, (ModelForm Form, Func<Model, Variable, Expression, Expression> State)> s_cases = new()
    {
        ["costs and sides"] = (ModelForm.LinearProgram, (m, x, p) => Under(m, p[0] + Dot(p[..2], x), x >= -p[2..], Sum(x) >= Square(p[3]) - 2)),
        ["constant"] = (ModelForm.LinearProgram, (m, x, p) => Under(m, Sum(x) + p[0] - p[1] + 1, x >= 0)),
        ["matrix"] = (ModelForm.LinearProgram, (m, x, p) => Under(m, -Sum(x), x >= 0, p.Reshape(2, 2) * (x / p[0]) <= 1)),
        ["products of parameters"] = (ModelForm.LinearProgram, (m, x, p) => Norm1((p.Reshape(2, 2) * ((p.Reshape(2, 2) * x) + x)) - 1) + Norm1(x)),
        ["robust"] = (ModelForm.LinearProgram, (m, x, p) => m.Uncertain("u", 2) is var u
            ? Under(m, -Sum(x), x >= 0, (Dot((p[0] * u) + 2, x) <= 1).ForAll(Abs(u) <= p[2..]))
            : null),
        ["Hessian"] = (ModelForm.QuadraticProgram, (m, x, p) => SumSquares((p.Reshape(2, 2) * x) - 1) + (p[0] * SumSquares(x))),
        ["form"] = (ModelForm.QuadraticProgram, (m, x, p) => QuadForm(x, Concat(p[0] + 2, p[1], p[1], p[2] + 2).Reshape(2, 2)) - Sum(x)),
        ["payoffs"] = (ModelForm.MatrixGame, (m, x, p) => m.Maximizer("y", 2) is var y ? Under(m, Dot(y, p.Reshape(2, 2) * x), Simplex(x), Simplex(y)) : null),
        ["ball"] = (ModelForm.SaddleProblem, (m, x, p) => Under(m, Dot(p[..2], x), Norm2(x - p[2]) <= p[3])),
        ["ellipsoid"] = (ModelForm.SaddleProblem, (m, x, p) => Under(m, Sum(x), SumSquares((p[..2] * x) - p[2]) <= p[3], x <= 9 * p[1])),
        ["L1 in a box"] = (ModelForm.SaddleProblem, (m, x, p) => Under(m, (p[0] * Norm1(x - p[2..])) + (p[1] * Norm2(x)), x <= p[3] - 0.6)),
        ["weights of proxes"] = (ModelForm.SaddleProblem, (m, x, p) => Dot(p[2..], x) - (p[0] * Sum(Log(x))) + (p[1] * LogSumExp(2 * x))),
        ["entropy"] = (ModelForm.SaddleProblem, (m, x, p) => Under(m, Dot(p[2..], x) - (p[0] * Entropy(x)), Simplex(x))),
        ["smooth cost"] = (ModelForm.SaddleProblem, (m, x, p) => Dot(p[..2], Exp(x - p[3])) + SumSquares(p.Reshape(2, 2) * x) + SumSquares(x)),
        ["smooth coupling"] = (ModelForm.SaddleProblem, (m, x, p) => m.Maximizer("y", 2) is var y
            ? Under(m, Dot(y, Logistic(p.Reshape(2, 2) * x)) + SumSquares(x) + (p[0] * Dot(x, y)), 0 <= y <= p[2..])
            : null),
        ["matrix-free"] = (ModelForm.SaddleProblem, (m, x, p) =>
            Under(m, Norm2((s_hidden * (p[0] * x)) - p[2..]) + Dot(0.1 * p[..2], s_hidden * (x + 1)) + SumSquares(s_hidden * x), s_hidden * (x + p[1]) <= 1)),
    };

    public static TheoryData<string> Names => [.. s_cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void AnUpdateGivesTheAnswerOfANewModelAndAllocatesNothing(string name)
    {
        var model = new Model();
        Parameter p = model.Parameter("p", s_first, nonnegative: true);
        Variable x = model.Minimizer("x", 2);
        Relation idle = model.Require(name == "payoffs" ? x >= 0 : Sum(x) <= 1000);
        model.Objective = s_cases[name].State(model, x, p);
        using ModelSolver solver = model.Solved();
        Assert.Equal(s_cases[name].Form, solver.Form);
        Expression total = Sum(x);
        Allocation.AssertNone(() =>
        {
            foreach (double[] values in (ReadOnlySpan<double[]>)[s_first, s_second])
            {
                solver.Update(p, values);
                solver.Solve();
                _ = solver.Value(total) + solver[x][0] + solver.Dual(idle)[0];
            }
        });

        var plain = new Model();
        plain.Objective = s_cases[name].State(plain, plain.Minimizer("x", 2), s_second);
        using ModelSolver fresh = plain.Solved();
        Assert.Equal(SolveStatus.Optimal, solver.Result.Status);
        Close([fresh.Result.Objective, .. fresh["x"]], [solver.Result.Objective, .. solver[x]], 1e-6, model.Explain());
        Close(solver.Result.Objective, solver.Value(model.Objective), 1e-6);
        Assert.NotEqual(model.Optimum(), solver.Result.Objective, 1e-3);
    }

    [Fact]
    public void AMatrixFreeOperatorGivesTheAnswerOfTheStoredOne()
    {
        double Optimum(LinearOperator<double> a)
        {
            var model = new Model();
            Variable x = model.Minimizer("x", 2), y = model.Maximizer("y", 2);
            model.Require(a * (x + 1) >= 2, Norm2(a * (y - 0.1)) <= 1);
            model.Objective = Dot((a * y) + 1, (a * (x - 3)) + x) + Norm1((a * x) - 1) + Sum(a * (y + 2)) + SumSquares(a * x);
            return model.Optimum();
        }

        Close(Optimum(new DenseMatrix<double>(2, 2, [1, 2, -1, 1])), Optimum(s_hidden), 1e-7);
    }

    [Fact]
    public void ASmallUpdateStartsWarm()
    {
        var model = new Model();
        var random = new Random(1);
        double[][] features = [.. Enumerable.Range(0, 30).Select(_ => Enumerable.Range(0, 10).Select(_ => random.NextDouble()).ToArray())];
        Parameter weight = model.Parameter("weight", 0.1, nonnegative: true);
        Variable x = model.Minimizer("x", 10);
        model.Objective = Norm2((features * x) - 1) + (weight * Norm1(x));
        using ModelSolver solver = model.Solved(new());
        solver.Update(weight, 0.10001);
        Assert.Equal(SolveStatus.NotSolved, solver.Result.Status);
        long warm = solver.Solve().Iterations;
        solver.Reset();
        Assert.InRange(warm, 1, solver.Solve().Iterations / 2);
    }

    [Fact]
    public void BadValuesAreRefusedAndTheSolverGoesOn()
    {
        var model = new Model();
        Parameter risk = model.Parameter("risk", new double[,] { { 1, 0 }, { 0, 1 } }), scale = model.Parameter("scale", 1, nonnegative: true);
        Variable x = model.Minimizer("x", 2);
        model.Objective = QuadForm(x, risk) - Sum(x / scale);
        using ModelSolver solver = model.Solved(), other = model.Solved();
        Assert.Contains("scale", Assert.ThrowsAny<ArgumentException>(() => solver.Update(scale, -1)).Message);
        Assert.Contains("risk", Assert.ThrowsAny<ArgumentException>(() => solver.Update(risk, [1, 2])).Message);
        Assert.Contains("risk", Assert.ThrowsAny<ArgumentException>(() => solver.Update(risk, new[,] { { 5, 0 }, { 0, double.NaN } })).Message);
        Assert.Contains("2 x 2", Assert.Throws<ModelException>(() => solver.Update(risk, new double[1, 4])).Message);
        Assert.Contains("late was not in the model", Assert.Throws<ModelException>(() => solver.Update(model.Parameter("late", 1), 2)).Message);
        Assert.Equal([1, 0, 0, 1], solver["risk"]);

        solver.Update(risk, [1, 2, 2, 1]);
        Assert.Contains("risk is not positive semidefinite", Assert.Throws<ModelException>(() => solver.Solve()).Message);
        Assert.Throws<ModelException>(() => solver.Solve());
        solver.Update(risk, new double[,] { { 2, 0, 9 }, { 0, 4, 9 } }.AsSpan2D()[.., ..2]);
        solver.Update(scale, 0);
        Assert.Contains("the objective is not finite", Assert.Throws<ModelException>(() => solver.Solve()).Message);
        solver.Update(scale, 0.5);
        Close(-0.75, solver.Solve().Objective, 1e-9);
        Close(-0.5, other.Solve().Objective, 1e-9);
    }

    private static Expression Under(Model model, Expression objective, params Relation[] constraints)
    {
        model.Require(constraints);
        return objective;
    }
}
