using System.Text.Json.Nodes;
using HpcSaddle.Kernels;

namespace HpcSaddle.Peers;

/// <summary>Rows and summary figures, printed as they come, or with <c>--json</c> as one object at the end.</summary>
internal sealed class Report(bool json)
{
    private readonly JsonObject _root = new() { ["vector_bits"] = Simd.VectorBits, ["cases"] = new JsonArray() };
    private string _header = "";

    public static double GeometricMean(IEnumerable<double> values) => Math.Exp(values.Select(value => Math.Log(value)).DefaultIfEmpty(double.NaN).Average());

    public void Row(string name, params (string Column, object Value)[] cells)
    {
        var row = new JsonObject { ["name"] = name };
        foreach ((string column, object value) in cells)
        {
            row[column] = Node(value);
        }

        _root["cases"]!.AsArray().Add(row);
        string header = $"{"",-28}{string.Concat(cells.Select(cell => $" {cell.Column,15}"))}";
        if (header != _header)
        {
            Print(_header = header);
        }

        Print($"{name,-28}{string.Concat(cells.Select(cell => $" {Show(cell.Value).PadLeft(Math.Max(15, cell.Column.Length))}"))}");
    }

    public void Summary(string name, object value)
    {
        _root[name] = Node(value);
        Print($"{name}: {Show(value)}");
    }

    public void Finish()
    {
        if (json)
        {
            Console.WriteLine(_root.ToJsonString());
        }
    }

    private static string Show(object value) => value is double number ? $"{number:G4}" : $"{value}";

    private static JsonNode? Node(object value) => value switch
    {
        double number => double.IsFinite(number) ? number : null,
        int count => count,
        long count => count,
        bool flag => flag,
        _ => value.ToString(),
    };

    private void Print(string line) => (json ? Console.Error : Console.Out).WriteLine(line);
}
