using System.IO.Compression;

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

    /// <summary>Writes a CSR or dense matrix, whole or not at all, and gzipped if the name ends in .gz. No value is rounded.</summary>
    /// <exception cref="ArgumentException">The form that <paramref name="options"/> ask for cannot hold the matrix.</exception>
    public static void Write<T>(string path, StoredMatrix<T> matrix, MatrixMarketOptions? options = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var writer = new MatrixMarketWriter<T>(matrix, options);
        WholeFile.Write(path, file =>
        {
            using Stream target = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? new GZipStream(file, CompressionMode.Compress) : file;
            writer.WriteTo(target);
        });
    }

    /// <summary>Writes a CSR or dense matrix as plain text, and leaves the stream open. No value is rounded.</summary>
    /// <exception cref="ArgumentException">The form that <paramref name="options"/> ask for cannot hold the matrix.</exception>
    public static void Write<T>(Stream stream, StoredMatrix<T> matrix, MatrixMarketOptions? options = null)
        where T : unmanaged, IFloatingPointIeee754<T> => new MatrixMarketWriter<T>(matrix, options).WriteTo(stream);
}
