namespace HpcSaddle.Formats;

/// <summary>Reads and writes Matrix Market files: coordinate or array; real, integer or pattern; general, symmetric or skew.</summary>
public static class MatrixMarket
{
    /// <summary>Reads a plain or gzipped file. Symmetry is expanded, explicit zeros are kept and duplicates are summed.</summary>
    /// <exception cref="InputFormatException">The content is malformed, cut short or complex.</exception>
    public static CsrMatrix<double> Read(string path)
    {
        using var input = new TextInput(path, null);
        return new MatrixMarketParser(input).Read();
    }

    /// <summary>Reads a stream to its end as <see cref="Read(string)"/> reads a file, and leaves it open.</summary>
    /// <exception cref="InputFormatException">The content is malformed, cut short or complex.</exception>
    public static CsrMatrix<double> Read(Stream stream)
    {
        using var input = new TextInput(stream, null);
        return new MatrixMarketParser(input).Read();
    }
}
