namespace HpcSaddle.Cli;

/// <summary>Where the tool writes. <c>LiveWidth</c> gives the columns of standard error, and is null unless a line can be redrawn there.</summary>
internal sealed record Terminal(TextWriter Output, TextWriter Error, Func<int>? LiveWidth = null)
{
    public static Terminal OfProcess() => new(
        Writer(Console.OpenStandardOutput(), Console.IsOutputRedirected) ?? Console.Out,
        Writer(Console.OpenStandardError(), Console.IsErrorRedirected) ?? Console.Error,
        Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") == "dumb" ? null : Width);

    /// <summary>Writes to standard error at once. If that is closed or full, the run goes on without it.</summary>
    public void Tell(string text)
    {
        try
        {
            Error.Write(text);
            Error.Flush();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
        }
    }

    /// <summary>Buffered UTF-8, except on a Windows console, which has a code page of its own.</summary>
    private static StreamWriter? Writer(Stream stream, bool redirected) =>
        redirected || !OperatingSystem.IsWindows() ? new(stream, bufferSize: 1 << 14) : null;

    private static int Width()
    {
        try
        {
            return Console.WindowWidth is > 0 and int width ? width : 80;
        }
        catch (IOException)
        {
            return 80;
        }
    }
}
