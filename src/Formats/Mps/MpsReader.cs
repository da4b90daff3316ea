namespace HpcSaddle.Formats;

/// <summary>Reads MPS and QPS, fixed or free, plain or gzipped.</summary>
public static class MpsReader
{
    /// <summary>Reads a file.</summary>
    /// <exception cref="InputFormatException">The content is malformed, cut short, or more than an LP or a QP.</exception>
    public static ProgramFile Read(string path, ReadOptions? options = null)
    {
        using var input = new TextInput(path, options);
        return new MpsParser(input).Read();
    }

    /// <summary>Reads a stream to its end, and leaves it open.</summary>
    /// <exception cref="InputFormatException">The content is malformed, cut short, or more than an LP or a QP.</exception>
    public static ProgramFile Read(Stream stream, ReadOptions? options = null)
    {
        using var input = new TextInput(stream, options);
        return new MpsParser(input).Read();
    }
}
