using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace HpcSaddle.Formats.Tests;

internal static class Reading
{
    public const double Inf = double.PositiveInfinity;

    public static ProblemFile Read(byte[] bytes, FileFormat format, ReadOptions options = null) => ProblemFile.Read(new MemoryStream(bytes), format, options);

    public static ProblemFile Read(string text, FileFormat format, ReadOptions options = null) => Read(Encoding.UTF8.GetBytes(text), format, options);

    public static void AssertRefused(Func<object> read, long line, string cause)
    {
        InputFormatException error = Assert.Throws<InputFormatException>(read);
        Assert.Contains(cause, error.Cause, StringComparison.Ordinal);
        Assert.Equal(line, error.Line);
    }

    public static void AssertWarned(ProblemFile file, string text) => Assert.Contains(text, Assert.Single(file.Warnings), StringComparison.Ordinal);

    public static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    /// <summary>A matrix as "1 2 / 3 4".</summary>
    public static string Show(StoredMatrix<double> matrix) => string.Join(" / ", Enumerable.Range(0, matrix.Rows).Select(row =>
        Show([.. Enumerable.Range(0, matrix.Columns).Select(column =>
            matrix is CsrMatrix<double> sparse ? sparse[row, column] : ((DenseMatrix<double>)matrix)[row, column])])));

    public static string Show(ReadOnlySpan<double> values) => string.Join(' ', values.ToArray().Select(value => (value + 0.0).ToString(CultureInfo.InvariantCulture)));

    /// <summary>All that a file gave, to compare two readings.</summary>
    public static string Describe(ProblemFile file) => file switch
    {
        ProgramFile { LinearPart: var p } model => string.Join(
            '|', Show(p.Matrix), Show(p.Costs), Show(p.Lower), Show(p.Upper), Show(p.RowLower), Show(p.RowUpper), p.Maximize, Show([p.ObjectiveConstant]),
            model.Hessian is null ? "" : Show(model.Hessian), string.Join(',', model.RowNames), string.Join(',', model.ColumnNames)),
        MatrixGameFile game => $"{Show(game.Game.Payoffs)}|{string.Join(',', game.RowNames ?? [])}|{string.Join(',', game.ColumnNames ?? [])}",
        LibSvmFile data => $"{Show(data.Features)}|{Show(data.Labels)}",
        ExtensiveFormGameFile tree => $"{Show(tree.Game.SequenceFormPayoffs())}|{string.Join(',', tree.Game.InformationSets(1))}",
        _ => throw new ArgumentOutOfRangeException(nameof(file)),
    };
}
