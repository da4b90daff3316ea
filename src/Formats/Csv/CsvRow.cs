namespace HpcSaddle.Formats;

/// <summary>A row from its first filled cell to its last.</summary>
/// <param name="Line">Where it starts in the file.</param>
/// <param name="First">The column of its first filled cell.</param>
/// <param name="End">One past the column of its last filled cell.</param>
/// <param name="Start">The index of its first filled cell in <see cref="CsvNumbers"/>.</param>
/// <param name="Texts">The cells from <paramref name="First"/> on that are kept as text.</param>
internal sealed record CsvRow(long Line, int First, int End, int Start, byte[][] Texts)
{
    /// <summary>Whether the first cell has a unit, or quotes that it does not need.</summary>
    public bool FirstDressed { get; init; }

    /// <summary>The same for the other cells; null if they differ.</summary>
    public bool? RestDressed { get; init; }

    /// <summary>Empty for a cell that is empty or was not kept.</summary>
    public ReadOnlySpan<byte> Text(int column) => (uint)(column - First) < (uint)Texts.Length ? Texts[column - First] : default;
}
