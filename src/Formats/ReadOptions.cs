using System.Text;

namespace HpcSaddle.Formats;

/// <summary>Settles what a file leaves open. A setting left null is detected. All but <see cref="Encoding"/> apply to CSV only.</summary>
public sealed record ReadOptions
{
    /// <summary>The encoding of a file without a byte-order mark (<c>--encoding</c>).</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>Whether the table's first row holds the names of the columns (<c>--header yes|no</c>).</summary>
    public bool? HasColumnNames { get; init; }

    /// <summary>Whether the table's first column holds the names of the rows (<c>--labels yes|no</c>).</summary>
    public bool? HasRowNames { get; init; }

    /// <summary>What separates cells: a comma, semicolon, tab, vertical bar or space (<c>--delimiter</c>).</summary>
    public char? Delimiter
    {
        get;
        init => field = value is null or ',' or ';' or '\t' or '|' or ' '
            ? value
            : throw new ArgumentException("Delimiter must be a comma, semicolon, tab, vertical bar or space.", nameof(Delimiter));
    }

    /// <summary>The decimal mark, a point or a comma; the other one may group thousands (<c>--decimal</c>).</summary>
    public char? DecimalMark
    {
        get;
        init => field = value is null or '.' or ','
            ? value
            : throw new ArgumentException("DecimalMark must be a point or a comma.", nameof(DecimalMark));
    }

    /// <summary>Reads an empty or missing cell as 0, where it would be an error (<c>--missing zero</c>).</summary>
    public bool MissingAsZero { get; init; }
}
