namespace HpcSaddle.Formats.Tests;

public sealed class ShareTests : IDisposable
{
    private readonly string _path = Path.GetTempFileName();

    public void Dispose() => File.Delete(_path);

    [Theory]
    [InlineData(5, 40, 3)]
    [InlineData(40, 5, 3)]
    [InlineData(7, 7, 1)]
    [InlineData(1, 2, 5)]
    [InlineData(2, 1, 5)]
    public void TheSharesOfAProgramMakeUpTheWhole(int rows, int columns, int count)
    {
        var random = new Random(rows);
        File.WriteAllLines(_path, [
            "OBJSENSE MAX", "ROWS", " N cost", .. Each(rows, i => $" {"LGE"[i % 3]} r{i}"),
            "COLUMNS", .. Each(columns, j => $" x{j} cost {j}\n" + string.Concat(Each(rows, i => $" x{j} r{i} {random.Next(-2, 3)}\n"))),
            "RHS", " set cost 4", .. Each(rows, i => $" set r{i} {i}"),
            "BOUNDS", .. Each(columns, j => $" UP set x{j} {j - 1}"), "ENDATA"]);
        var whole = (ProgramFile)ProblemFile.Read(_path, FileFormat.Mps);
        ProgramFile[] shares = Shares<ProgramFile>(FileFormat.Mps, whole.LinearPart.Matrix, count, byColumns: columns >= rows);
        foreach (ProgramFile file in shares)
        {
            var (all, own) = (whole.LinearPart, file.LinearPart);
            (Range ownRows, Range ownColumns) = (file.Share.OwnRows, file.Share.OwnColumns);
            AssertIsPart(all.Matrix, own.Matrix, file.Share);
            Assert.Equal(
                [.. all.Costs[ownColumns], .. all.Lower[ownColumns], .. all.Upper[ownColumns]], (double[])[.. own.Costs, .. own.Lower, .. own.Upper]);
            Assert.Equal([.. all.RowLower[ownRows], .. all.RowUpper[ownRows]], (double[])[.. own.RowLower, .. own.RowUpper]);
            Assert.Equal((true, -4.0), (own.Maximize, own.ObjectiveConstant));
            Assert.Equal(whole.Warnings, file.Warnings);
            Assert.Equal(whole.ColumnNames, file.ColumnNames);
        }
    }

    [Theory]
    [InlineData(60, 3)]
    [InlineData(2, 4)]
    public void TheSharesOfDataHaveAllItsFeatures(int samples, int count)
    {
        // Later samples are longer, and only the last has the features that decide the first index and the width.
        File.WriteAllLines(_path, [.. Each(samples, i => $"{i} " + string.Concat(Each(i, j => $" {j + 1}:{i + j}"))), "-1 0:2 99:3"]);
        var whole = (LibSvmFile)ProblemFile.Read(_path, FileFormat.LibSvm);
        foreach (LibSvmFile file in Shares<LibSvmFile>(FileFormat.LibSvm, whole.Features, count, byColumns: false))
        {
            AssertIsPart(whole.Features, file.Features, file.Share);
            Assert.Equal(whole.Labels[file.Share.OwnRows], file.Labels);
            Assert.Equal(0, file.FirstIndex);
        }
    }

    [Fact]
    public void EveryProcessFindsAFaultInAnyShare()
    {
        File.WriteAllText(_path, "1 1:1\n1 1:1\n1 2:1 2:1\n");
        Assert.All([0, 1, 2], rank => AssertRefused(() => ProblemFile.ReadShare(_path, FileFormat.LibSvm, null, rank, 3), 3, "given twice"));
    }

    private static IEnumerable<string> Each(int count, Func<int, string> line) => Enumerable.Range(0, count).Select(line);

    private static void AssertIsPart(CsrMatrix<double> whole, CsrMatrix<double> part, Share share)
    {
        (int firstRow, int rows) = share.OwnRows.GetOffsetAndLength(whole.Rows);
        (int firstColumn, int columns) = share.OwnColumns.GetOffsetAndLength(whole.Columns);
        Assert.Equal((rows, columns), (part.Rows, part.Columns));
        for (int k = 0; k < rows * columns; k++)
        {
            Assert.Equal(whole[firstRow + (k / columns), firstColumn + (k % columns)], part[k / columns, k % columns]);
        }
    }

    /// <summary>Also checks that the shares follow each other, and that none is more than one line's work from an even part.</summary>
    private TFile[] Shares<TFile>(FileFormat format, CsrMatrix<double> whole, int count, bool byColumns)
        where TFile : ProblemFile
    {
        TFile[] files = [.. Enumerable.Range(0, count).Select(rank => (TFile)ProblemFile.ReadShare(_path, format, null, rank, count))];
        (int lines, int width) = byColumns ? (whole.Columns, whole.Rows) : (whole.Rows, whole.Columns);
        int next = 0;
        foreach (TFile file in files)
        {
            Assert.Equal((byColumns, whole.Rows, whole.Columns), (file.Share.ByColumns, file.Share.Rows, file.Share.Columns));
            Assert.Equal(whole.EntryCount, file.Share.Entries);
            Range own = byColumns ? file.Share.OwnColumns : file.Share.OwnRows;
            Assert.Equal(next, own.Start.Value);
            int entries = file is ProgramFile program ? program.LinearPart.Matrix.EntryCount : (file as LibSvmFile).Features.EntryCount;
            Assert.InRange(entries + own.End.Value - next - ((double)(whole.EntryCount + lines) / count), -width - 1, width + 1);
            next = own.End.Value;
        }

        Assert.Equal(lines, next);
        return files;
    }
}
