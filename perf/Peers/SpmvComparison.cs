using System.Runtime.InteropServices;
using HpcSaddle.Formats;
using HpcSaddle.Sparse;
using MathNet.Numerics.LinearAlgebra.Double;

namespace HpcSaddle.Peers;

/// <summary>Sparse products on one thread. Each peer but Math.NET gets the matrix by rows and by columns, and the faster counts.</summary>
internal sealed unsafe class SpmvComparison : Comparison
{
    private delegate* unmanaged<int, int, int, int, int*, int*, double*, double*, double*, void> _eigen;
    private nint _rsb, _graphBlas;

    public override string Name => "spmv";

    public override string Usage =>
        "FILE... [--min-nonzeros 10000]: A x and A'y on .mtx and .mps files, against Eigen, CSparse, librsb, GraphBLAS and Math.NET";

    public override void Run(Arguments arguments, Report report)
    {
        _eigen = (delegate* unmanaged<int, int, int, int, int*, int*, double*, double*, double*, void>)NativeLibrary.GetExport(
            NativePeer.Load("eigen", "libeigen3-dev", "-I/usr/include/eigen3"), "multiply");
        _rsb = NativePeer.Load("rsb", "librsb-dev", "-fopenmp", "-lrsb");
        _graphBlas = NativePeer.Load("graphblas", "libgraphblas-dev", "-lgraphblas");
        var matrices = arguments.Files.Select(file => (Name: Path.GetFileName(file), Matrix: Read(file))).ToList();
        var large = matrices.Where(named => named.Matrix.EntryCount > arguments.Number("min-nonzeros", 10_000)).ToList();
        List<Ratios> ratios = [];
        foreach ((string name, CsrMatrix<double> matrix) in large.Count > 0 ? large : matrices)
        {
            var packed = new PackedMatrix<double>(matrix);
            CsrMatrix<double> transposed = matrix.Transpose();
            ratios.Add(Measure(name + " A", matrix, transposed, (x, y) => packed.Multiply(x, y), report));
            ratios.Add(Measure(name + " A'", transposed, matrix, (x, y) => packed.MultiplyTransposed(x, y), report));
        }

        report.Summary("geomean_speedup", Report.GeometricMean(ratios.Select(ratio => ratio.Packed)));
        report.Summary("min_speedup", ratios.Min(ratio => ratio.Packed));
        report.Summary("geomean_speedup_over_librsb", Report.GeometricMean(ratios.Select(ratio => ratio.Rsb)));
        report.Summary("min_speedup_over_librsb", ratios.Min(ratio => ratio.Rsb));
        report.Summary("geomean_speedup_over_graphblas", Report.GeometricMean(ratios.Select(ratio => ratio.GraphBlas)));
        report.Summary("min_speedup_over_graphblas", ratios.Min(ratio => ratio.GraphBlas));
        report.Summary("geomean_speedup_over_mathnet", Report.GeometricMean(ratios.Select(ratio => ratio.MathNet)));
        report.Summary("geomean_csr_speedup_over_eigen_csr", Report.GeometricMean(ratios.Select(ratio => ratio.Csr)));
    }

    private static CsrMatrix<double> Read(string file) =>
        Path.GetFileName(file).Contains(".mtx", StringComparison.OrdinalIgnoreCase) ? MatrixMarket.Read(file) : MpsReader.Read(file).LinearPart.Matrix;

    public static CSparse.Double.SparseMatrix ByColumns(CsrMatrix<double> transposed) =>
        new(transposed.Columns, transposed.Rows, [.. transposed.Values], [.. transposed.ColumnIndices], [.. transposed.RowStarts]);

    private Ratios Measure(string name, CsrMatrix<double> a, CsrMatrix<double> transposed, Action<double[], double[]> packed, Report report)
    {
        double[] x = [.. Enumerable.Range(0, a.Columns).Select(j => 1.0 / (j + 1))], y = new double[a.Rows];
        CSparse.Double.SparseMatrix columns = ByColumns(transposed), rows = ByColumns(a);
        var mathNet = Matrix.Build.SparseFromCompressedSparseRowFormat(a.Rows, a.Columns, a.EntryCount, [.. a.RowStarts], [.. a.ColumnIndices], [.. a.Values]);
        DenseVector mathNetX = new(x), mathNetY = new(y);
        Action[] rivals =
        [
            () => packed(x, y),
            () => a.Multiply(x, y),
            () => Eigen(1, a, a, x, y),
            () => Eigen(0, a, transposed, x, y),
            () => columns.Multiply(x, y),
            () => rows.TransposeMultiply(x, y),
            () => mathNet.Multiply(mathNetX, mathNetY),
        ];
        using PreparedProduct rsbRows = new(_rsb, a, false, x), rsbColumns = new(_rsb, transposed, true, x);
        using PreparedProduct graphRows = new(_graphBlas, a, false, x), graphColumns = new(_graphBlas, transposed, true, x);
        PreparedProduct[] prepared = [rsbRows, rsbColumns, graphRows, graphColumns];
        RequireAgreement(name, [.. rivals, .. prepared.Select(peer => (Action)(() => peer.MultiplyInto(y)))], y);
        double[] times = Timing.Best([.. rivals, .. prepared.Select(peer => (Action)peer.Multiply)]);
        double[] ns = [.. times.Select(seconds => 1e9 * seconds / a.EntryCount)];
        double eigen = Math.Min(ns[2], ns[3]), cSparse = Math.Min(ns[4], ns[5]), speedup = Math.Min(eigen, cSparse) / ns[0];
        double rsb = Math.Min(ns[7], ns[8]), graphBlas = Math.Min(ns[9], ns[10]);
        report.Row(
            name, ("nonzeros", a.EntryCount), ("packed_ns", ns[0]), ("csr_ns", ns[1]), ("eigen_ns", eigen), ("csparse_ns", cSparse),
            ("librsb_ns", rsb), ("graphblas_ns", graphBlas), ("mathnet_ns", ns[6]), ("speedup", speedup));
        return new(speedup, rsb / ns[0], graphBlas / ns[0], ns[6] / ns[0], ns[2] / ns[1]);
    }

    private static void RequireAgreement(string name, Action[] rivals, double[] y)
    {
        double[]? first = null;
        foreach (Action rival in rivals)
        {
            Array.Clear(y);
            rival();
            first ??= [.. y];
            if (!(Kernels.Reduction.Distance<double>(first, y) <= 1e-10 * Kernels.Reduction.Norm<double>(first)))
            {
                throw new InvalidOperationException($"The products of {name} disagree.");
            }
        }
    }

    private void Eigen(int byRows, CsrMatrix<double> shape, CsrMatrix<double> storage, double[] x, double[] y)
    {
        fixed (int* starts = storage.RowStarts, indices = storage.ColumnIndices)
        fixed (double* values = storage.Values, input = x, output = y)
        {
            _eigen(byRows, shape.Rows, shape.Columns, shape.EntryCount, starts, indices, values, input, output);
        }
    }

    private readonly record struct Ratios(double Packed, double Rsb, double GraphBlas, double MathNet, double Csr);
}
