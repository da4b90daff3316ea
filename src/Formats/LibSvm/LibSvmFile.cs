namespace HpcSaddle.Formats;

/// <summary>The samples of a LIBSVM file.</summary>
public sealed class LibSvmFile : ProblemFile
{
    private readonly double[] _labels;

    internal LibSvmFile(TextInput input, CsrMatrix<double> features, double[] labels, int firstIndex)
        : base(input) => (Features, _labels, FirstIndex) = (features, labels, firstIndex);

    /// <summary>A row per sample, and a column per feature up to the largest index.</summary>
    public CsrMatrix<double> Features { get; }

    /// <summary>The file's index for column 0 of <see cref="Features"/>: 1, or 0 if the file uses that index or says that it is zero-based.</summary>
    public int FirstIndex { get; }

    /// <summary>Each sample's class or target, as the file gives it.</summary>
    public ReadOnlySpan<double> Labels => _labels;
}
