using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// A sparse matrix laid out for fast products with both A and A'. It takes 20 to 24 bytes an entry in double, and packing
/// costs as much as twenty to forty products.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class PackedMatrix<T> : StoredMatrix<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly CsrMatrix<T> _source;
    private readonly SlicedPair<T> _pair;

    /// <summary>Packs the present values of a matrix. Later changes to either matrix do not reach the other.</summary>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public PackedMatrix(CsrMatrix<T> matrix, CancellationToken cancellationToken = default)
        : this(matrix ?? throw new ArgumentNullException(nameof(matrix)), new SlicedPair<T>(matrix))
    {
        Repack(cancellationToken);
        cancellationToken.ThrowIfCancellationRequested();
    }

    private PackedMatrix(CsrMatrix<T> source, SlicedPair<T> pair)
        : base(source.Rows, source.Columns) => (_source, _pair) = (source, pair);

    /// <inheritdoc/>
    public override int EntryCount => _source.EntryCount;

    /// <summary>A matrix that may not be used before <see cref="Repack"/>.</summary>
    internal static PackedMatrix<T> Reserve(CsrMatrix<T> source) => new(source, new SlicedPair<T>(source));

    /// <summary>Takes the source's present values. If cancelled, it must be called again before any product.</summary>
    internal void Repack(CancellationToken cancellation) => _pair.Pack(_source, _source.Values, default, default, cancellation);

    internal override void Assign(ReadOnlySpan<T> values) => _pair.Pack(_source, values, default, default, default);

    private protected override void Product(T alpha, ReadOnlySpan<T> x, T beta, Span<T> y, WorkerTeam? team) =>
        _pair.Rows.Multiply(x, new Scattering(_pair.Rows.RowOfSlot, alpha, beta, y), team);

    private protected override void TransposedProduct(T alpha, ReadOnlySpan<T> x, T beta, Span<T> y, WorkerTeam? team) =>
        _pair.Columns.Multiply(x, new Scattering(_pair.Columns.RowOfSlot, alpha, beta, y), team);

    /// <summary>Puts each slot's result back in its row's place.</summary>
    private readonly ref struct Scattering(ReadOnlySpan<int> order, T alpha, T beta, Span<T> y) : IProductSink<T>
    {
        private readonly ReadOnlySpan<int> _order = order;
        private readonly Span<T> _y = y;
        private readonly T _alpha = alpha, _beta = beta;
        private readonly bool _isScaled = alpha != T.One || beta != T.Zero;

        public void Validate(int length) => Guard.Length<T>(_y, length);

        [MethodImpl(Compile.Inline)]
        public void Take<V>(nuint i, V product)
            where V : struct, ILanes<V, T>
        {
            ref int rows = ref Unsafe.Add(ref MemoryMarshal.GetReference(_order), i);
            ref T y = ref MemoryMarshal.GetReference(_y);

            V result = product;
            if (_isScaled)
            {
                result *= V.Broadcast(_alpha);
                if (_beta != T.Zero)
                {
                    result += V.Broadcast(_beta) * V.Gather(ref y, ref rows);
                }
            }

            Scatter4(result, 0, ref y, ref rows);
            Scatter4(result, 4, ref y, ref rows);
            Scatter4(result, 8, ref y, ref rows);
            Scatter4(result, 12, ref y, ref rows);
        }

        // Written out so that every lane number is a constant, and lanes that do not exist vanish.
        [MethodImpl(Compile.Inline)]
        private static void Scatter4<V>(V result, int first, ref T y, ref int rows)
            where V : struct, ILanes<V, T>
        {
            if (first < V.Count)
            {
                Unsafe.Add(ref y, (uint)Unsafe.Add(ref rows, first)) = V.Lane(result, first);
            }

            if (first + 1 < V.Count)
            {
                Unsafe.Add(ref y, (uint)Unsafe.Add(ref rows, first + 1)) = V.Lane(result, first + 1);
            }

            if (first + 3 < V.Count)
            {
                Unsafe.Add(ref y, (uint)Unsafe.Add(ref rows, first + 2)) = V.Lane(result, first + 2);
                Unsafe.Add(ref y, (uint)Unsafe.Add(ref rows, first + 3)) = V.Lane(result, first + 3);
            }
        }
    }
}
