using System.Runtime.InteropServices;
using HpcSaddle.Sparse;

namespace HpcSaddle.Peers;

/// <summary>A product in a native library that keeps the matrix and both vectors in its own form, so that no copy is timed.</summary>
internal sealed unsafe class PreparedProduct : IDisposable
{
    private readonly nint _library, _product;
    private readonly delegate* unmanaged<nint, void> _multiply;

    /// <summary>Prepares the product of x with the stored matrix, or with its transpose.</summary>
    public PreparedProduct(nint library, CsrMatrix<double> stored, bool transposed, double[] x)
    {
        _library = library;
        _multiply = (delegate* unmanaged<nint, void>)Export("multiply");
        var prepare = (delegate* unmanaged<int, int, int, int*, int*, double*, double*, nint>)Export("prepare");
        fixed (int* starts = stored.RowStarts, indices = stored.ColumnIndices)
        fixed (double* values = stored.Values, input = x)
        {
            _product = prepare(transposed ? 1 : 0, stored.Rows, stored.Columns, starts, indices, values, input);
        }

        if (_product == 0)
        {
            throw new InvalidOperationException($"A peer refused a matrix of {stored.Rows} x {stored.Columns}.");
        }
    }

    public void Multiply() => _multiply(_product);

    /// <summary>Multiplies, and copies the result out.</summary>
    public void MultiplyInto(double[] y)
    {
        Multiply();
        fixed (double* output = y)
        {
            ((delegate* unmanaged<nint, double*, void>)Export("fetch"))(_product, output);
        }
    }

    public void Dispose() => ((delegate* unmanaged<nint, void>)Export("release"))(_product);

    private nint Export(string name) => NativeLibrary.GetExport(_library, name);
}
