namespace HpcSaddle.Solvers;

/// <summary>
/// A solver's own values for a sparse matrix, whose pattern it shares with the user's: in working precision for the method,
/// and in double for the certificate. In double the two are one.
/// </summary>
internal sealed class OwnedCsr<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public OwnedCsr(CsrMatrix<T> source, CancellationToken cancellation)
    {
        Working = source.Copy<T>(cancellation);
        Exact = Working as CsrMatrix<double> ?? source.Copy<double>(cancellation);
    }

    public CsrMatrix<T> Working { get; }

    public CsrMatrix<double> Exact { get; }

    /// <summary>Takes values that are known to be valid, times 1 or -1.</summary>
    public void Assign(ReadOnlySpan<T> values, int sign = 1)
    {
        Elementwise.Scale(T.CreateTruncating(sign), values, Working.WritableValues);
        if (!ReferenceEquals(Working, Exact))
        {
            Elementwise.Convert(Working.Values, Exact.WritableValues);
        }
    }
}
