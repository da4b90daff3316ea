using System.Globalization;
using System.Text.Json;

namespace HpcSaddle.Papers;

/// <summary>A report as aligned tables, or its rows as JSON.</summary>
internal static class ReportFormat
{
    private static readonly JsonSerializerOptions s_indented = new() { WriteIndented = true };

    public static string Json(Report report) => JsonSerializer.Serialize(
        report.Rows.Select(row => new
        {
            @case = row.Case,
            method = row.Method,
            status = Word(row.Result.Status),
            value = double.IsFinite(row.Value) ? row.Value : (double?)null,
            iterations = row.Result.Iterations,
            seconds = row.Result.Elapsed.TotalSeconds,
        }),
        s_indented);

    public static string Text(string title, Report report)
    {
        var solves = new Table(
            $"{title}{Environment.NewLine}Seconds cover set-up and iterations, after a short run that compiles the method.",
            ["case", "method", "status", "value", "error", "iterations", "gradients", "products", "seconds"],
            [
                .. report.Rows.Select(row => new object?[]
                {
                    row.Case, row.Method, row.Result.Status, row.Value.ToString("G11", CultureInfo.InvariantCulture), row.Result.Error,
                    row.Result.Iterations, row.Result.GradientCalls, row.Result.OperatorProducts, row.Result.Elapsed.TotalSeconds,
                }),
            ]);
        return string.Join(Environment.NewLine + Environment.NewLine, report.Tables.Prepend(solves).Select(Aligned));
    }

    private static string Aligned(Table table)
    {
        string[][] lines = [table.Header, .. table.Lines.Select(line => line.Select(Cell).ToArray())];
        int[] widths = [.. table.Header.Select((_, column) => lines.Max(line => line[column].Length))];
        return string.Join(
            Environment.NewLine,
            [table.Title, .. lines.Select(line => string.Join("  ", line.Select((cell, column) => cell.PadLeft(widths[column]))))]);
    }

    private static string Cell(object? value) => value switch
    {
        null => "-",
        double number => number.ToString("g4", CultureInfo.InvariantCulture),
        SolveStatus status => Word(status),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    private static string Word(SolveStatus status) => JsonNamingPolicy.SnakeCaseLower.ConvertName(status.ToString());
}
