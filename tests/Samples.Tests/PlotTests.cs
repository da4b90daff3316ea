using System.Xml.Linq;

namespace HpcSaddle.Samples.Tests;

public class PlotTests
{
    [SkippableFact]
    public void DrawsACurveForEachMethod()
    {
        string instance = SharedData.PathOf("papers/bilinear_balanced.json"), path = Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid():N}.svg");
        Assert.Equal(0, Host.Run(["bilinear", "--plot", path, instance], TextWriter.Null, TextWriter.Null));
        HashSet<string> texts = [.. XDocument.Load(path).Descendants().Select(node => node.Value)];
        File.Delete(path);
        Assert.Superset(new HashSet<string> { "apfb", "dippa", "iterations" }, texts);
    }

    [Fact]
    public void RefusesAPlotWithNoFile() => Assert.Equal(2, Host.Run(["bilinear", "--plot"], TextWriter.Null, TextWriter.Null));
}
