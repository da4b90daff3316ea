namespace HpcSaddle.Cli;

/// <summary>The files that a request asks for. They are checked first, so that a long solve is not lost to a mistyped folder.</summary>
internal sealed class Destinations(Request request)
{
    private readonly OutputFile? _output = Open(request.Output, request), _checkpoint = Open(request.Checkpoint, request);
    private readonly OutputFile? _plot = Open(request.Plot, request);

    /// <summary>Null without a plot.</summary>
    public History? History { get; } = request.Plot is null ? null : new();

    public void SaveCheckpoint(Answer answer) => _checkpoint?.Write(Report(answer, request.Checkpoint!), durable: true);

    public void Save(Answer answer)
    {
        // A run that was stopped before it had a point must not wipe out one that a later run could start from.
        bool hasPoint = answer.Result is not null;
        if (_output is not null && (hasPoint || !_output.Is(request.Start)))
        {
            _output.Write(Report(answer, request.Output!));
        }

        if (hasPoint)
        {
            SaveCheckpoint(answer);
        }

        _plot?.Write(writer => History!.Plot(answer, writer));
    }

    private static OutputFile? Open(string? path, Request request) => path is null ? null : new(path, request.File);

    private static Action<TextWriter> Report(Answer answer, string path) => path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase)
        ? writer => CsvReport.Write(answer, writer)
        : writer => JsonReport.Write(answer, writer);
}
