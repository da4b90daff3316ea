using static HpcSaddle.Formats.TextInput;

namespace HpcSaddle.Formats;

/// <summary>The entries of Q, from QUADOBJ (one triangle) or QMATRIX (both). Mixing the two up would halve or double terms.</summary>
internal sealed class MpsHessian(TextInput input, NameTable columns)
{
    private readonly Dictionary<(int Row, int Column), (double Value, long Line)> _entries = [];

    public void Add(int row, int column, double value, bool mirror)
    {
        if (!_entries.TryAdd((row, column), (value, input.Line)) || (mirror && row != column && !_entries.TryAdd((column, row), (value, input.Line))))
        {
            throw input.Error($"{Describe(row, column)} is given twice{(mirror && row != column ? "; QUADOBJ lists one triangle, QMATRIX both" : "")}");
        }
    }

    public CsrMatrix<double>? ToMatrix()
    {
        var triplets = new Triplets(input);
        foreach (((int row, int column), (double value, long line)) in _entries)
        {
            double opposite = _entries.GetValueOrDefault((column, row)).Value;
            if (Math.Abs(value - opposite) > 1e-10 * Math.Abs(value))
            {
                throw input.Error(line, $"{Describe(row, column)} differs from its mirror image; QMATRIX lists both triangles, QUADOBJ one");
            }

            if (value != 0)
            {
                triplets.Add(row, column, (value + opposite) / 2);
            }
        }

        return triplets.Count == 0 ? null : triplets.ToMatrix(columns.Count, columns.Count);
    }

    private string Describe(int row, int column) => $"the quadratic term of {Show(columns.Names[row])} and {Show(columns.Names[column])}";
}
