using System.Text;

namespace HpcSaddle.Formats.Tests;

public class MatrixMarketTests
{
    [Theory]
    [InlineData("unsigned-integer general\n1 2 1\n1 2 3")]
    [InlineData("real general\n1 2 1\n1.0 2.000e+00 3.0")]
    public void WhatNumericalToolsWriteIsRead(string text) =>
        Assert.Equal("0 3||", Describe(Read($"%%MatrixMarket matrix coordinate {text}", FileFormat.MatrixMarket)));

    [Theory]
    [InlineData("coordinate real general\n% note\n\n2 3 2\n2 1 -1.5D0\n1 3 2", "0 0 2 / -1.5 0 0")]
    [InlineData("COORDINATE Integer General\n1 1 2\n1 1 2\n1 1 3", "5")]
    [InlineData("coordinate pattern symmetric\n2 2 2\n1 1\n2 1", "1 1 / 1 0")]
    [InlineData("coordinate real symmetric\n2 2 1\n1 2 4", "0 4 / 4 0")]
    [InlineData("coordinate real skew-symmetric\n2 2 1\n2 1 4", "0 -4 / 4 0")]
    [InlineData("array real general\n2 3\n1\n2\n3\n4\n5\n6", "1 3 5 / 2 4 6")]
    [InlineData("array integer symmetric\n2 2\n1\n2\n3", "1 2 / 2 3")]
    [InlineData("array real skew-symmetric\n3 3\n1\n2\n3", "0 -1 -2 / 1 0 -3 / 2 3 0")]
    [InlineData("coordinate real general\n0 0 0", "")]
    public void EveryFormIsRead(string text, string expected) => Assert.Equal(expected, Show(Matrix(text)));

    [Theory]
    [InlineData("coordinate complex general\n1 1 1\n1 1 1 1", 1, "'complex'")]
    [InlineData("array pattern general\n1 1", 1, "'pattern'")]
    [InlineData("coordinate real symmetric\n1 2 0", 2, "square")]
    [InlineData("coordinate real general\n2 2 1\n0 1 1", 3, "from 1 to 2")]
    [InlineData("coordinate real general\n2 2 1\n1 3 1", 3, "from 1 to 2")]
    [InlineData("coordinate real general\n2 2 1\n1 1 nan", 3, "'nan'")]
    [InlineData("coordinate pattern general\n2 2 1\n1 1 5", 3, "more numbers")]
    [InlineData("coordinate real general\n2 2 1\n1 1 1\n2 2 1", 4, "more entries")]
    [InlineData("coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1", 4, "both sides")]
    [InlineData("coordinate real skew-symmetric\n2 2 1\n1 1 1", 3, "diagonal")]
    [InlineData("coordinate real general\n1 1 2\n1 1 1e308\n1 1 1e308", 4, "overflow")]
    public void BadFilesAreRefused(string text, int line, string cause) => AssertRefused(() => Matrix(text), line, cause);

    [SeededProperty]
    public void WhatIsWrittenReadsBackExactly(Inputs any)
    {
        bool array = any.Flag("as an array");
        MatrixField field = any.Choice("field", Enum.GetValues<MatrixField>());
        MatrixSymmetry symmetry = any.Choice("symmetry", Enum.GetValues<MatrixSymmetry>());
        symmetry = field == MatrixField.Pattern && symmetry == MatrixSymmetry.SkewSymmetric ? MatrixSymmetry.General : symmetry;
        Axis rows = any.Axis("rows", 0, 5), columns = symmetry == MatrixSymmetry.General ? any.Axis("columns", 0, 5) : rows;
        var reals = new Numbers(random => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-20, 20)), double.IsFinite);
        double[,] values = any.Matrix("values", reals.Or(0, oneIn: 2), rows, columns);
        for (int i = 0; i < rows.Length; i++)
        {
            for (int j = 0; j < columns.Length; j++)
            {
                double real = values[i, j];
                values[i, j] = field switch { MatrixField.Real => real, MatrixField.Integral => Math.Round(real), _ => real == 0 ? 0 : 1 };
                values[i, j] = symmetry == MatrixSymmetry.General || j > i ? values[i, j] : symmetry == MatrixSymmetry.Symmetric ? values[j, i] : i == j ? 0 : -values[j, i];
            }
        }

        var stream = new MemoryStream();
        CsrMatrix<double> matrix = CsrMatrix.FromDense(values);
        MatrixMarket.Write(stream, matrix, new() { AsArray = array && field != MatrixField.Pattern, Field = field, Symmetry = symmetry });
        stream.Position = 0;
        Assert.Equal(Show(matrix), Show(MatrixMarket.Read(stream)));
    }

    [Fact]
    public void TheTextIsThatOfTheStandard()
    {
        var stream = new MemoryStream();
        MatrixMarket.Write(stream, CsrMatrix.FromDense(new double[,] { { 1.5, -2 }, { -2, 0 } }), new() { Symmetry = MatrixSymmetry.Symmetric });
        Assert.Equal("%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 1.5\n2 1 -2\n", Encoding.UTF8.GetString(stream.ToArray()));
    }

    [Theory]
    [InlineData(MatrixField.Integral, MatrixSymmetry.General)]
    [InlineData(MatrixField.Real, MatrixSymmetry.Symmetric)]
    [InlineData(MatrixField.Real, MatrixSymmetry.SkewSymmetric)]
    [InlineData(MatrixField.Pattern, MatrixSymmetry.Symmetric)]
    public void AFormThatCannotHoldTheMatrixWritesNothing(MatrixField field, MatrixSymmetry symmetry)
    {
        var stream = new MemoryStream();
        var matrix = new DenseMatrix<double>(2, 2, [0, 0.5, 0, 0]);
        Assert.Throws<ArgumentException>("options", () => MatrixMarket.Write(stream, matrix, new() { Field = field, Symmetry = symmetry }));
        Assert.Equal(0, stream.Length);
    }

    private static CsrMatrix<double> Matrix(string text) => MatrixMarket.Read(new MemoryStream(Encoding.UTF8.GetBytes($"%%MatrixMarket matrix {text}")));
}
