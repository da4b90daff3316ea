namespace HpcSaddle.Cli;

internal enum Command
{
    Help,
    Version,
    Solve,
    Fit,
}

/// <summary>What the arguments ask for. They are parsed by hand, since a parsing library would take longer to load than a small solve.</summary>
internal sealed class Request
{
    private const string SeeHelp = "see hpcsaddle --help";

    public Command Command { get; private set; }

    public string File { get; private set; } = "";

    public FileFormat? Format { get; private set; }

    public SolverOptions Options { get; private set; } = new();

    public ReadOptions Reading { get; private set; } = new();

    /// <summary>An option that was given and applies to CSV alone, if any.</summary>
    public string? CsvOption { get; private set; }

    public bool Json { get; private set; }

    public string? Output { get; private set; }

    public string? Start { get; private set; }

    public string? Checkpoint { get; private set; }

    /// <summary>Null unless it was given.</summary>
    public TimeSpan? CheckpointInterval { get; private set; }

    public string? Plot { get; private set; }

    public LearningTask? Model { get; private set; }

    public double? Lambda { get; private set; }

    public double? L1Ratio { get; private set; }

    public bool Intercept { get; private set; }

    /// <summary>Known before parsing, since processes must have met before they can agree on one complaint about the arguments.</summary>
    public static bool IsDistributed(string[] args)
    {
        foreach (string word in args)
        {
            if (word is "--distributed" or "--")
            {
                return word != "--";
            }
        }

        return false;
    }

    /// <exception cref="UsageException">The arguments are wrong.</exception>
    public static Request Parse(string[] args)
    {
        var request = new Request { Options = new() { Threads = IsDistributed(args) ? Launch.Cores : Environment.ProcessorCount } };
        List<string> words = [];
        for (int i = 0; i < args.Length; i++)
        {
            switch (args[i])
            {
                case "--help" or "-h" or "-?":
                case "help" when i == 0:
                    return new() { Command = Command.Help };
                case "--version":
                    return new() { Command = Command.Version };
                case "--":
                    words.AddRange(args[(i + 1)..]);
                    i = args.Length;
                    break;
                case "--json":
                    request.Json = true;
                    break;
                case "--distributed":
                    break;
                case "--intercept":
                    request.Intercept = true;
                    break;
                case ['-', _, ..] option when option.Split('=', 2) is [string name, string value]:
                    request.Set(name, value);
                    break;
                case ['-', _, ..] option:
                    request.Set(option, ++i < args.Length && !args[i].StartsWith("--", StringComparison.Ordinal) ? args[i] : null);
                    break;
                default:
                    words.Add(args[i]);
                    break;
            }
        }

        request.TakeWords(words);
        request.CheckModel();
        return request is { CheckpointInterval: not null, Checkpoint: null }
            ? throw new UsageException("--checkpoint-every needs --checkpoint FILE")
            : request;
    }

    private void Set(string name, string? text)
    {
        switch (name)
        {
            case "--tol": Options = Options with { Tolerance = Value().Positive() }; break;
            case "--test": Options = Options with { Test = Value().Test() }; break;
            case "--time-limit": Options = Options with { TimeLimit = Value().Seconds() }; break;
            case "--max-iterations": Options = Options with { MaxIterations = Value().Count(0) }; break;
            case "--threads": Options = Options with { Threads = (int)Math.Min(Value().Count(1), int.MaxValue) }; break;
            case "--method": Options = Options with { Method = Value().Method() }; break;
            case "--factor-memory": Options = Options with { MaxFactorBytes = Math.Min(Value().Count(0), long.MaxValue >> 20) << 20 }; break;
            case "--output": Output = Value().Path(".json", ".csv"); break;
            case "--start": Start = Value().Path(); break;
            case "--checkpoint": Checkpoint = Value().Path(".json", ".csv"); break;
            case "--checkpoint-every": CheckpointInterval = Value().Seconds(); break;
            case "--plot": Plot = Value().Path(".svg"); break;
            case "--model": Model = Value().Model(); break;
            case "--lambda": Lambda = Value().Positive(); break;
            case "--l1-ratio": L1Ratio = Value().Fraction(); break;
            case "--format": Format = Value().Format(); break;
            case "--encoding": Reading = Reading with { Encoding = Value().Encoding() }; break;
            case "--header": (Reading, CsvOption) = (Reading with { HasColumnNames = Value().YesOrNo() }, name); break;
            case "--labels": (Reading, CsvOption) = (Reading with { HasRowNames = Value().YesOrNo() }, name); break;
            case "--delimiter": (Reading, CsvOption) = (Reading with { Delimiter = Value().Delimiter() }, name); break;
            case "--decimal": (Reading, CsvOption) = (Reading with { DecimalMark = Value().DecimalMark() }, name); break;
            case "--missing": (Reading, CsvOption) = (Reading with { MissingAsZero = Value().ZeroOrError() }, name); break;
            case "--json" or "--intercept" or "--distributed": throw new UsageException($"{name} takes no value");
            default: throw new UsageException($"there is no option '{name}'; {SeeHelp}");
        }

        Option Value() => new(name, text ?? throw new UsageException($"{name} needs a value; {SeeHelp}"));
    }

    private void TakeWords(List<string> words)
    {
        Command = words switch
        {
            ["solve", ..] => Command.Solve,
            ["fit", ..] => Command.Fit,
            [] => throw new UsageException($"give a command, 'solve FILE' or 'fit FILE --model MODEL --lambda L'; {SeeHelp}"),
            _ => throw new UsageException($"there is no command '{words[0]}'; the commands are 'solve FILE' and 'fit FILE'"),
        };
        File = words switch
        {
            [_] or [_, ""] => throw new UsageException($"{words[0]} needs a file; {SeeHelp}"),
            [_, string file] => file,
            _ => throw new UsageException($"{words[0]} takes one file, but was given '{words[1]}' and '{words[2]}'"),
        };
    }

    private void CheckModel()
    {
        string? complaint = Command == Command.Solve
            ? (Model is null && Lambda is null && L1Ratio is null && !Intercept ? null : "--model, --lambda, --l1-ratio and --intercept belong to fit, not to solve")
            : Model is null ? $"fit needs --model: {Help.Models}"
            : Lambda is null ? "fit needs --lambda, the weight of the penalty, such as 0.01"
            : L1Ratio is not null && Model != LearningTask.ElasticNet ? "--l1-ratio belongs to --model elastic-net"
            : null;
        if (complaint is not null)
        {
            throw new UsageException(complaint);
        }
    }
}
