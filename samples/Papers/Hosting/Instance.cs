using System.Text.Json;

namespace HpcSaddle.Papers;

/// <summary>A JSON object that holds a problem's data. A missing or misshapen field throws <see cref="InvalidDataException"/>.</summary>
internal sealed class Instance
{
    private readonly JsonElement _fields;

    private Instance(JsonElement fields) =>
        _fields = fields.ValueKind == JsonValueKind.Object ? fields : throw new InvalidDataException("An instance must be a JSON object.");

    public static Instance Load(string path) => new(JsonElement.Parse(File.ReadAllText(path)));

    /// <summary>An instance with the properties of an anonymous object, so that generated data is read as a file's is.</summary>
    public static Instance From(object fields) => new(JsonSerializer.SerializeToElement(fields));

    public bool Has(string name) => _fields.TryGetProperty(name, out _);

    /// <summary>A string, or a number as it is written.</summary>
    public string Text(string name) => Field(name).ToString();

    public double Number(string name) => AsNumber(Field(name), name);

    /// <summary>A size or an index: a whole number that is not negative.</summary>
    public int Count(string name) => AsCount(Field(name), name);

    public double[] Vector(string name, int? length = null) => [.. Entries(Field(name), name, length).Select(entry => AsNumber(entry, name))];

    public int[] Counts(string name, int? length = null) => [.. Entries(Field(name), name, length).Select(entry => AsCount(entry, name))];

    public Instance Child(string name) => AsChild(Field(name), name);

    public Instance[] Children(string name) => [.. Entries(Field(name), name, null).Select(entry => AsChild(entry, name))];

    /// <summary>A matrix that is written as a list of rows.</summary>
    public DenseMatrix<double> Dense(string name, int? rows = null, int? columns = null)
    {
        JsonElement[] lines = Entries(Field(name), name, rows);
        int width = columns ?? (lines.Length == 0 ? 0 : Entries(lines[0], name, null).Length);
        return new(lines.Length, width, [.. lines.SelectMany(line => Entries(line, name, width)).Select(entry => AsNumber(entry, name))]);
    }

    /// <summary>A matrix that is written as {rows, cols, i, j, v}.</summary>
    public CsrMatrix<double> Sparse(string name, int rows, int columns)
    {
        Instance triplets = Child(name);
        return (triplets.Count("rows"), triplets.Count("cols")) == (rows, columns)
            ? CsrMatrix.FromTriplets<double>(rows, columns, triplets.Counts("i"), triplets.Counts("j"), triplets.Vector("v"))
            : throw Bad(name, $"must have {rows} rows and {columns} columns");
    }

    /// <summary>The error for a field whose value the experiment cannot use.</summary>
    public static InvalidDataException Bad(string name, string cause) => new($"The field '{name}' {cause}.");

    public static void Require(bool condition, string name, string cause)
    {
        if (!condition)
        {
            throw Bad(name, cause);
        }
    }

    private static JsonElement[] Entries(JsonElement list, string name, int? length) =>
        list.ValueKind != JsonValueKind.Array ? throw Bad(name, "lacks a list where one is needed")
        : length is not null && list.GetArrayLength() != length ? throw Bad(name, $"has {list.GetArrayLength()} entries where {length} are needed")
        : [.. list.EnumerateArray()];

    private static double AsNumber(JsonElement value, string name) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double number) && double.IsFinite(number)
            ? number
            : throw Bad(name, "lacks a finite number where one is needed");

    private static int AsCount(JsonElement value, string name) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetInt32(out int count) && count >= 0
            ? count
            : throw Bad(name, "lacks a nonnegative whole number where one is needed");

    private static Instance AsChild(JsonElement value, string name) =>
        value.ValueKind == JsonValueKind.Object ? new(value) : throw Bad(name, "lacks an object where one is needed");

    private JsonElement Field(string name) => _fields.TryGetProperty(name, out JsonElement value) ? value : throw Bad(name, "is missing");
}
