namespace HpcSaddle.Sparse.Tests;

/// <summary>False properties, each of which must shrink to its smallest counterexample.</summary>
public class ShrinkingTests
{
    [Fact]
    public void AVectorShrinksToTheEntryAtFault() => Assert.Equal(
        "n = 1\nx = [7]",
        Counterexample.Of(any => Assert.All(any.Vector("x", Numbers.Between(-50, 50), any.Axis("n", 0, 200)), x => Assert.True(x < 7))));

    [Fact]
    public void VectorsOnOneAxisStayAlignedAndInTheirRanges() => Assert.Equal("n = 1\nx = [-1]\ny = [3]\nidle = [1]", Counterexample.Of(any =>
    {
        Axis n = any.Axis("n", 0, _ => 5000);
        double[] x = any.Vector("x", Numbers.Whole(-1, 40), n), y = any.Vector("y", Numbers.Whole(0, 3), n);
        any.Vector("idle", Numbers.Between(0.1, 5), n);
        Assert.DoesNotContain((-1, 3), x.Zip(y));
    }));

    [Fact]
    public void BoundsShrinkToOneFreeVariable() => Assert.Equal(
        "n = 1\nlower = [0]\nupper = [1]\nopen below = [1]\nopen above = [1]",
        Counterexample.Of(any =>
        {
            var box = BoxBounds.Draw(any, any.Axis("n", 0, 100));
            Assert.DoesNotContain((double.NegativeInfinity, double.PositiveInfinity), box.OpenLower.Zip(box.OpenUpper));
        }));

    [Fact]
    public void ASquareMatrixLosesRowsAndColumnsTogether() => Assert.Matches(@"^n = 2\na = \[\[0, (0\], \[1|1\], \[0), 0\]\]$", Counterexample.Of(any =>
    {
        Axis n = any.Axis("n", 0, 30);
        double[][] a = any.Rows("a", Numbers.Between(0, 9), n, n);
        Assert.All(a, (row, i) => Assert.Equal(row, a.Select(other => other[i])));
    }));

    [Fact]
    public void ASparseMatrixShrinksToOneRepeatedEntry() => Assert.Equal(
        "rows = 1\ncolumns = 1\nmatrix = [(0, 0): 0, (0, 0): 0]",
        Counterexample.Of(any =>
        {
            var matrix = Triplets.Draw(any, any.Axis("rows", 0, _ => 200), any.Axis("columns", 0, _ => 150));
            Assert.Equal(matrix.V.Length, matrix.ToCsr<double>().EntryCount);
        }));

    [Fact]
    public void AChoiceShrinksAndTakesWhatItSteersWithIt() => Assert.Equal("kind = plain\nx = 2", Counterexample.Of(any =>
    {
        bool plain = any.Choice("kind", "plain", "large", "large", "large") == "plain";
        Assert.True(any.Number("x", plain ? Numbers.Whole(2, 9) : Numbers.Whole(100, 200)) < 0);
    }));

    [Fact]
    public void ShrinkingKeepsToWhatIsAssumed() => Assert.Equal("n = 3", Counterexample.Of(any =>
    {
        Inputs.Assume(any.Axis("n", 0, 100).Length >= 3);
        Assert.Fail();
    }));
}
