namespace HpcSaddle.Formats;

/// <summary>The samples of a LIBSVM file.</summary>
public sealed class LibSvmData : ProblemFile
{
    private readonly double[] _labels;

    internal LibSvmData(TextInput input, CsrMatrix<double> features, double[] labels)
        : base(input) => (Features, _labels) = (features, labels);

    /// <summary>A row per sample, and a column per feature up to the largest index.</summary>
    public CsrMatrix<double> Features { get; }

    /// <summary>Each sample's class or target, as the file gives it.</summary>
    public ReadOnlySpan<double> Labels => _labels;
}
