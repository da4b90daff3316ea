namespace HpcSaddle.Cli;

/// <summary>A file that the user asked for: checked before the work begins, and then written whole or not at all.</summary>
internal sealed class OutputFile
{
    private readonly string _shownPath, _path;

    /// <summary>Checks that the file can be written, and changes nothing yet.</summary>
    /// <exception cref="IOException">It cannot, or it is the input.</exception>
    public OutputFile(string path, string? input)
    {
        (_shownPath, _path) = (path, Resolved(path));
        string? cause = Directory.Exists(_path) ? "it is a folder"
            : !Directory.Exists(Path.GetDirectoryName(_path)) ? "its folder does not exist"
            : Is(input) ? "it is the input file"
            : File.Exists(_path) && new FileInfo(_path).IsReadOnly ? "it is read-only"
            : null;
        if (cause is not null)
        {
            throw Failure(cause);
        }

        Try(() => File.Create(Path.Join(Path.GetDirectoryName(_path), "." + Path.GetRandomFileName()), 0, FileOptions.DeleteOnClose).Dispose());
    }

    /// <summary>Why a file operation failed, without the path that .NET puts in its message.</summary>
    public static string Cause(Exception e) => e is UnauthorizedAccessException ? "permission denied" : e.Message.Split(" : '")[0];

    /// <exception cref="IOException">The file could not be written, and is as it was.</exception>
    public void Write(Action<TextWriter> write, bool durable = false) => Try(() => Formats.WholeFile.Write(
        _path,
        stream =>
        {
            using var writer = new StreamWriter(stream, leaveOpen: true);
            write(writer);
        },
        durable));

    /// <summary>Whether a path leads to this file.</summary>
    public bool Is(string? path) => path is not null
        && string.Equals(_path, Resolved(path), OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);

    /// <summary>The full path with every link followed, so that a link is written through and one file has one name.</summary>
    private static string Resolved(string path)
    {
        var file = new FileInfo(path);
        return file.LinkTarget is not null ? Resolved(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName)
            : file.DirectoryName is { } folder ? Path.Join(Resolved(folder), file.Name)
            : file.FullName;
    }

    private void Try(Action action)
    {
        try
        {
            action();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw Failure(Cause(e));
        }
    }

    private IOException Failure(string cause) => new($"{_shownPath}: cannot be written: {cause}");
}
