namespace HpcSaddle.Formats.Tests;

public class SharedFileTests
{
    [SkippableTheory]
    [InlineData("lp")]
    [InlineData("qp/")]
    [InlineData("matrices/")]
    [InlineData("libsvm/")]
    [InlineData("games/")]
    public void EveryFileHasItsPublishedShape(string prefix)
    {
        foreach (ReferenceLine line in SharedData.References(prefix).Where(line => line.Task != "must-refuse").DistinctBy(line => line.Path))
        {
            StoredMatrix<double> matrix = ProblemFile.Read(line.Path) switch
            {
                ProgramFile model => model.LinearPart.Matrix,
                LibSvmFile data => data.Features,
                MatrixGameFile game => game.Game.Payoffs,
                var tree => ((ExtensiveFormGameFile)tree).Game.SequenceFormPayoffs(),
            };
            ReadOnlySpan<double> values = matrix is CsrMatrix<double> sparse ? sparse.Values : ((DenseMatrix<double>)matrix).Values;
            int count = prefix == "games/" ? values.ToArray().Count(value => Math.Abs(value) > 1e-15) : values.Length;
            Assert.Equal($"{line.Rows} {line.Columns} {line.Nonzeros} {line.Path}", $"{matrix.Rows} {matrix.Columns} {count} {line.Path}");
        }
    }

    [SkippableFact]
    public void EveryMatrixHasItsPublishedProducts()
    {
        foreach (ReferenceLine line in SharedData.References("matrices/"))
        {
            CsrMatrix<double> matrix = line.Task == "norm2-Ax" ? MatrixMarket.Read(line.Path) : MatrixMarket.Read(line.Path).Transpose();
            double[] product = new double[matrix.Rows];
            matrix.Multiply([.. Enumerable.Range(1, matrix.Columns).Select(j => 1.0 / j)], product);
            Assert.Equal(line.Value, Math.Sqrt(product.Sum(value => value * value)), 1e-11 * line.Value);
        }
    }

    [SkippableFact]
    public void EveryGameHasItsPublishedValue()
    {
        var options = new SolverOptions { Tolerance = 1e-10, MaxIterations = 500_000 };
        foreach (ReferenceLine line in SharedData.References("games/").Where(line => line.Task == "game-value"))
        {
            ProblemFile file = ProblemFile.Read(line.Path);
            using Solver<double> solver = file is MatrixGameFile matrix ? matrix.Game.CreateSolver(options) : ((ExtensiveFormGameFile)file).Game.CreateSolver(options);
            SolveResult result = solver.Solve();
            Assert.Equal((line.Path, SolveStatus.Optimal), (line.Path, result.Status));
            Assert.Equal(line.Value, result.Objective, (result.Gap / 2) + 1e-10);
        }
    }

    [SkippableFact]
    public void GamesOutOfScopeAreRefusedWithTheirCause()
    {
        foreach (ReferenceLine line in SharedData.References("games/").Where(line => line.Task == "must-refuse"))
        {
            string cause = Assert.Throws<InputFormatException>(() => ProblemFile.Read(line.Path)).Cause;
            Assert.Contains(line.Text, cause.Replace(' ', '-'), StringComparison.Ordinal);
        }
    }

    [SkippableFact]
    public void TheObjectiveConstantIsMinusTheRightHandSide() =>
        Assert.Equal(7.113, MpsReader.Read(SharedData.PathOf("lp/e226.mps.gz")).LinearPart.ObjectiveConstant);
}
