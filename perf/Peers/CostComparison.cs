namespace HpcSaddle.Peers;

/// <summary>
/// Fits the seconds of an iteration with m replicated rows and e entries on P processes,
/// <code>
/// entry e / P + row m + latency log2(P) + transfer m 2 (P - 1) / P
/// </code>
/// The last two terms are the usual cost of an all-reduce. The fit is then held against a run that it has not seen.
/// </summary>
internal sealed class CostComparison : Comparison
{
    public override string Name => "cost";

    public override string Usage => "[--millions 20]: fits the cost of an iteration on MPI processes, checks the fit, and forecasts 16 and 256";

    public override void Run(Arguments arguments, Report report)
    {
        // Two processes on the first show the latency. On the second, beside one process on half of it, they show the transfer.
        CoveringProgram tiny = new(20, 200, 10), tall = new(50_000, 1000, 100), large = ProcessesComparison.Program(arguments.Number("millions", 20));
        double tinyAlone = Seconds(tiny, 1, ShareRun.Alone), largeAlone = Seconds(large, 1, ShareRun.Alone);
        double tallAlone = Seconds(tall, 1, ShareRun.Alone), tallHalf = Seconds(tall with { Columns = tall.Columns / 2 }, 1, ShareRun.Alone);
        double row = Math.Max(0, (2 * tallHalf) - tallAlone) / tall.Rows, entry = (largeAlone - (row * large.Rows)) / large.Entries;
        report.Summary("entry_ns", 1e9 * entry);
        report.Summary("row_ns", 1e9 * row);
        report.Summary("one_process_ms", 1e3 * largeAlone);
        foreach (string link in (string[])[ShareRun.SharedMemory, ShareRun.Tcp])
        {
            double latency = Seconds(tiny, 2, link) - (tinyAlone / 2), transfer = (Seconds(tall, 2, link) - tallHalf - latency) / tall.Rows;
            double Milliseconds(int count) => 1e3 * ((entry * large.Entries / count) + (row * large.Rows)
                + (latency * Math.Log2(count)) + (transfer * large.Rows * 2 * (count - 1) / count));
            report.Row(
                link,
                ("latency_us", 1e6 * latency),
                ("transfer_ns", 1e9 * transfer),
                ("measured_2_ms", 1e3 * Seconds(large, 2, link)),
                ("model_2_ms", Milliseconds(2)),
                ("forecast_16_ms", Milliseconds(16)),
                ("forecast_256_ms", Milliseconds(256)));
        }
    }

    private static double Seconds(CoveringProgram program, int count, string link) => ShareRun.Start(program, count, link)("iteration");
}
