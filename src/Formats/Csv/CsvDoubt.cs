namespace HpcSaddle.Formats;

/// <summary>Whether a row or column of numbers may really be names.</summary>
internal enum CsvDoubt
{
    None,

    /// <summary>Honest games look like this too, so it is read as payoffs with a warning.</summary>
    Possible,

    /// <summary>The user must say.</summary>
    Likely,
}
