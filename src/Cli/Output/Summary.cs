namespace HpcSaddle.Cli;

/// <summary>An answer for a person to read: the verdict, its certificate, and the largest entries of each vector.</summary>
internal static class Summary
{
    private const int MostLines = 24, LongestName = 60, LabelWidth = 17;
    private const string WhereTheRestIs = "; --json or --output gives all";

    public static void Write(Answer answer, TextWriter writer)
    {
        writer.WriteLine($"{PlainText.Of(answer.FileName)}: {answer.Description}");
        writer.WriteLine();
        Line("Status", $"{answer.Status} ({Verdict(answer)})");
        if (answer.Result is not { } result)
        {
            return;
        }

        if (answer.Cause is not null)
        {
            Line("Cause", answer.Cause);
        }

        bool game = answer.Kind == ProblemKind.Game;
        if (result.Status is not (SolveStatus.Infeasible or SolveStatus.Unbounded))
        {
            Line(game ? "Value" : "Objective", $"{PlainText.Number(result.Objective, "g10")} ({PlainText.Of(answer.Meaning)})");
            Line(game ? "Gap" : "Duality gap", PlainText.Number(result.Gap, "g3") + (game ? " (no change of strategy gains more than this)" : ""));
        }

        if (result.Status == SolveStatus.Optimal)
        {
            Line("Proved", Proved(answer, result));
        }

        if (answer.Worst is not null)
        {
            Line("Worst", answer.Worst);
        }

        if (answer.Kind == ProblemKind.Program)
        {
            Line("Residuals", $"primal {PlainText.Number(result.PrimalResidual, "g3")}, dual {PlainText.Number(result.DualResidual, "g3")}");
        }

        foreach (Field field in answer.Extras)
        {
            Line(char.ToUpperInvariant(field.Key[0]) + field.Key[1..].Replace('_', ' '), PlainText.Number(field.Number, "g10"));
        }

        string seconds = PlainText.Number(result.Elapsed.TotalSeconds, "0.000");
        string workers = (answer.Processes is { } count ? Invariant($"{count} process{(count == 1 ? "" : "es")} of ") : "")
            + PlainText.Count(answer.Threads, "thread");
        Line("Work", $"{PlainText.Count(result.Iterations, "iteration")} of {answer.Method} in {seconds} s on {workers}");
        if (answer.Conflict.Count > 0)
        {
            writer.WriteLine();
            writer.WriteLine("Proof: these bounds cannot all hold");
            answer.Conflict.Take(MostLines).ToList().ForEach(bound => writer.WriteLine("  " + bound));
            if (answer.Conflict.Count > MostLines)
            {
                writer.WriteLine($"  ... and {PlainText.Number(answer.Conflict.Count - MostLines, "N0")} more; --json gives a weighted sum of rows that proves it");
            }
        }

        foreach (Section section in answer.Sections)
        {
            if (section.Heading is not null && section.Values.Length > 0)
            {
                writer.WriteLine();
                writer.WriteLine(PlainText.Of(section.Heading));
                if (section.Groups is null)
                {
                    WriteEntries(section, game ? "0.000000" : "g7", writer);
                }
                else
                {
                    WriteGroups(section, section.Groups, writer);
                }
            }
        }

        void Line(string label, string text) => writer.WriteLine(label.PadRight(LabelWidth) + text);
    }

    private static string Verdict(Answer answer) => answer.Result switch
    {
        null => "stopped before there was a point",
        { Status: SolveStatus.Optimal } => $"certified to the tolerance {PlainText.Number(answer.Tolerance, "g")}",
        { Status: SolveStatus.Infeasible } => "no point meets the constraints",
        { Status: SolveStatus.Unbounded } => "the objective has no bound",
        { Error: var error } => $"best point so far: error {PlainText.Number(error, "g3")}, tolerance {PlainText.Number(answer.Tolerance, "g")}",
    };

    private static string Proved(Answer answer, SolveResult result)
    {
        (string error, string gap) = (PlainText.Number(result.Error, "g2"), PlainText.Number(result.Gap, "g2"));
        return answer.Kind switch
        {
            ProblemKind.Game => $"the game's value is within {PlainText.Number(result.Gap / 2, "g2")} of this",
            ProblemKind.Learning => $"no weights have an objective more than {gap} lower",
            _ when answer.Test == OptimalityTest.Norms => $"the residuals and the gap are at most {error} of the data's norms; a small row may be further off",
            _ => $"each row holds, and each variable is at its best, to {error} of its own terms",
        };
    }

    /// <summary>A short vector whole, and of a long one the largest nonzeros, in the file's order either way.</summary>
    private static void WriteEntries(Section section, string format, TextWriter writer)
    {
        double[] values = section.Values;
        int[] shown = values.Length <= MostLines / 2 ? [.. Enumerable.Range(0, values.Length)] : Largest(values);
        foreach (int i in shown)
        {
            // The value comes first, because the width of a name on the screen is not known.
            writer.WriteLine($"{PlainText.Number(values[i], format),15}  {PlainText.Short(section.NameOf(i, section.Noun), LongestName)}");
        }

        int hidden = values.Length - shown.Length, zeros = 0;
        foreach (double value in values)
        {
            zeros += value == 0 ? 1 : 0;
        }

        if (hidden > 0)
        {
            writer.WriteLine(hidden == zeros
                ? $"{"0",15}  {(shown.Length == 0 ? "all" : "the other")} {PlainText.Number(hidden, "N0")}"
                : $"{"...",15}  {PlainText.Number(hidden - zeros, "N0")} smaller and {PlainText.Count(zeros, "zero")}{WhereTheRestIs}");
        }
    }

    /// <summary>The places of the largest nonzeros, in increasing order.</summary>
    private static int[] Largest(double[] values)
    {
        List<int> kept = [];
        int smallest = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i] == 0 || (kept.Count == MostLines && !(Math.Abs(values[i]) > Math.Abs(values[smallest]))))
            {
                continue;
            }

            if (kept.Count == MostLines)
            {
                kept.Remove(smallest);
            }

            kept.Add(smallest = i);
            foreach (int k in kept)
            {
                smallest = Math.Abs(values[k]) < Math.Abs(values[smallest]) ? k : smallest;
            }
        }

        return [.. kept];
    }

    private static void WriteGroups(Section section, IReadOnlyList<Group> groups, TextWriter writer)
    {
        foreach (Group group in groups.Take(MostLines))
        {
            IEnumerable<string> actions = Enumerable.Range(group.Start, group.End - group.Start).Where(i => section.Values[i] > 0)
                .Select(i => $"{PlainText.Short(section.NameOf(i), LongestName)} {PlainText.Number(section.Values[i], "0.######")}");
            writer.WriteLine($"  at {PlainText.Short(group.Name, LongestName)}: {string.Join(", ", actions)}");
        }

        if (groups.Count > MostLines)
        {
            writer.WriteLine($"  ... {PlainText.Count(groups.Count - MostLines, "more information set")}{WhereTheRestIs}");
        }
    }
}
