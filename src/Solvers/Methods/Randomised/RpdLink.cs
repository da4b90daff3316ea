namespace HpcSaddle.Solvers;

/// <summary>
/// The term u'Mv between RPD's random side u and one part of its full side v. M is a matrix, or minus its transpose. A
/// block of a CSR or dense matrix costs its own entries; any other operator costs a whole product.
/// </summary>
internal sealed class RpdLink<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly bool _byColumns;
    private readonly ColumnCopy<T>? _transposed;
    private readonly Buffer<T> _forRandom, _forFull;

    public RpdLink(LinearOperator<T> matrix, bool byColumns, Range part, bool oneBlock, CancellationToken cancellation)
    {
        (Operator, _byColumns, Part, IsWhole) = (matrix, byColumns, part, oneBlock);
        if (matrix is CsrMatrix<T> or DenseMatrix<T>)
        {
            _transposed = byColumns ? new((StoredMatrix<T>)matrix, cancellation) : null;
            Rows = _transposed?.Matrix ?? (StoredMatrix<T>)matrix;
        }

        (_forRandom, _forFull) = (new(byColumns ? matrix.Columns : matrix.Rows), new(byColumns ? matrix.Rows : matrix.Columns));
    }

    public LinearOperator<T> Operator { get; }

    /// <summary>M up to its sign, if its rows can be had.</summary>
    public StoredMatrix<T>? Rows { get; }

    /// <summary>The part of v, as a range of z.</summary>
    public Range Part { get; }

    /// <summary>The constraint whose multipliers the part holds, if it does.</summary>
    public Constraint<T>? Constraint { get; init; }

    private bool IsWhole { get; }

    private T Sign => _byColumns ? -T.One : T.One;

    public void Refresh(CancellationToken cancellation) => _transposed?.Refresh(cancellation);

    /// <summary>sum += weight M_i v, where M_i is the rows from <paramref name="first"/> on.</summary>
    [MethodImpl(Compile.Hot)]
    public void AddProduct(int first, T weight, ReadOnlySpan<T> v, Span<T> sum, WorkerTeam? team)
    {
        Guard.Length(v, _forFull.Length);
        weight *= Sign;
        if (Rows is null || IsWhole)
        {
            Apply(_byColumns, v, _forRandom, team);
            Elementwise.Combine(T.One, sum, weight, _forRandom.Slice(first, sum.Length), sum, team);
            return;
        }

        RowView<T> rows = new(Rows);
        for (int k = 0; k < sum.Length; k++)
        {
            sum[k] += weight * rows.Dot(first + k, v);
        }
    }

    /// <summary>sum += M_i' u_i.</summary>
    [MethodImpl(Compile.Hot)]
    public void AddTransposedProduct(int first, ReadOnlySpan<T> block, Span<T> sum, WorkerTeam? team)
    {
        Guard.Length<T>(sum, _forFull.Length);
        if (Rows is null || IsWhole)
        {
            _forRandom.Span.Clear();
            block.CopyTo(_forRandom[first..]);
            Apply(!_byColumns, _forRandom, _forFull, team);
            Elementwise.Combine(T.One, sum, Sign, _forFull, sum, team);
            return;
        }

        RowView<T> rows = new(Rows);
        for (int k = 0; k < block.Length; k++)
        {
            rows.AddTo(first + k, Sign * block[k], sum);
        }
    }

    private void Apply(bool transposed, ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team)
    {
        if (transposed)
        {
            Operator.MultiplyTransposed(x, y, team);
        }
        else
        {
            Operator.Multiply(x, y, team);
        }
    }
}
