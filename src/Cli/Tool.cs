namespace HpcSaddle.Cli;

/// <summary>One run of the tool, from its arguments to its exit status.</summary>
internal static class Tool
{
    private const int Success = 0, NotOptimal = 1, BadInput = 2;

    /// <summary>Among processes, all end with the same status, and only the first prints or writes.</summary>
    public static int Run(string[] args, Terminal terminal, CancellationToken cancellation, Processes? processes = null)
    {
        terminal = processes is { Rank: > 0 } ? new(TextWriter.Null, TextWriter.Null) : terminal;
        Request? request = null;
        try
        {
            request = Request.Parse(args);
            int exit = request.Command is Command.Help or Command.Version
                ? Inform(request, terminal)
                : Solve(request, terminal, processes, cancellation);
            processes?.Meet();
            return exit;
        }
        catch (Exception e) when (processes?.IsNews(e) == true)
        {
            return Refuse(terminal, processes.Share(new UsageException(Explain(e, request?.File))).Message);
        }
        catch (Exception e)
        {
            // What another process has to say arrives as such an exception, and already explained.
            return Refuse(terminal, processes is not null && e is InvalidOperationException ? e.Message : Explain(e, request?.File));
        }
    }

    public static int Refuse(Terminal terminal, string cause)
    {
        terminal.Tell("hpcsaddle: " + PlainText.Of(cause) + Environment.NewLine);
        return BadInput;
    }

    private static int Inform(Request request, Terminal terminal)
    {
        terminal.Output.WriteLine(request.Command == Command.Help ? Help.Text : Help.Version);
        terminal.Output.Flush();
        return Success;
    }

    private static int Solve(Request request, Terminal terminal, Processes? processes, CancellationToken cancellation)
    {
        Destinations? files = processes is { Rank: > 0 } ? null : new(request);
        Answer answer;
        using (var progress = new ProgressDisplay(terminal))
        {
            answer = new Runner(request, progress, files, processes, cancellation).Solve();
        }

        if (files is not null)
        {
            // The answer goes out before the files, so that a full disk does not lose it.
            (request.Json ? JsonReport.Write : (Action<Answer, TextWriter>)Summary.Write)(answer, terminal.Output);
            terminal.Output.Flush();
            files.Save(answer);
        }

        return answer.Result?.Status == SolveStatus.Optimal ? Success : NotOptimal;
    }

    private static string Explain(Exception e, string? file) => e switch
    {
        UsageException or InputFormatException or IOException or UnauthorizedAccessException => e.Message,

        // The library refuses the problem or the method. Its parameter's name means nothing on a command line.
        ArgumentException => $"{file}: {e.Message.Split(" (Parameter '")[0]}",
        OutOfMemoryException => $"{file}: the problem does not fit in memory",
        _ => $"{file}: internal error ({e.GetType().Name}): {e.Message}",
    };
}
