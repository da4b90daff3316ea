namespace HpcSaddle.Cli;

/// <summary>The rows or the columns of a problem, of which this process has a range. Unless processes split them, that is all.</summary>
internal sealed class Side(Range own, Processes? splitAmong)
{
    public Spread Spread => new(splitAmong, isSplit: true);

    public static Side Rows(ProblemFile file, Processes? processes) =>
        file.Share is { ByColumns: false } share ? new(share.OwnRows, processes) : new(.., null);

    public static Side Columns(ProblemFile file, Processes? processes) =>
        file.Share is { ByColumns: true } share ? new(share.OwnColumns, processes) : new(.., null);

    /// <summary>This process's entries of a whole vector, which may be absent.</summary>
    public ReadOnlySpan<double> Own(double[] whole) => whole.Length == 0 ? default : whole.AsSpan(own);

    /// <summary>A copy of a vector. If it is split, the first process gets the whole and the others nothing.</summary>
    public double[] Whole(ReadOnlySpan<double> part) => splitAmong?.Gather(part) ?? [.. part];

    /// <summary>Gives every process what the owner of an entry of the whole finds at its own index for it.</summary>
    public double At(int entry, Func<int, double> find) =>
        Spread.Sum(splitAmong is null || (entry >= own.Start.Value && entry < own.End.Value) ? find(entry - own.Start.Value) : 0);
}
