namespace HpcSaddle.Cli;

/// <summary>Reads the file of a request, in the format that its command and name imply.</summary>
internal static class Input
{
    public static ProblemFile Read(Request request)
    {
        string path = request.File;
        if (!File.Exists(path))
        {
            throw new UsageException(Directory.Exists(path) ? $"{path}: this is a folder, not a file" : $"{path}: there is no such file");
        }

        FileFormat format = FormatOf(request);
        if (format != FileFormat.Csv && request.CsvOption is { } option)
        {
            throw new UsageException($"{path}: {option} applies to CSV files only");
        }

        try
        {
            return ProblemFile.Read(path, format, request.Reading);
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
