namespace HpcSaddle.Solvers;

public static partial class Constraint
{
    /// <summary>
    /// v'Qv + c'v + d &lt;= 0, for a positive semidefinite Q. Unlike an objective's Hessian, Q carries no factor 1/2, as in most
    /// statements of a quadratic constraint. It is rewritten through a factor Q = R'R, as a ball or else a second-order cone,
    /// and its multipliers are that set's. The factor of a <see cref="CsrMatrix{T}"/> is sparse.
    /// </summary>
    /// <param name="matrix">Q. Its symmetric part is copied, so later changes to it are not seen.</param>
    /// <param name="linear">c.</param>
    /// <param name="constant">d.</param>
    /// <exception cref="ArgumentException">Q is not positive semidefinite, or no point meets the constraint.</exception>
    public static Constraint<T> Quadratic<T>(LinearOperator<T> matrix, ReadOnlySpan<T> linear, T constant)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(matrix);
        if (matrix.Rows != matrix.Columns)
        {
            Guard.Throw(nameof(matrix), "must be square");
        }

        Guard.Length(linear, matrix.Columns);
        Guard.Finite(linear);
        Guard.Finite(constant);
        var square = CompletedSquare.Of(matrix, linear, nameof(matrix));
        List<(int Column, double Value)[]> rows = square.Rows;
        List<double> sides = [.. square.Offsets.Select(offset => -offset)];
        double squares = sides.Sum(side => side * side), room = squares - constant.ToDouble(), slope = Reduction.Norm<double>(square.Rest);
        if (slope == 0)
        {
            // |Rv + g|^2 <= room.
            if (room < -square.Rounding * squares)
            {
                Guard.Throw(nameof(constant), "is so large that no point meets the constraint");
            }

            return Derived(Stack(rows, matrix), Narrow<T>(sides), Prox.L2Ball(rows.Count, Math.Sqrt(Math.Max(room, 0)).To<T>()));
        }

        // |Rv + g|^2 <= s, with s = room - h'v, is |(Rv + g, (s/k - k)/2)| <= (s/k + k)/2 for any k > 0. This k is near the root of s.
        IEnumerable<double> lengths = rows.Select(row => Reduction.Norm<double>([.. row.Select(entry => entry.Value)]));
        double size = rows.Count == 0 ? 1 : matrix is CsrMatrix<T> ? lengths.Max() : lengths.First();
        double k = Math.Max(Math.Sqrt(Math.Abs(room)), slope / size);
        (int, double)[] row = CompletedSquare.Entries(square.Rest.Select(entry => -entry / (2 * k)));
        return Derived(
            Stack([row, row, .. rows], matrix),
            Narrow<T>([-((room / k) + k) / 2, -((room / k) - k) / 2, .. sides]),
            Prox.SecondOrderCone<T>(rows.Count + 2));
    }

    /// <summary>The rows as a matrix, which is sparse if Q is.</summary>
    private static StoredMatrix<T> Stack<T>(List<(int Column, double Value)[]> rows, LinearOperator<T> q)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var entries = rows.SelectMany((row, i) => row.Select(entry => (Row: i, entry.Column, Value: entry.Value.To<T>())));
        if (q is CsrMatrix<T>)
        {
            return CsrMatrix.FromTriplets(rows.Count, q.Columns, entries);
        }

        var dense = new DenseMatrix<T>(rows.Count, q.Columns);
        foreach ((int row, int column, T value) in entries)
        {
            dense.WritableValues[(row * q.Columns) + column] = value;
        }

        return dense;
    }

    private static T[] Narrow<T>(IEnumerable<double> values)
        where T : unmanaged, IFloatingPointIeee754<T> => [.. values.Select(value => value.To<T>())];
}
