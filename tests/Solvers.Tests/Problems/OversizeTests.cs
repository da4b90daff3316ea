using HpcSaddle.Kernels;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

/// <summary>A size that no array can have is an argument error, raised before anything large is allocated.</summary>
public sealed class OversizeTests
{
    private const int Half = 1_200_000_000, Most = int.MaxValue;

    private static readonly Dictionary<string, (string Parameter, Func<object> Create)> s_cases = new()
    {
        ["Player"] = ("blocks", () => new Player<float>(Ball(Half), Ball(Half))),
        ["Player of one block"] = ("blocks", () => new Player<float>(Ball(Most))),
        ["Constraints"] = ("Constraints", () => new Player<float>(Ball(1)) { Constraints = [.. Enumerable.Repeat(Tall(), 1 << 14)] }),
        ["SaddleProblem"] = ("maximizer", () => new SaddleProblem<float>(
            new(Ball(Half)), new(Ball(Half)), new BilinearCoupling<float>(new Shape(Half, Half)))),
        ["InSet"] = ("set", () => Constraint.InSet(Ball(Most))),
        ["InSet's scratch"] = ("set", () => Constraint.InSet(new Shape(Half, 1), [], Prox.Simplex<float>(Half))),
        ["MatrixGame"] = ("payoffs", () => new MatrixGame<float>(Wide(Most)).CreateSolver()),
        ["LearningModel"] = ("features", () => new LearningModel<float>(LearningTask.Lasso, Wide(Most), [1], 1).ComputeMaxLambda()),
        ["Sum"] = ("blocks", () => Prox.SeparableSum(Ball(Half), Ball(Half))),
        ["Sum's scratch"] = ("blocks", () => Prox.SeparableSum(Prox.Conjugate(Ball(Half / 2)), Prox.Conjugate(Ball(Half / 2)))),
        ["Conjugate"] = ("function", () => Prox.Conjugate(Prox.Simplex<float>(Half))),
        ["Scale"] = ("function", () => Prox.Scale(Prox.Simplex<float>(Half), 2)),
        ["Shift"] = ("function", () => Prox.Shift<float>(Prox.Simplex<float>(Half), [])),
        ["AddLinear"] = ("function", () => Prox.AddLinear<float>(Prox.Simplex<float>(Half), [])),
        ["Box"] = ("dimension", () => Prox.Free<float>(Most)),
        ["L1"] = ("dimension", () => Prox.L1(Most, 1f)),
        ["CappedSimplex"] = ("dimension", () => Prox.CappedSimplex(Most, 1f, 1f)),
        ["Affine"] = ("matrix", () => Prox.Affine<float>(Wide(Most), [0])),
        ["QuadraticFunction"] = ("hessian", () => new QuadraticFunction<float>(new Shape(Most, Most))),
        ["Transpose"] = ("columns", () => Wide(Most).Transpose()),
        ["Transpose, one less"] = ("columns", () => Wide(Most - 1).Transpose()),
        ["FromTriplets"] = ("rows", () => CsrMatrix.FromTriplets<float>(Most, 1, [])),
        ["DenseMatrix"] = ("rows", () => new DenseMatrix<float>(Half, 2, [])),
        ["PackedMatrix"] = ("matrix", () => new PackedMatrix<float>(Wide(Most))),
        ["SpectralNorm"] = ("matrix", () => SpectralNorm.Estimate(Wide(Most))),
    };

    public static TheoryData<string> Cases => [.. s_cases.Keys];

    [Theory]
    [MemberData(nameof(Cases))]
    public void TheErrorNamesTheCause(string name)
    {
        (string parameter, Func<object> create) = s_cases[name];
        ArgumentException error = null;
        Assert.InRange(Allocation.Of(() => error = Assert.ThrowsAny<ArgumentException>(create)), 0, 1 << 22);
        Assert.Equal(parameter, error.ParamName);
        Assert.Contains("one array holds at most", error.Message, StringComparison.Ordinal);
    }

    private static BlockSet<float> Ball(int dimension) => Prox.L2Ball(dimension, 1f);

    private static Constraint<float> Tall() => Constraint.Equal(new Shape(1 << 17, 1), new float[1 << 17]);

    private static CsrMatrix<float> Wide(int columns) => new(1, columns, [0, 0], [], []);

    private sealed class Shape(int rows, int columns) : LinearOperator<float>(rows, columns)
    {
        protected override void MultiplyCore(ReadOnlySpan<float> x, Span<float> y, WorkerTeam team) => y.Clear();

        protected override void MultiplyTransposedCore(ReadOnlySpan<float> x, Span<float> y, WorkerTeam team) => y.Clear();
    }
}
