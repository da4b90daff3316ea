namespace HpcSaddle.Formats;

/// <summary>The numbers and the names under one key of an answer, each in the file's order and without their nesting.</summary>
internal sealed class AnswerField(TextInput input)
{
    /// <summary>NaN stands for an entry that is no number.</summary>
    public BlockList<double> Values { get; } = new();

    public NameList Names { get; } = new();

    /// <summary>For the actions of a tree, the information set of each name; otherwise empty.</summary>
    public NameList Groups { get; } = new();

    public void AddValue(double value)
    {
        Limits.CheckEntries(input, Values.Count);
        Values.Add(value);
    }

    public void AddName(ReadOnlySpan<byte> name) => Add(Names, name);

    public void AddGroup(ReadOnlySpan<byte> name) => Add(Groups, name);

    private void Add(NameList list, ReadOnlySpan<byte> name)
    {
        Limits.CheckEntries(input, list.Count);
        if (name.Contains((byte)0) || !list.TryAdd(NameList.Pack(name), name))
        {
            throw input.Error(name.Contains((byte)0) ? "a name holds a NUL" : "the names pass the limit of 2 GiB in all");
        }
    }
}
