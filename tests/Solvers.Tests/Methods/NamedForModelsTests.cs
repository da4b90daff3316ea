using System.Numerics;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

/// <summary>A method that is named for a ready model either solves it or says what it needs.</summary>
public class NamedForModelsTests
{
    private static readonly string[] s_forPrograms =
        ["pdhg", "egmm", "seg-admm", "ssg-admm", "extragradient", "optimistic-gradient", "mirror-prox", "proximal-point", "mspacm", "rpd"];

    [Theory]
    [MemberData(nameof(EveryMethodTests.Methods), MemberType = typeof(EveryMethodTests))]
    public void InDouble(string method) => Check<double>(method, 1e-7);

    [Theory]
    [MemberData(nameof(EveryMethodTests.Methods), MemberType = typeof(EveryMethodTests))]
    public void InFloat(string method) => Check<float>(method, 1e-4);

    private static void Check<T>(string method, double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        const double None = double.PositiveInfinity;
        var options = new SolverOptions { Method = Method.FromName(method), Tolerance = method == "frank-wolfe" ? 3e-3 : tolerance, MaxIterations = 1_000_000 };

        // The first two rows and columns are in equilibrium at (2/5, 3/5); the third of each is dominated.
        var game = new MatrixGame<T>(new DenseMatrix<T>(3, 3, Of(2, -1, 3, -1, 1, 2, -2, -2, 0)));
        Expect(() => game.CreateSolver(options), s_forPrograms.Contains(method) || method == "frank-wolfe", 0.2);

        // min -3a - 5b + c with a <= 4, 2b <= 12 and 3a + 2b + c = 18 is at (2, 6, 0).
        var program = new LinearProgram<T>(
            Of(-3, -5, 1), new CsrMatrix<T>(3, 3, [0, 1, 2, 5], [0, 1, 0, 1, 2], Of(1, 2, 3, 2, 1)), Of(-None, -None, 18), Of(4, 12, 18), Of(0, 0, 0), Of(None, None, 7));
        Expect(() => program.CreateSolver(options), s_forPrograms.Contains(method) || method == "interior-point", -36);

        static T[] Of(params double[] values) => [.. values.Select(T.CreateTruncating)];

        void Expect(Func<Solver<T>> create, bool fits, double value)
        {
            if (!fits)
            {
                Assert.Contains($"{method} needs", Assert.Throws<ArgumentException>(create).Message, StringComparison.Ordinal);
                return;
            }

            using Solver<T> solver = create();
            Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
            Assert.Equal(value, solver.Result.Objective, 10 * options.Tolerance * (1 + Math.Abs(value)));
        }
    }
}
