using System.Runtime.InteropServices;
using CSparse.Double.Factorization;
using HpcSaddle.Sparse;

namespace HpcSaddle.Peers;

/// <summary>
/// Ordering, analysis, factorisation and one solve, on one thread and each with its own minimum degree order. Our solve
/// includes its check of the residual and any refinement; the peers' have none.
/// </summary>
internal sealed unsafe class FactorComparison : Comparison
{
    /// <summary>The peers do not refine, and the KKT matrices are not scaled, so this only catches a wrong factor.</summary>
    private const double MaxBackwardError = 1e-6;

    private delegate* unmanaged<int, int*, int*, int*, int*, double*, double*, double*, double> _ldl;
    private delegate* unmanaged<int, int*, int*, double*, double*, double*, double> _cholmod;

    public override string Name => "factor";

    public override string Usage =>
        "FILE... [--max-kkt 1e6] [--min-definite 1e5] [--max-definite 2e7] (entries of the factor): against CSparse, LDL and CHOLMOD";

    public override void Run(Arguments arguments, Report report)
    {
        nint library = NativePeer.Load(
            "suitesparse",
            "libsuitesparse-dev and libopenblas-dev",
            "-I/usr/include/suitesparse", "-fopenmp", "-lcholmod", "-lldl", "-lamd", "-lopenblas");
        _ldl = (delegate* unmanaged<int, int*, int*, int*, int*, double*, double*, double*, double>)
            NativeLibrary.GetExport(library, "solve_ldl");
        _cholmod = (delegate* unmanaged<int, int*, int*, double*, double*, double*, double>)
            NativeLibrary.GetExport(library, "solve_cholmod");
        var useOneThread = (delegate* unmanaged<nint>)NativeLibrary.GetExport(library, "use_one_thread");
        report.Summary("openblas_core", Marshal.PtrToStringUTF8(useOneThread())!);
        List<(double CSparse, double Ldl)> kkt = [];
        List<SymmetricSystem> definite = [];
        int skipped = 0;
        foreach (SymmetricSystem system in arguments.Files.SelectMany(SymmetricSystem.Read))
        {
            var factor = new LdlFactor<double>(system.Lower, system.NegativeRows);
            if (system.NegativeRows.Length == 0)
            {
                bool fits = factor.EntryCount >= arguments.Number("min-definite", 1e5)
                    && factor.EntryCount <= arguments.Number("max-definite", 2e7);
                definite.AddRange(fits && factor.Factor(system.Lower.Values).IsFactored ? [system] : []);
            }
            else if (factor.EntryCount <= arguments.Number("max-kkt", 1e6))
            {
                kkt.Add(MeasureKkt(system, factor, report));
            }
            else
            {
                skipped++;
            }
        }

        List<double> cholmod = [.. definite.Select(system => MeasureDefinite(system, report))];
        report.Summary("kkt_matrices", kkt.Count);
        report.Summary("kkt_matrices_too_large", skipped);
        report.Summary("geomean_speedup_over_csparse", Report.GeometricMean(kkt.Select(ratio => ratio.CSparse)));
        report.Summary("geomean_speedup_over_ldl", Report.GeometricMean(kkt.Select(ratio => ratio.Ldl)));
        report.Summary("geomean_speedup_over_cholmod", Report.GeometricMean(cholmod));
        report.Summary("min_speedup_over_cholmod", cholmod.DefaultIfEmpty(double.NaN).Min());
    }

    /// <summary>Checks each rival's answer, and gives its entries and its best time in milliseconds.</summary>
    private static (double Entries, double Ms)[] Race(SymmetricSystem system, params Func<double[], double>[] rivals)
    {
        double[] x = new double[system.Lower.Rows];
        var results = new (double Entries, double Ms)[rivals.Length];
        Array.Fill(results, (0, double.PositiveInfinity));
        for (double round = 0, total = 0; round < 2 || (round < 6 && total < 0.4) || total < 0.05; round++)
        {
            for (int k = 0; k < rivals.Length; k++)
            {
                Array.Clear(x);
                GC.Collect(); // The native peers free their memory and use it again, and so may the managed ones.
                double seconds = Timing.Seconds(() => results[k].Entries = rivals[k](x));
                results[k].Ms = Math.Min(results[k].Ms, 1e3 * seconds);
                total += seconds;
                if (round == 0 && !(system.BackwardError(x) <= MaxBackwardError))
                {
                    throw new InvalidOperationException(
                        $"Rival {k} has a backward error of {system.BackwardError(x):G3} on {system.Name}.");
                }
            }
        }

        return results;
    }

    private static double Ours(SymmetricSystem system, double[] x)
    {
        var factor = new LdlFactor<double>(system.Lower, system.NegativeRows);
        factor.Factor(system.Lower.Values);
        factor.Solve(system.RightHandSide, x);
        return factor.EntryCount;
    }

    private (double, double) MeasureKkt(SymmetricSystem system, LdlFactor<double> factor, Report report)
    {
        CsrMatrix<double> whole = system.Whole;
        CSparse.Double.SparseMatrix matrix = SpmvComparison.ByColumns(whole);
        var results = Race(system, x => Ours(system, x), Managed, x => Ldl(system, x));
        double ours = results[0].Ms;
        double refactor = Enumerable.Range(0, 3).Min(_ => Timing.Seconds(() => factor.Factor(system.Lower.Values)));
        report.Row(
            system.Name, ("rows", whole.Rows), ("entries", factor.EntryCount), ("ldl_entries", (long)results[2].Entries),
            ("ours_ms", ours), ("refactor_ms", 1e3 * refactor),
            ("over_csparse", results[1].Ms / ours), ("over_ldl", results[2].Ms / ours));
        return (results[1].Ms / ours, results[2].Ms / ours);

        double Managed(double[] x)
        {
            var ldl = SparseLDL.Create(matrix, CSparse.ColumnOrdering.MinimumDegreeAtPlusA);
            ldl.Solve(system.RightHandSide, x);
            return ldl.NonZerosCount;
        }
    }

    private double MeasureDefinite(SymmetricSystem system, Report report)
    {
        var results = Race(system, x => Ours(system, x), x => Cholmod(system, x));
        report.Row(
            system.Name, ("rows", system.Lower.Rows), ("entries", (long)results[0].Entries),
            ("cholmod_entries", (long)results[1].Entries),
            ("ours_ms", results[0].Ms), ("cholmod_ms", results[1].Ms), ("over_cholmod", results[1].Ms / results[0].Ms));
        return results[1].Ms / results[0].Ms;
    }

    private double Ldl(SymmetricSystem system, double[] x)
    {
        fixed (int* lowerStarts = system.Lower.RowStarts, lowerIndices = system.Lower.ColumnIndices)
        fixed (int* starts = system.Whole.RowStarts, indices = system.Whole.ColumnIndices)
        fixed (double* values = system.Whole.Values, b = system.RightHandSide, solution = x)
        {
            return _ldl(x.Length, lowerStarts, lowerIndices, starts, indices, values, b, solution);
        }
    }

    private double Cholmod(SymmetricSystem system, double[] x)
    {
        fixed (int* starts = system.Lower.RowStarts, indices = system.Lower.ColumnIndices)
        fixed (double* values = system.Lower.Values, b = system.RightHandSide, solution = x)
        {
            return _cholmod(x.Length, starts, indices, values, b, solution);
        }
    }
}
