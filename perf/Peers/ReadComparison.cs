using System.Globalization;
using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Google.OrTools.ModelBuilder;
using HpcSaddle.Formats;

namespace HpcSaddle.Peers;

/// <summary>MPS reading beside OR-Tools, and how each reader's time and memory grow when a file is ten times as large.</summary>
internal sealed class ReadComparison : Comparison
{
    public override string Name => "read";

    public override string Usage => "MPS files against OR-Tools' reader; with no file, every reader at 1x and 10x [--entries 100000]";

    public override void Run(Arguments arguments, Report report)
    {
        if (arguments.Files.Count == 0)
        {
            Growth((int)arguments.Number("entries", 100_000), report);
            return;
        }

        double[] speedups = [.. arguments.Files.Select(path => Race(path, report))];
        report.Summary("geomean_speedup", Report.GeometricMean(speedups));
        report.Summary("min_speedup", speedups.Min());
    }

    /// <summary>Both read the same bytes from memory, unpacked and with LF line ends, which is the only form that OR-Tools takes.</summary>
    private static double Race(string path, Report report)
    {
        using Stream file = File.OpenRead(path);
        using var reader = new StreamReader(path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? new GZipStream(file, CompressionMode.Decompress) : file);
        byte[] bytes = System.Text.Encoding.UTF8.GetBytes(reader.ReadToEnd().ReplaceLineEndings("\n") + '\0');
        (double ours, double theirs, double theirsAgain) = (double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity);
        for (int round = 0; round < 3; round++)
        {
            ReturnFreeMemory();
            ProgramFile model = null!;
            ours = Math.Min(ours, Timing.Seconds(() => model = MpsReader.Read(new MemoryStream(bytes, 0, bytes.Length - 1))));
            theirs = Math.Min(theirs, TimePeer(bytes, round == 0 ? peer => CheckAgreement(path, model, peer) : null));

            // Shown beside it: OR-Tools on the pages that its last model has just freed, against our read on fresh ones.
            theirsAgain = Math.Min(theirsAgain, TimePeer(bytes, null));
        }

        report.Row(
            Path.GetFileName(path),
            ("megabytes", bytes.Length / 1e6),
            ("seconds", ours),
            ("ortools_seconds", theirs),
            ("speedup", theirs / ours),
            ("over_rereading", theirsAgain / ours));
        return theirs / ours;
    }

    private static double TimePeer(byte[] zeroTerminatedText, Action<Model>? check)
    {
        var peer = new Model();
        using ModelBuilderHelper helper = peer.Helper;
        double seconds = Timing.Seconds(() => Import(Handle(helper), zeroTerminatedText));
        check?.Invoke(peer);
        return seconds;
    }

