using static System.FormattableString;

namespace HpcSaddle.Solvers;

/// <summary>
/// Refuses a Q that is not symmetric, or along some direction of which the objective demonstrably bends the wrong way. It
/// tries each variable, each pair, and the directions of conjugate gradients, which meet negative curvature as soon as the
/// Lanczos process would find a negative eigenvalue. A slight defect in a large matrix can pass.
/// </summary>
internal sealed class ConvexityCheck<T>(CsrMatrix<T> pattern, bool maximize)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxSteps = 200;

    // Relative to a unit diagonal. Files round a singular Q to six digits or so, and that must pass.
    private const double Slack = 1e-5;

    private readonly CsrMatrix<double> _scaled = pattern.Copy<double>();
    private readonly ConjugateGradients<double> _search = new(pattern.Rows);

    private string Defect => maximize ? "is not negative semidefinite, so maximising is not convex" : "is not positive semidefinite, so the program is not convex";

    public void Require(ReadOnlySpan<T> values, string name, CancellationToken cancellation)
    {
        Elementwise.Convert(values, _scaled.WritableValues);
        Normalise(name, cancellation);
        if (HasNegativeCurvature(cancellation))
        {
            Guard.Throw(name, Defect);
        }
    }

    /// <summary>Checks symmetry and the minors of size 1 and 2, and scales the diagonal to 1.</summary>
    private void Normalise(string name, CancellationToken cancellation)
    {
        Span<double> entries = _scaled.WritableValues, roots = _search.Product;
        ReadOnlySpan<int> starts = _scaled.RowStarts, indices = _scaled.ColumnIndices;
        double sense = maximize ? -1 : 1;
        for (int row = 0; row < roots.Length; row++)
        {
            if (double.IsNaN(roots[row] = Math.Sqrt(sense * _scaled[row, row])))
            {
                Guard.Throw(name, Invariant($"{Defect}: see diagonal entry {row}"));
            }
        }

        for (int row = 0; row < roots.Length; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int k = starts[row]; k < starts[row + 1]; k++)
            {
                int column = indices[k];
                if (Math.Abs(entries[k] - _scaled[column, row]) > 16 * Precision.Epsilon<T>() * roots[row] * roots[column])
                {
                    Guard.Throw(name, Invariant($"is not symmetric: entries ({row}, {column}) and ({column}, {row}) differ. Give both triangles"));
                }

                if (Math.Abs(entries[k]) > (1 + Slack) * roots[row] * roots[column])
                {
                    Guard.Throw(name, Invariant($"{Defect}: entry ({row}, {column}) is too large for its diagonal entries"));
                }
            }
        }

        for (int row = 0; row < roots.Length; row++)
        {
            for (int k = starts[row]; k < starts[row + 1]; k++)
            {
                entries[k] = entries[k] == 0 ? 0 : sense * entries[k] / roots[row] / roots[indices[k]];
            }
        }
    }

    private bool HasNegativeCurvature(CancellationToken cancellation)
    {
        new RandomStream(1).Fill(_search.Residual);
        _search.Begin();
        double solved = 1e-12 * _search.Energy;
        for (int step = 0; step < MaxSteps && _search.Energy > solved; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            _search.Direction.CopyTo(_search.Product);
            _scaled.Multiply(1, _search.Direction, Slack, _search.Product);
            if (_search.Step(Reduction.Dot<double>(_search.Direction, _search.Product), solution: default) == 0)
            {
                return true;
            }
        }

        return false;
    }
}
