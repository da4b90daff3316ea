using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace HpcSaddle.RobustLearning;

internal static class Picture
{
    /// <summary>The samples, and each fit's line between the labels, as SVG.</summary>
    public static string Draw(Sample[] samples, IEnumerable<(string Name, double[] Weights)> fits)
    {
        var plot = new PlotModel { Title = "The ordinary fit gives up the small group", Background = OxyColors.White, DefaultFont = "sans-serif" };
        plot.Axes.Add(new LinearAxis { Position = AxisPosition.Bottom, Title = "x", Minimum = -3.5, Maximum = 3.5 });
        plot.Axes.Add(new LinearAxis { Position = AxisPosition.Left, Title = "y", Minimum = -2.5, Maximum = 2.5 });
        plot.Legends.Add(new Legend { LegendPlacement = LegendPlacement.Outside, LegendPosition = LegendPosition.RightTop, LegendLineSpacing = 4 });
        foreach (var alike in samples.GroupBy(sample => (sample.Group, sample.Label)))
        {
            bool isSmall = alike.Key.Group == 1;
            var series = new ScatterSeries
            {
                Title = $"label {alike.Key.Label}, {(isSmall ? "small" : "large")} group",
                MarkerType = isSmall ? MarkerType.Triangle : MarkerType.Circle,
                MarkerSize = isSmall ? 6 : 2,
                MarkerFill = OxyColor.Parse(alike.Key.Label > 0 ? "#0072B2" : "#E69F00"),
            };
            series.Points.AddRange(alike.Select(sample => new ScatterPoint(sample.X, sample.Y)));
            plot.Series.Add(series);
        }

        foreach ((int index, (string name, double[] w)) in fits.Index())
        {
            var line = new LineSeries { Title = name, Color = OxyColors.Black, LineStyle = index == 0 ? LineStyle.Dash : LineStyle.Solid };
            line.Points.AddRange(((double[])[-2.5, 2.5]).Select(y => new DataPoint(-((w[1] * y) + w[2]) / w[0], y)));
            plot.Series.Add(line);
        }

        return SvgExporter.ExportToString(plot, 820, 500, isDocument: true);
    }
}
