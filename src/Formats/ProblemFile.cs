namespace HpcSaddle.Formats;

/// <summary>What a reader found in a file; <see cref="FileFormat"/> lists the class that each format gives.</summary>
public abstract class ProblemFile
{
    private protected ProblemFile(TextInput input) => Warnings = input.Warnings;

    /// <summary>Each choice that the reader made and the user should know of, as "line N: what happened".</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The part of the file that was kept; null for all. Names are always those of the whole.</summary>
    internal Share? Share { get; init; }

    /// <summary>The format that a file name's extension stands for, in any case and with or without .gz; null if there is none.</summary>
    public static FileFormat? FormatOf(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        string name = path.ToUpperInvariant();
        return Path.GetExtension(name.EndsWith(".GZ", StringComparison.Ordinal) ? name[..^3] : name) switch
        {
            ".MPS" or ".QPS" => FileFormat.Mps,
            ".CSV" or ".TSV" or ".TXT" => FileFormat.Csv,
            ".MTX" => FileFormat.MatrixMarket,
            ".LIBSVM" or ".SVM" or ".SVMLIGHT" => FileFormat.LibSvm,
            ".NFG" => FileFormat.Nfg,
            ".EFG" => FileFormat.Efg,
            _ => null,
        };
    }

    /// <summary>Reads a plain or gzipped file in the format that its name stands for.</summary>
    /// <exception cref="InputFormatException">The extension is unknown, or the content is malformed or ambiguous.</exception>
    public static ProblemFile Read(string path, ReadOptions? options = null)
    {
        using var input = new TextInput(path, options);
        return Read(
            input,
            FormatOf(path) ?? throw input.Error("the name must end in .mps, .qps, .csv, .tsv, .mtx, .libsvm, .nfg or .efg, with or without .gz"),
            options);
    }

    /// <summary>Reads a plain or gzipped file, whatever its name.</summary>
    /// <exception cref="InputFormatException">The content is malformed or ambiguous.</exception>
    public static ProblemFile Read(string path, FileFormat format, ReadOptions? options = null)
    {
        using var input = new TextInput(path, options);
        return Read(input, format, options);
    }

    /// <summary>Reads a plain or gzipped stream to its end, and leaves it open.</summary>
    /// <exception cref="InputFormatException">The content is malformed or ambiguous.</exception>
    public static ProblemFile Read(Stream stream, FileFormat format, ReadOptions? options = null)
    {
        using var input = new TextInput(stream, options);
        return Read(input, format, options);
    }

    /// <summary>
    /// Reads one process's share of a program, whose longer side is split, or of samples. It takes two passes, to count and to keep.
    /// </summary>
    /// <exception cref="IOException">The file changed in between.</exception>
    internal static ProblemFile ReadShare(string path, FileFormat format, ReadOptions? options, int rank, int count)
    {
        var census = new Census();
        Pass(census);
        return Pass(census.Cut(byColumns: format == FileFormat.Mps && census.Columns >= census.Rows, rank, count));

        ProblemFile Pass(Sieve sieve)
        {
            using var input = new TextInput(path, options);
            return Read(input, format, options, sieve);
        }
    }

    private static ProblemFile Read(TextInput input, FileFormat format, ReadOptions? options, Sieve? sieve = null) => format switch
    {
        FileFormat.Mps => new MpsParser(input, sieve).Read(),
        FileFormat.Csv => new CsvLayout(input, options ?? new()).Read(),
        FileFormat.MatrixMarket => new MatrixMarketParser(input).ReadGame(),
        FileFormat.LibSvm => LibSvmReader.Read(input, sieve),
        FileFormat.Nfg => NfgParser.Read(input),
        FileFormat.Efg => new EfgParser(input).Read(),
        _ => throw new ArgumentOutOfRangeException(nameof(format)),
    };
}
