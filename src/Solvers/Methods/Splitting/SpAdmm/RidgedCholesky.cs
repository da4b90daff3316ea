namespace HpcSaddle.Solvers;

/// <summary>
/// The factor LL' of a dense positive semidefinite matrix plus a diagonal, with a relative ridge that keeps it above the
/// matrix despite rounding and dependent rows.
/// </summary>
internal sealed class RidgedCholesky<T>(int size)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // L below the diagonal, L' above it and the inverse pivots on it, so that both substitutions run along rows.
    private readonly Buffer<T> _entries = new(size * size);

    /// <summary>A row of the matrix, to be written before <see cref="Factor"/>.</summary>
    public Span<T> Row(int row) => _entries.Slice(row * size, size);

    [MethodImpl(Compile.Hot)]
    public void Factor(ReadOnlySpan<T> diagonal, CancellationToken cancellation)
    {
        for (int i = 0; i < size && !cancellation.IsCancellationRequested; i++)
        {
            Span<T> row = Row(i);
            for (int j = 0; j < i; j++)
            {
                Span<T> above = Row(j);
                above[i] = row[j] = (row[j] - Reduction.Dot<T>(row[..j], above[..j]).To<T>()) * above[j];
            }

            double entry = (row[i] + diagonal[i]).ToDouble();
            double ridge = entry == 0 ? 1 : Math.Sqrt(Precision.Epsilon<T>()) * entry;
            row[i] = (1 / Math.Sqrt(Math.Max(entry - Reduction.Dot<T>(row[..i], row[..i]), 0) + ridge)).To<T>();
        }
    }

    /// <summary>vector = (LL')^-1 vector.</summary>
    [MethodImpl(Compile.Hot)]
    public void Solve(Span<T> vector)
    {
        for (int i = 0; i < size; i++)
        {
            vector[i] = (vector[i] - Reduction.Dot<T>(Row(i)[..i], vector[..i]).To<T>()) * Row(i)[i];
        }

        for (int i = size - 1; i >= 0; i--)
        {
            vector[i] = (vector[i] - Reduction.Dot<T>(Row(i)[(i + 1)..], vector[(i + 1)..]).To<T>()) * Row(i)[i];
        }
    }
}
