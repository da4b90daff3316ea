namespace HpcSaddle.Modeling;

/// <summary>Turns the multipliers of a lowered model into the duals and the names of the user's constraints.</summary>
internal sealed class DualBook
{
    private readonly Statement _statement;
    private readonly LoweredModel _lowered;
    private readonly Dictionary<Relation, int> _places = [];
    private readonly Dictionary<string, Relation> _named;
    private readonly int[] _starts;
    private readonly double[] _duals;
    private readonly MultiplierSink _enter;
    private double _sense;

    public DualBook(Statement statement, LoweredModel lowered)
    {
        (_statement, _lowered) = (statement, lowered);
        _named = statement.Names.ToDictionary(pair => pair.Value, pair => statement.Relations[pair.Key]);
        _starts = new int[statement.Relations.Length];
        int length = 0;
        foreach ((int k, Relation relation) in statement.Relations.Index())
        {
            // A constraint that was required twice has one dual.
            _starts[k] = _places.GetValueOrDefault(relation, length);
            length += _places.TryAdd(relation, length) ? relation.Left.Length : 0;
        }

        _duals = new double[length];
        _enter = Enter;
    }

    public bool IsCurrent { get; set; }

    public Relation Find(string name) =>
        _named.GetValueOrDefault(name) ?? throw new ModelException($"The model has no constraint named {name}.");

    public ReadOnlySpan<double> DualOf(Relation constraint)
    {
        ArgumentNullException.ThrowIfNull(constraint);
        if (!_places.TryGetValue(constraint, out int start))
        {
            throw new ModelException($"{constraint} was not required when the solver was created. Use the constraint that Require returned.");
        }

        if (!IsCurrent)
        {
            Array.Clear(_duals);
            _sense = 1;
            _lowered.ReportMultipliers(Roles.Minimizer, _enter);
            _sense = -1;
            _lowered.ReportMultipliers(Roles.Maximizer, _enter);
            IsCurrent = true;
        }

        return _duals.AsSpan(start, constraint.Left.Length);
    }

    /// <summary>The names of the constraints, or of their entries, in the rows that something reports.</summary>
    public string[] Names(Action<MultiplierSink> report)
    {
        SortedSet<(int Relation, int Entry)> found = [];
        report((in restriction, row, multiplier) =>
        {
            (int relation, double price, _) = restriction.Origin;
            if (multiplier != 0 && relation >= 0)
            {
                (int first, int count) = Entries(restriction, row);
                found.UnionWith(price == 0 ? [(relation, -1)] : Enumerable.Range(first, count).Select(entry => (relation, entry)));
            }
        });
        return [.. found.GroupBy(pair => pair.Relation, pair => pair.Entry).SelectMany(entries => Name(entries.Key, [.. entries.Where(entry => entry >= 0)]))];
    }

    private IEnumerable<string> Name(int relation, int[] entries)
    {
        Shape shape = _statement.Relations[relation].Left.Shape;
        string name = _statement.NameOf(relation);
        return entries.Length == 0 || entries.Length == shape.Length
            ? [name]
            : entries.Select(entry => (_statement.Names.ContainsKey(relation) ? name : $"({name})") + shape.Subscript(entry));
    }

    /// <summary>The entries of the user's constraint that a row serves. An entry may have several rows, or a row several entries.</summary>
    private (int First, int Count) Entries(in Restriction restriction, int row)
    {
        int rows = restriction.Lesser.Length / restriction.Group, entries = _statement.Relations[restriction.Origin.Relation].Left.Length;
        return ((int)((long)row * entries / rows), Math.Max(entries / rows, 1));
    }

    private void Enter(in Restriction restriction, int row, double multiplier)
    {
        (int relation, double price, Expression? factor) = restriction.Origin;
        if (price != 0)
        {
            (int first, int count) = Entries(restriction, row);
            foreach (ref double dual in _duals.AsSpan(_starts[relation] + first, count))
            {
                dual += _sense * price * multiplier * (factor is null ? 1 : _lowered.Recipe.ValuesOf(factor)[0]);
            }
        }
    }
}
