namespace HpcSaddle.Formats;

/// <summary>The six fields of a data line, found by column position or by blanks. A field that is absent is empty.</summary>
internal ref struct MpsCard
{
    /// <summary>The type of a row or a bound.</summary>
    public ReadOnlySpan<byte> Type;

    /// <summary>The row being declared, the column being filled, or the name of a set.</summary>
    public ReadOnlySpan<byte> Owner;

    public ReadOnlySpan<byte> Name, Value, SecondName, SecondValue;

    /// <summary>Whatever follows the last field.</summary>
    public ReadOnlySpan<byte> Surplus;

    /// <summary>Cuts at columns 2, 5, 15, 25, 40 and 50, if the line is blank between the fields and has no tab.</summary>
    [MethodImpl(Compile.Hot)]
    public static bool TryFixed(ReadOnlySpan<byte> line, out MpsCard card)
    {
        const ulong Gaps = 1 | (1 << 3) | (3 << 12) | (3 << 22) | (7UL << 36) | (3UL << 47) | (1UL << 61);
        ulong filled = Words.FilledColumns(line);
        if ((filled & Gaps) != 0 || line.Contains((byte)'\t'))
        {
            card = default;
            return false;
        }

        card.Type = Field(line, filled, 1, 3);
        card.Owner = Field(line, filled, 4, 12);
        card.Name = Field(line, filled, 14, 22);
        card.Value = Field(line, filled, 24, 36);
        card.SecondName = Field(line, filled, 39, 47);
        card.SecondValue = Field(line, filled, 49, 61);

        // Columns 73 to 80 number the cards of a deck.
        card.Surplus = line.Length <= 62 ? default : Words.Trim(line[62..(line.Length is > 72 and <= 80 ? 72 : line.Length)]);
        return true;
    }

    /// <summary>Fills the fields from left to right with the line's words, skipping those that the line does not have.</summary>
    [MethodImpl(Compile.Hot)]
    public static MpsCard Free(ReadOnlySpan<byte> line, bool hasType, bool hasOwner) => new()
    {
        Type = hasType ? Words.Next(ref line) : default,
        Owner = hasOwner ? Words.Next(ref line) : default,
        Name = Words.Next(ref line),
        Value = Words.Next(ref line),
        SecondName = Words.Next(ref line),
        SecondValue = Words.Next(ref line),
        Surplus = Words.Next(ref line),
    };

    /// <summary>Whether nothing but a comment follows, given the first field that should be empty and the fields after it.</summary>
    [MethodImpl(Compile.Inline)]
    public static bool Ends(ReadOnlySpan<byte> field, int laterBytes = 0) => field.IsEmpty ? laterBytes == 0 : field[0] == '$';

    /// <summary>Whether the line ends after its first name and value.</summary>
    public readonly bool EndsAfterValue => Ends(SecondName, SecondValue.Length + Surplus.Length);

    [MethodImpl(Compile.Inline)]
    private static ReadOnlySpan<byte> Field(ReadOnlySpan<byte> line, ulong filled, int start, int end)
    {
        filled &= (1UL << end) - (1UL << start);
        return filled == 0 ? default : line[BitOperations.TrailingZeroCount(filled)..(64 - BitOperations.LeadingZeroCount(filled))];
    }
}
