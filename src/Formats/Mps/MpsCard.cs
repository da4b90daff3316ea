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
    public static bool TryFixed(ReadOnlySpan<byte> line, out MpsCard card)
    {
        card = default;
        if (!(Blank(line, 0) && Blank(line, 3) && Blank(line, 12) && Blank(line, 13) && Blank(line, 22) && Blank(line, 23)
            && Blank(line, 36) && Blank(line, 37) && Blank(line, 38) && Blank(line, 47) && Blank(line, 48) && Blank(line, 61))
            || line.Contains((byte)'\t'))
        {
            return false;
        }

        card.Type = Field(line, 1, 3);
        card.Owner = Field(line, 4, 12);
        card.Name = Field(line, 14, 22);
        card.Value = Field(line, 24, 36);
        card.SecondName = Field(line, 39, 47);
        card.SecondValue = Field(line, 49, 61);

        // Columns 73 to 80 number the cards of a deck.
        card.Surplus = Field(line, 61, line.Length <= 80 ? 72 : line.Length);
        return true;
    }

    /// <summary>Fills the fields from left to right with the line's words, skipping those that the line does not have.</summary>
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
    public static bool Ends(ReadOnlySpan<byte> field, int laterBytes = 0) => field.IsEmpty ? laterBytes == 0 : field[0] == '$';

    /// <summary>Whether the line ends after its first name and value.</summary>
    public readonly bool EndsAfterValue => Ends(SecondName, SecondValue.Length + Surplus.Length);

    private static bool Blank(ReadOnlySpan<byte> line, int index) => index >= line.Length || line[index] == ' ';

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<byte> Field(ReadOnlySpan<byte> line, int start, int end) =>
        start >= line.Length ? default : Words.Trim(line[start..Math.Min(end, line.Length)]);
}
