namespace HpcSaddle.Cli;

/// <summary>Reads the file of a request, in the format that its command and name imply.</summary>
internal static class Input
{
    public static ProblemFile Read(Request request) => Open(request.File, () =>
    {
        FileFormat format = FormatOf(request);
        return format != FileFormat.Csv && request.CsvOption is { } option
            ? throw new UsageException($"{request.File}: {option} applies to CSV files only")
            : ProblemFile.Read(request.File, format, request.Reading);
    });

    /// <summary>Runs a reader, and says in plain words why if its file cannot be had.</summary>
    public static TContent Open<TContent>(string path, Func<TContent> read)
    {
        if (!File.Exists(path))
        {
            throw new UsageException(Directory.Exists(path) ? $"{path}: this is a folder, not a file" : $"{path}: there is no such file");
        }

        try
        {
            return read();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new UsageException($"{path}: cannot be read: {OutputFile.Cause(e)}");
        }
    }

    private static FileFormat FormatOf(Request request) => (request.Command, request.Format ?? ProblemFile.FormatOf(request.File)) switch
    {
        // LIBSVM files often have no extension, or .txt.
        (Command.Fit, null or FileFormat.LibSvm or FileFormat.Csv) => FileFormat.LibSvm,
        (Command.Fit, _) => throw new UsageException($"{request.File}: fit reads LIBSVM data; for a game or a program, use solve"),
        (_, FileFormat.LibSvm) => throw new UsageException($"{request.File}: this is LIBSVM data; use fit with --model and --lambda"),
        (_, { } format) => format,
        _ => throw new UsageException($"{request.File}: the name does not end in .csv, .mtx, .nfg, .efg, .mps or .qps; give --format"),
    };
}
