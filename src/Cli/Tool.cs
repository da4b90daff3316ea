namespace HpcSaddle.Cli;

/// <summary>One run of the tool, from its arguments to its exit status.</summary>
internal static class Tool
{
    private const int Success = 0, NotOptimal = 1, BadInput = 2;

    public static int Run(string[] args, Terminal terminal, CancellationToken cancellation)
    {
        Request? request = null;
        try
        {
            request = Request.Parse(args);
            if (request.Command is Command.Help or Command.Version)
            {
                terminal.Output.WriteLine(request.Command == Command.Help ? Help.Text : Help.Version);
                terminal.Output.Flush();
                return Success;
            }

            return Solve(request, terminal, cancellation);
        }
        catch (Exception e)
        {
            terminal.Tell("hpcsaddle: " + PlainText.Of(Explain(e, request?.File)) + Environment.NewLine);
            return BadInput;
        }
    }

    private static int Solve(Request request, Terminal terminal, CancellationToken cancellation)
    {
        var files = new Destinations(request);
        Answer answer;
        using (var progress = new ProgressDisplay(terminal))
        {
            answer = new Runner(request, progress, files, cancellation).Solve();
        }

        // The answer goes out before the files, so that a full disk does not lose it.
        (request.Json ? JsonReport.Write : (Action<Answer, TextWriter>)Summary.Write)(answer, terminal.Output);
        terminal.Output.Flush();
        files.Save(answer);
        return answer.Result?.Status == SolveStatus.Optimal ? Success : NotOptimal;
    }

    private static string Explain(Exception e, string? file) => e switch
    {
        UsageException or InputFormatException or IOException or UnauthorizedAccessException => e.Message,

        // The library refuses the problem or the method. Its parameter's name means nothing on a command line.
        ArgumentException { ParamName: var name } => $"{file}: {e.Message.Replace($" (Parameter '{name}')", "", StringComparison.Ordinal)}",
        OutOfMemoryException => $"{file}: the problem does not fit in memory",
        _ => $"{file}: internal error ({e.GetType().Name}): {e.Message}",
    };
}
