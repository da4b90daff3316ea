using System.Numerics;
using HpcSaddle.Kernels;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

/// <summary>A stored matrix seen only through its products, which turn to NaN after a number of calls.</summary>
internal sealed class HiddenMatrix<T>(LinearOperator<T> matrix) : LinearOperator<T>(matrix.Rows, matrix.Columns)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public long CallsUntilNaN { get; set; } = long.MaxValue;

    protected override void MultiplyCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam team)
    {
        matrix.Multiply(x, y);
        Spoil(y);
    }

    protected override void MultiplyTransposedCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam team)
    {
        matrix.MultiplyTransposed(x, y);
        Spoil(y);
    }

    private void Spoil(Span<T> result)
    {
        if (CallsUntilNaN-- <= 0)
        {
            result.Fill(T.NaN);
        }
    }
}
