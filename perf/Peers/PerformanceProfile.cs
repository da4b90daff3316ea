using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace HpcSaddle.Peers;

/// <summary>The plot of Dolan and Moré: for each solver, the share of problems solved within a factor of the fastest.</summary>
internal static class PerformanceProfile
{
    private const double WidestFactor = 1000;

    /// <summary>Each problem has a time for each solver, infinite where it failed.</summary>
    public static void Write(string path, string[] solvers, double[][] seconds)
    {
        var plot = new PlotModel { Background = OxyColors.White, DefaultFont = "sans-serif" };
        plot.DefaultColors = [.. ((string[])["#0072B2", "#D55E00", "#009E73", "#CC79A7"]).Select(OxyColor.Parse)];
        plot.Legends.Add(new Legend { LegendPosition = LegendPosition.BottomRight, LegendMargin = 24, LegendLineSpacing = 6 });
        plot.Axes.Add(new LogarithmicAxis { Position = AxisPosition.Bottom, Minimum = 1, Maximum = WidestFactor, AxisTitleDistance = 12, Title = "Time, as a multiple of the fastest solver's" });
        plot.Axes.Add(new LinearAxis { Minimum = 0, Maximum = 101, MajorGridlineStyle = LineStyle.Dot, AxisTitleDistance = 12, Title = $"Percent of {seconds.Length} problems solved" });
        for (int solver = 0; solver < solvers.Length; solver++)
        {
            double[] factors = [.. seconds.Select(times => times[solver] / times.Min()).Where(factor => factor <= WidestFactor).Order()];

            // The exporter's own rounding cuts the last letters off the widest name, so those are blanks.
            var series = new StairStepSeries { Title = solvers[solver] + "    " };
            series.Points.AddRange(factors.Select((factor, k) => new DataPoint(factor, 100.0 * (k + 1) / seconds.Length)));
            series.Points.Add(new(WidestFactor, 100.0 * factors.Length / seconds.Length));
            plot.Series.Add(series);
        }

        // Not every viewer honours SVG's baseline attribute.
        File.WriteAllText(path, new SvgExporter { Width = 640, Height = 380, IsDocument = false, UseVerticalTextAlignmentWorkaround = true }.ExportToString(plot));
    }
}
