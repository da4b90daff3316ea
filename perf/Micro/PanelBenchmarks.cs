using BenchmarkDotNet.Attributes;
using HpcSaddle.Sparse;

namespace HpcSaddle.Micro;

/// <summary>The dense panel kernels, reached by factoring a full matrix: Size^3 / 6 multiply-adds, and Size^2 for a solve.</summary>
public class PanelBenchmarks
{
    private CsrMatrix<double> _matrix = null!;
    private LdlFactor<double> _factor = null!;
    private double[] _rightHandSide = [], _solution = [];

    [Params(30, 200, 1500)]
    public int Size { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        _matrix = CsrMatrix.FromTriplets(
            Size, Size, from i in Enumerable.Range(0, Size) from j in Enumerable.Range(0, i + 1) select (i, j, i == j ? Size : Math.Sin(i * j)));
        _factor = new(_matrix);
        _rightHandSide = [.. Enumerable.Range(0, Size).Select(i => Math.Cos(i))];
        _solution = new double[Size];
        Factor();
    }

    [Benchmark]
    public LdlResult Factor() => _factor.Factor(_matrix.Values);

    [Benchmark]
    public double Solve() => _factor.Solve(_rightHandSide, _solution);
}
