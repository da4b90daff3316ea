namespace HpcSaddle.Formats;

/// <summary>What the readers refuse, so that memory stays in proportion to the text that was really read.</summary>
internal static class Limits
{
    public const int LineBytes = 128 << 20;
    public const int NameBytes = 1 << 16;
    public const int Entries = 1_000_000_000;
    public const int Dimension = 200_000_000;
    public const int CsvColumns = 1_000_000, CsvRows = 1_000_000;
    public const int Actions = 1_000_000;
    public const int TreeDepth = 1_000_000;

    // Real problems shrink to a twentieth at best, and the format's own limit is a thousandth.
    public const int FreeGzipBytes = 16 << 20, GzipRatio = 100;

    private const int FreeDimension = 4_000_000;
    private const int DimensionPerEntry = 10;

    /// <summary>Refuses a dimension that the file only claims: storage is needed for every row and column, even an empty one.</summary>
    public static void CheckDimension(TextInput input, long line, long dimension, long entries, string what)
    {
        long most = Math.Min(Dimension, FreeDimension + (DimensionPerEntry * entries));
        if (dimension > most)
        {
            throw input.Error(line, $"{dimension} {what} pass the limit of {most} for a file with {entries} entries");
        }
    }

    /// <summary>Call before adding one more to <paramref name="count"/> entries.</summary>
    [MethodImpl(Compile.Inline)]
    public static void CheckEntries(TextInput input, int count)
    {
        if (count >= Entries)
        {
            throw TooManyEntries(input);
        }
    }

    private static InputFormatException TooManyEntries(TextInput input) => input.Error($"the file passes the limit of {Entries} entries");
}
