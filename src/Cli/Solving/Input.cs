namespace HpcSaddle.Cli;

/// <summary>Reads the file of a request, in the format that its command and name imply.</summary>
internal static class Input
{
    public static ProblemFile Read(Request request, Processes? processes) => Open(request.File, () =>
    {
        FileFormat format = FormatOf(request);
        return format != FileFormat.Csv && request.CsvOption is { } option
            ? throw new UsageException($"{request.File}: {option} applies to CSV files only")
            : processes is null ? ProblemFile.Read(request.File, format, request.Reading)
            : ReadShare(request, format, processes);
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

    private static ProblemFile ReadShare(Request request, FileFormat format, Processes processes)
    {
        if (format is not (FileFormat.Mps or FileFormat.LibSvm))
        {
            throw Unsplit("a game");
        }

        // Shares of different files would add up to a problem that nobody posed, and be certified.
        processes.RequireSame("the file's content", Checksum(request.File));
        ProblemFile file = ProblemFile.ReadShare(request.File, format, request.Reading, processes.Rank, processes.Count);

        // What the reader kept of the whole does not shrink with more processes, so it must not stay under the solver's peak.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        return file is ProgramFile { Hessian: not null } ? throw Unsplit("a quadratic program") : file;

        UsageException Unsplit(string problem) =>
            new($"{request.File}: {problem} cannot be split among processes; solve it without --distributed");
    }

    private static string Checksum(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        if (!file.CanSeek)
        {
            throw new UsageException($"{path}: --distributed reads its input more than once, so it needs a file and not a pipe");
        }

        ulong[] words = new ulong[1 << 13];
        Span<byte> bytes = MemoryMarshal.AsBytes(words.AsSpan());
        uint sum = 0;
        while (file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) is > 0 and int count)
        {
            bytes[count..].Clear();
            foreach (ulong word in words)
            {
                sum = BitOperations.Crc32C(sum, word);
            }
        }

        return Invariant($"{file.Length} bytes with the checksum {sum:x8}");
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