    /// <summary>
    /// A program reads its file once, into fresh pages, and touching those can cost as much as parsing. So both the managed
    /// heap and the C library's give back what earlier rounds have left.
    /// </summary>
    private static void ReturnFreeMemory()
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        _ = OperatingSystem.IsLinux() ? TrimHeap(0) : 0;
    }

    [DllImport("libc", EntryPoint = "malloc_trim")]
    private static extern int TrimHeap(nuint keep);

    /// <summary>What Model.ImportFromMpsString calls, without the time that it takes to convert a .NET string.</summary>
    [DllImport("google-ortools-native", EntryPoint = "CSharp_GooglefOrToolsfModelBuilder_ModelBuilderHelper_ImportFromMpsString___")]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static extern bool Import(HandleRef helper, byte[] zeroTerminatedText);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "swigCPtr")]
    private static extern ref HandleRef Handle(ModelBuilderHelper helper);

    private static void CheckAgreement(string path, ProgramFile model, Model peer)
    {
        Solvers.LinearProgram<double> program = model.LinearPart;
        bool same = peer.VariablesCount() == program.Matrix.Columns && peer.ConstraintsCount() == program.Matrix.Rows;
        for (int j = 0; same && j < program.Matrix.Columns; j++)
        {
            same = peer.Helper.VarObjectiveCoefficient(j) == program.Costs[j] && peer.Helper.VarLowerBound(j) == program.Lower[j];
        }

        for (int i = 0; same && i < program.Matrix.Rows; i++)
        {
            same = peer.Helper.ConstraintLowerBound(i) == program.RowLower[i] && peer.Helper.ConstraintUpperBound(i) == program.RowUpper[i]
                && peer.Helper.ConstraintCoefficients(i).Where(value => value != 0)
                    .SequenceEqual(program.Matrix.Values[program.Matrix.RowStarts[i]..program.Matrix.RowStarts[i + 1]].ToArray());
        }

        if (!same)
        {
            throw new InvalidOperationException($"The two readers disagree on {path}.");
        }
    }

    private static void Growth(int entries, Report report)
    {
        foreach (FileFormat format in Enum.GetValues<FileFormat>())
        {
            (double small, double smallBytes, _) = Measure(format, entries);
            (double large, double largeBytes, int length) = Measure(format, 10 * entries);
            report.Row(
                format.ToString(),
                ("megabytes", length / 1e6),
                ("mb_per_second", length / 1e6 / large),
                ("time_ratio", large / small),
                ("memory_ratio", largeBytes / smallBytes));
        }
    }

    private static (double Seconds, double Allocated, int Length) Measure(FileFormat format, int entries)
    {
        var bytes = new MemoryStream();
        using (var writer = new StreamWriter(bytes, leaveOpen: true))
        {
            foreach (FormattableString piece in Generate(format, entries / 10))
            {
                writer.Write(piece.ToString(CultureInfo.InvariantCulture));
            }
        }

        (double seconds, long allocated) = (double.PositiveInfinity, 0);
        for (int round = 0; round < 3; round++)
        {
            ReturnFreeMemory();
            bytes.Position = 0;
            allocated = GC.GetAllocatedBytesForCurrentThread();
            seconds = Math.Min(seconds, Timing.Seconds(() => ProblemFile.Read(bytes, format)));
            allocated = GC.GetAllocatedBytesForCurrentThread() - allocated;
        }

        return (seconds, allocated, (int)bytes.Length);
    }

    /// <summary>A file with ten entries in each of so many groups: columns, rows, samples or decisions.</summary>
    private static IEnumerable<FormattableString> Generate(FileFormat format, int groups)
    {
        yield return format switch
        {
            FileFormat.Mps => $"ROWS\n{string.Concat(Enumerable.Range(0, groups + 10).Select(row => $" L r{row}\n"))}COLUMNS\n",
            FileFormat.MatrixMarket => $"%%MatrixMarket matrix coordinate real general\n{groups} 10 {10 * groups}\n",
            FileFormat.Nfg => $"NFG 1 R \"\" {{ \"\" \"\" }} {{ 10 {groups} }}\n",
            FileFormat.Efg => $"EFG 2 R \"\" {{ \"\" \"\" }}\n",
            _ => (FormattableString)$"",
        };
        var random = new Random(1);
        for (int entry = 0; entry < 10 * groups; entry++)
        {
            (int group, int k) = Math.DivRem(entry, 10);
            double value = random.Next(1, 1_000_000) / 1e4;
            yield return format switch
            {
                FileFormat.Mps => $" c{group} r{group + k} {value}\n{(entry + 1 == 10 * groups ? "ENDATA\n" : "")}",
                FileFormat.Csv => $"{value}{(k == 9 ? '\n' : ',')}",
                FileFormat.MatrixMarket => $"{group + 1} {k + 1} {value}\n",
                FileFormat.LibSvm => $"{(k == 0 ? "\n1" : "")} {k + 1}:{value}",
                FileFormat.Nfg => $"{value} {-value}\n",
                _ => (FormattableString)$"{(k == 0 ? Decision(group, last: group + 1 == groups) : "")}t \"\" {entry + 1} \"\" {{ {value} {-value} }}\n",
            };
        }
    }

    private static string Decision(int number, bool last) =>
        $"p \"\" {1 + (number % 2)} {number + 1} \"\" {{{string.Concat(Enumerable.Repeat(" \"a\"", last ? 10 : 11))} }} 0\n";
}
