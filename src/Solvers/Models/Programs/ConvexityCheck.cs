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
    private readonly double[] _residual = new double[pattern.Rows], _direction = new double[pattern.Rows], _product = new double[pattern.Rows];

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
        Span<double> entries = _scaled.WritableValues, roots = _product;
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
        new RandomStream(1).Fill<double>(_residual);
        _residual.CopyTo(_direction, 0);
        double squares = Reduction.Dot<double>(_residual, _residual), solved = 1e-12 * squares;
        for (int step = 0; step < MaxSteps && squares > solved; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            _direction.CopyTo(_product, 0);
            _scaled.Multiply(1, _direction, Slack, _product);
            double curvature = Reduction.Dot<double>(_direction, _product);
            if (curvature <= 0)
            {
                return true;
            }

            Elementwise.Combine<double>(1, _residual, -squares / curvature, _product, _residual);
            double next = Reduction.Dot<double>(_residual, _residual);
            Elementwise.Combine<double>(1, _residual, next / squares, _direction, _direction);
            squares = next;
        }

        return false;
    }
}
