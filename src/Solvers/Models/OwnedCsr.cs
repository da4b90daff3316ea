namespace HpcSaddle.Solvers;

/// <summary>
/// A solver's own values for a sparse matrix, whose pattern it shares with the user's: in working precision for the method,
/// and in double for the certificate. In double the two are one.
/// </summary>
internal sealed class OwnedCsr<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private OwnedCsr(CsrMatrix<T> working, CsrMatrix<double> exact) => (Working, Exact) = (working, exact);

    public CsrMatrix<T> Working { get; }

    public CsrMatrix<double> Exact { get; }

    public static OwnedCsr<T> Of<TGiven>(CsrMatrix<TGiven> source, CancellationToken cancellation)
        where TGiven : unmanaged, IFloatingPointIeee754<TGiven>
    {
        CsrMatrix<T> working = source.Copy<T>(cancellation);
        return new(working, working as CsrMatrix<double> ?? source.Copy<double>(cancellation));
    }

    /// <summary>Takes values that are known to be valid.</summary>
    public void Assign<TGiven>(ReadOnlySpan<TGiven> values)
        where TGiven : unmanaged, IFloatingPointIeee754<TGiven>
    {
        Elementwise.Convert(values, Working.WritableValues);
        if (!ReferenceEquals(Working, Exact))
        {
            Elementwise.Convert(values, Exact.WritableValues);
        }
    }
}
