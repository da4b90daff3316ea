namespace HpcSaddle.Formats;

/// <summary>
/// Lets a reader keep part of a matrix. The reader still parses and checks the whole file, so every process that shares one
/// gets the same errors and warnings.
/// </summary>
internal abstract class Sieve
{
    /// <summary>The entries of the whole file.</summary>
    public long Entries { get; protected set; }

    /// <summary>Asked once for each entry.</summary>
    public abstract bool Keeps(int row, int column);

    /// <summary>The row that becomes the first.</summary>
    public virtual int FirstRow => 0;

    /// <summary>The rows and columns to keep, once the file has shown how many there are.</summary>
    public abstract (Range Rows, Range Columns) Part(int rows, int columns);
}
