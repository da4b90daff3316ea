using HpcSaddle.Solvers;

namespace HpcSaddle.Modeling.Tests;

public class RefusalTests
{
    private readonly Model _model = new();
    private readonly Variable _x, _y, _u;

    public RefusalTests() => (_x, _y, _u) = (_model.Minimizer("x", 3), _model.Maximizer("y", 3), _model.Uncertain("u", 3));

    [Fact]
    public void TheWrongCurvatureIsRefusedAtOnceByItsTerm()
    {
        Says("In the objective, Sqrt(x) is concave in x, but must be convex there", () => _model.Objective = Norm1(_x) + Sum(Sqrt(_x)) + Dot(_x, _y));
        Says("Norm2(y - 1) is convex in y, but must be concave", () => _model.Objective = Dot(_x, _y) + (2 * Norm2(_y - 1)));
        Says("Log(y) is concave in y, but must be convex", () => _model.Objective = -Sum(Log(_y)));
        Says("In Norm2(x) >= 1, Norm2(x) is convex in x, but must be concave", () => _model.Require(Norm2(_x) >= 1));
        Says("In Square(x) == 1, Square(x) is convex in x, but must be concave", () => _model.Require(Square(_x) == 1));
        Says("Exp(x) is convex in x", () => _model.Require(Simplex(Exp(_x))));
        Says("Square(u) is convex in u, but must be concave there: a robust constraint is affine", () => _model.Require((Square(_u) <= _x).ForAll(_u <= 1)));
        Assert.Equal("0", _model.Objective.ToString());
    }

    [Fact]
    public void ACompositionThatTheRulesDoNotKnowSaysWhichRule()
    {
        Says("x[0] * x[1] is not known to be convex or concave in x: a product may hold", () => _model.Objective = 1 + (_x[0] * _x[1]));
        Says("Dot(x, 2 * x) is not known", () => _model.Objective = Dot(_x, 2 * _x));
        Says("XLogX(Abs(x)) is not known to be convex or concave in x: its argument must be affine", () => _model.Objective = Sum(XLogX(Abs(_x))));
        Says("Norm2(Abs(x) - 1) is not known to be convex or concave in x: its argument must be affine, or convex and nonnegative", () =>
            _model.Objective = Norm2(Abs(_x) - 1));
        Says("Log(Exp(x) + 1) is not known", () => _model.Objective = Sum(Log(Exp(_x) + 1)));
        Says("QuadForm(Abs(x), 1) is not known to be convex or concave in x: its vector must be affine", () =>
            _model.Objective = QuadForm(Abs(_x), new double[,] { { 1, 1, 1 }, { 1, 1, 1 }, { 1, 1, 1 } }));
        Says("is not positive semidefinite", () => QuadForm(_x[..2], new double[,] { { 1, 2 }, { 2, 1 } }));
        Says("a divisor may not depend on variables", () => _ = 1 / _x);
    }

    [Fact]
    public void ASignMayComeFromALaterBound()
    {
        _model.Objective = Dot(_y, Square(_x));
        _model.Require(_y[..2] >= 0);
        Says("Dot(y, Square(x)) is not known to be convex or concave in x: a factor of a nonlinear term must have a known sign, and y has none", () =>
            _model.CreateSolver());
        _model.Require(0.5 <= _y[2] <= 1);
        Assert.StartsWith("a saddle problem with a smooth coupling", _model.Explain());
        Says("and weight has none", () => _model.Objective = _model.Parameter("weight", 1) * Norm2(_x));
    }

    [Fact]
    public void WhatDoesNotFitIsNamed()
    {
        Says("In x + y[0..2], the left side is a vector of 3 and the right a vector of 2", () => _ = _x + _y[..2]);
        Says("a 2 x 2 matrix cannot multiply a vector of 3", () => _ = Data(new double[2, 2]) * _x);
        Says("A matrix times a vector is written with *", () => Dot(new double[3, 3], _x));
        Says("x is a vector of 3, and has no index 3", () => _ = _x[3]);
        Says("has no range 2..4", () => _ = _x[2..4]);
        Says("is used as a matrix", () => _ = _x[0, 0]);
        Says("must be a scalar", () => _model.Objective = _x);
        Says("ties the two players together", () => _model.Require(_x <= _y));
        Says("needs ForAll", () => _model.Require(_x <= _u));
        Says("holds an uncertain variable", () => _model.Objective = Dot(_x, _u));
        Says("may constrain only uncertain variables", () => _model.Require((_u <= 1).ForAll(_u <= _x)));
        Says("ForAll takes an inequality", () => (_x == _u).ForAll(_u <= 1));
        Says("is no range", () => _ = 0 <= _x >= 1);
        Says("z belongs to another model", () => _ = _x + new Model().Minimizer("z"));
        Says("belongs to another model", () => new Model().Require(_x >= 0));
        Says("already has a variable or parameter named x", () => _model.Maximizer("x"));
        Says("no variable to choose", () => new Model().CreateSolver());
        Assert.ThrowsAny<ArgumentException>(() => _x + (double[])[1, double.NaN, 2]);
        Assert.ThrowsAny<ArgumentException>(() => Data((double[][])[[1, 2], [3]]));
    }

    [Fact]
    public void WhatCannotBeLoweredSaysWhy()
    {
        Lowering("since only its prox is known", (_, x) => Cost(Prox.L1(2, 1.0), x) <= 1);
        Lowering("write SumSquares(F * x)", (model, x) => QuadForm(x, model.Parameter("P", new double[2, 2])) <= 1);
        Lowering("Only a bound may be infinite", (_, x) => Dot((double[])[1, double.PositiveInfinity], x) <= 1);
        Lowering("its set must be made of linear constraints, norms and quadratic forms", (model, x) =>
            model.Uncertain("u", 2) is var u ? (Dot(u, x) <= 1).ForAll(Exp(u) <= 1) : null);

        static void Lowering(string text, Func<Model, Variable, Relation> constraint)
        {
            var model = new Model();
            model.Require(constraint(model, model.Minimizer("x", 2)));
            Says(text, () => model.CreateSolver());
        }
    }

    [Fact]
    public void ARefusedConstraintAddsNoneOfItsCompany()
    {
        Assert.Throws<ModelException>(() => _model.Require(_x >= 0, Norm2(_x) >= 1));
        Assert.DoesNotContain("subject to", _model.ToString());
    }

    private static void Says(string text, Action action) => Assert.Contains(text, Assert.Throws<ModelException>(action).Message);
}
