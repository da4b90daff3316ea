using HpcSaddle.Peers;

Comparison[] comparisons = [.. typeof(Comparison).Assembly.GetTypes()
    .Where(type => type.IsSubclassOf(typeof(Comparison)))
    .Select(type => (Comparison)Activator.CreateInstance(type)!)
    .OrderBy(comparison => comparison.Name, StringComparer.Ordinal)];

if (comparisons.FirstOrDefault(comparison => args.Length > 0 && comparison.Name == args[0]) is not { } chosen)
{
    Console.Error.WriteLine("Usage: Peers COMPARISON [FILE or FOLDER...] [--json]");
    foreach (Comparison comparison in comparisons)
    {
        Console.Error.WriteLine($"  {comparison.Name,-10} {comparison.Usage}");
    }

    return 2;
}

try
{
    var arguments = new Arguments(args[1..]);
    var report = new Report(arguments.Json);
    chosen.Run(arguments, report);
    report.Finish();
    return 0;
}
catch (Exception exception) when (exception is IOException or FormatException or ArgumentException or InvalidOperationException)
{
    Console.Error.WriteLine(exception.Message);
    return 2;
}
