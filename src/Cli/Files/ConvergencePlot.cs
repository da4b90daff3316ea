using System.Globalization;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace HpcSaddle.Cli;

/// <summary>Draws errors against iterations as SVG, on a log scale. This is the only user of OxyPlot, so nothing else loads it.</summary>
internal static class ConvergencePlot
{
    // Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
    private static readonly string[] s_colours = ["#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#000000"];
    private static readonly LineStyle[] s_styles = [LineStyle.Solid, LineStyle.Dash, LineStyle.Dot];

    public static void Write(TextWriter writer, string title, string subtitle, IReadOnlyList<Curve> curves, double? tolerance = null)
    {
        double[] levels = [.. curves.SelectMany(curve => curve.Points).Select(point => point.Value).Append(tolerance ?? 1).Where(value => value > 0 && double.IsFinite(value))];
        double floor = Math.Pow(10, Math.Max(-30, Math.Floor(Math.Log10(levels.Min()) - 0.2)));
        double ceiling = Math.Max(10 * floor, Math.Pow(10, Math.Min(30, Math.Ceiling(Math.Log10(levels.Max()) + 0.2))));
        long[] lengths = [.. curves.Where(curve => curve.Points.Count > 0).Select(curve => Math.Max(1, curve.Points[^1].Iterations)).DefaultIfEmpty(1)];

        // On a linear axis, a long run would squeeze the short ones into the margin.
        bool logIterations = lengths.Max() > 20 * lengths.Min();
        var model = new PlotModel { Title = Label(title), Subtitle = Label(subtitle), Background = OxyColors.White, DefaultFont = "sans-serif", Padding = new(16) };
        model.Axes.Add(Gridded(new LogarithmicAxis { Position = AxisPosition.Left, Minimum = floor, Maximum = ceiling, StringFormat = "0e0" }));
        model.Axes.Add(Gridded(logIterations
            ? new LogarithmicAxis { Position = AxisPosition.Bottom, Title = "iterations", StringFormat = "N0" }
            : new LinearAxis { Position = AxisPosition.Bottom, Title = "iterations", StringFormat = "N0", Minimum = 0, Maximum = 1.02 * lengths.Max(), MinimumMajorStep = 1, IntervalLength = 90 }));
        model.Legends.Add(new Legend { LegendPlacement = LegendPlacement.Outside, LegendPosition = LegendPosition.RightTop, LegendLineSpacing = 4 });
        foreach ((int index, Curve curve) in curves.Index())
        {
            var colour = OxyColor.Parse(s_colours[index % s_colours.Length]);
            var series = new LineSeries { Title = Label(curve.Name), Color = colour, LineStyle = s_styles[index / s_colours.Length % s_styles.Length], MarkerFill = colour };
            series.MarkerType = curve.Points.Count < 30 ? MarkerType.Circle : MarkerType.None;

            // The first curve is the one held to the tolerance, and often lies exactly under another.
            series.StrokeThickness = index == 0 && tolerance is not null ? 5 : 2;

            // An exact 0 is drawn on the floor.
            series.Points.AddRange(curve.Points.Where(point => !double.IsNaN(point.Value))
                .Select(point => new DataPoint(Math.Max(point.Iterations, logIterations ? 1 : 0), Math.Clamp(point.Value, floor, ceiling))));
            model.Series.Add(series);
        }

        if (tolerance is { } level)
        {
            model.Annotations.Add(new LineAnnotation
            {
                Type = LineAnnotationType.Horizontal,
                Y = level,
                Text = "tolerance of the relative error",
                TextLinePosition = 0.01,
                TextHorizontalAlignment = HorizontalAlignment.Left,
                Color = OxyColors.Gray,
            });
        }

        model.Culture = CultureInfo.InvariantCulture;

        // Not every viewer knows dominant-baseline, so text is placed without it.
        writer.Write(SvgExporter.ExportToString(model, width: 960, height: 540, isDocument: true, new RoomyText(), useVerticalTextAlignmentWorkaround: true));
    }

    private static Axis Gridded(Axis axis)
    {
        (axis.MajorGridlineStyle, axis.MajorGridlineColor, axis.MinorTickSize) = (LineStyle.Solid, OxyColors.Gainsboro, 0);
        return axis;
    }

    /// <summary>OxyPlot escapes XML, but reads _{ and ^{ as subscripts and superscripts; a zero-width space keeps them text.</summary>
    private static string Label(string text) => PlainText.Short(text, 110).Replace("{", "\u200B{", StringComparison.Ordinal);

    /// <summary>The viewer picks the font, so room is left for a wide one. OxyPlot's own Helvetica metrics clip the legend.</summary>
    private sealed class RoomyText() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(0.62 * fontSize * (text?.Length ?? 0), 1.2 * fontSize);
    }
}

internal sealed record Curve(string Name, IReadOnlyList<(long Iterations, double Value)> Points);
