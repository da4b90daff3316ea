namespace HpcSaddle.Formats.Tests;

public class LibSvmReaderTests
{
    [Fact]
    public void ScikitLearnsCommentMakesIndicesZeroBased()
    {
        var data = (LibSvmFile)Read("# Column indices are zero-based\n1 1:5", FileFormat.LibSvm);
        Assert.Equal((0, "0 5"), (data.FirstIndex, Show(data.Features)));
    }

    [Fact]
    public void CommentsEmptySamplesAndUnsortedIndicesAreRead() =>
        Assert.Equal("0.5 0 -2 / 0 0 0 / 7 0.001 0|1 -1 2", Describe(Read(Examples.Of(FileFormat.LibSvm), FileFormat.LibSvm)));

    [Fact]
    public void AnIndexOfZeroShiftsTheWholeFileWithAWarning()
    {
        ProblemFile file = Read("0 1:5\n1 0:6", FileFormat.LibSvm);
        Assert.Equal("0 5 / 6 0|0 1", Describe(file));
        Assert.Equal((0, 1), (((LibSvmFile)file).FirstIndex, ((LibSvmFile)Read("0 2:5", FileFormat.LibSvm)).FirstIndex));
        AssertWarned(file, "line 2");
    }

    [Theory]
    [InlineData("1:5 2:6", "no label")]
    [InlineData("1,0.5,2", "CSV")]
    [InlineData("1,2 1:5", "'1,2'")]
    [InlineData("nan 1:5", "'nan'")]
    [InlineData("1 1:inf", "'inf'")]
    [InlineData("1 1:", "missing")]
    [InlineData("1 5", "index:value")]
    [InlineData("1 -1:5", "index:value")]
    [InlineData("1 2:5 1:1 2:6", "feature 2 is given twice")]
    public void BadSamplesAreRefused(string sample, string cause) => AssertRefused(() => Read($"1 1:1\n{sample}", FileFormat.LibSvm), 2, cause);

    [Fact]
    public void AFileNeedsASample() => AssertRefused(() => Read("# nothing\n", FileFormat.LibSvm), 1, "no samples");
}
