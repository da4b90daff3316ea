namespace HpcSaddle.Formats.Tests;

public sealed class ProblemFileTests : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    public void Dispose() => _folder.Delete(recursive: true);

    [Theory]
    [InlineData("a.b/AFIRO.MPS.GZ", FileFormat.Mps)]
    [InlineData("a.qps", FileFormat.Mps)]
    [InlineData("a.Tsv", FileFormat.Csv)]
    [InlineData("a.mtx.gz", FileFormat.MatrixMarket)]
    [InlineData("a.libsvm", FileFormat.LibSvm)]
    [InlineData("a.nfg", FileFormat.Nfg)]
    [InlineData("a.efg.gz", FileFormat.Efg)]
    [InlineData("a.csv/b.gz", null)]
    [InlineData("", null)]
    public void TheNameGivesTheFormat(string path, FileFormat? format) => Assert.Equal(format, ProblemFile.FormatOf(path));

    [Fact]
    public void CompressionIsToldByContentAndNotByName()
    {
        Assert.Equal("3 2||", Describe(ProblemFile.Read(Save("plain.csv.gz", [.. "3,2"u8]))));
        Assert.Equal("3 2||", Describe(ProblemFile.Read(Save("packed.CSV", Gzip([.. "3,2"u8])))));
    }

    [Fact]
    public void AnErrorNamesTheFileAndTheLine()
    {
        string path = Save("bad.svm", [.. "1 1:1\n1 1:\u001Bx"u8]);
        Assert.StartsWith($"{path}, line 2: ", Assert.Throws<InputFormatException>(() => ProblemFile.Read(path)).Message, StringComparison.Ordinal);
        AssertRefused(() => ProblemFile.Read(Save("game.xyz", [])), 1, ".csv");
    }

    [Fact]
    public void AFailedWriteLeavesTheOldFileAndNothingElse()
    {
        string path = Save("kept.mtx", [1]);
        Assert.Throws<IOException>(() => WholeFile.Write(path, stream =>
        {
            stream.WriteByte(2);
            throw new IOException();
        }));
        Assert.Equal([1], File.ReadAllBytes(Assert.Single(_folder.GetFiles()).FullName));
    }

    [SkippableFact]
    public void AWriteGoesThroughALink()
    {
        Skip.If(OperatingSystem.IsWindows(), "Links need a privilege on Windows.");
        string target = Save("target", [1]);
        WholeFile.Write(File.CreateSymbolicLink($"{target}-link", target).FullName, stream => stream.WriteByte(2));
        Assert.Equal([2], File.ReadAllBytes(target));
    }

    [Fact]
    public void AMatrixIsWrittenGzippedWhenItsNameSaysSo()
    {
        string path = Save("a.mtx.gz", []);
        MatrixMarket.Write(path, new DenseMatrix<float>(1, 2, [0.1f, 2]));
        Assert.Equal(0x1F, File.ReadAllBytes(path)[0]);
        Assert.Equal("0.1 2", Show(MatrixMarket.Read(path)));
    }

    private string Save(string name, byte[] bytes)
    {
        string path = Path.Combine(_folder.FullName, name);
        File.WriteAllBytes(path, bytes);
        return path;
    }
}
