using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>Consecutive rows of a validated CSR matrix, and their products. The caller has checked the vectors' lengths.</summary>
internal readonly ref struct RowBlock<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<int> _starts, _indices;
    private readonly ReadOnlySpan<T> _values;

    public RowBlock(ReadOnlySpan<int> starts, ReadOnlySpan<int> indices, ReadOnlySpan<T> values)
    {
        _starts = starts;
        _indices = indices;
        _values = values;
    }

    public void Multiply(T alpha, ReadOnlySpan<T> x, T beta, Span<T> y, WorkerTeam? team)
    {
        int shards = Sharding.Count(_starts, team);
        WorkerTeam.Run(team, new Shards { Block = this, Count = shards, Alpha = alpha, X = x, Beta = beta, Y = y }, shards);
    }

    [MethodImpl(Compile.Hot)]
    public void Multiply(T alpha, ReadOnlySpan<T> x, T beta, Span<T> y)
    {
        ref T source = ref MemoryMarshal.GetReference(x);
        ref T values = ref MemoryMarshal.GetReference(_values);
        ref int indices = ref MemoryMarshal.GetReference(_indices);
        ReadOnlySpan<int> ends = _starts.Slice(1, y.Length);
        nuint k = (uint)_starts[0];
        bool overwrite = beta == T.Zero;
        for (int row = 0; row < ends.Length; row++)
        {
            nuint end = (uint)ends[row];
            T even = T.Zero, odd = T.Zero;
            for (; k + 2 <= end; k += 2)
            {
                even = T.MultiplyAddEstimate(Unsafe.Add(ref values, k), Unsafe.Add(ref source, (uint)Unsafe.Add(ref indices, k)), even);
                odd = T.MultiplyAddEstimate(Unsafe.Add(ref values, k + 1), Unsafe.Add(ref source, (uint)Unsafe.Add(ref indices, k + 1)), odd);
            }

            if (k < end)
            {
                even = T.MultiplyAddEstimate(Unsafe.Add(ref values, k), Unsafe.Add(ref source, (uint)Unsafe.Add(ref indices, k)), even);
                k++;
            }

            T sum = alpha * (even + odd);
            y[row] = overwrite ? sum : sum + (beta * y[row]);
        }
    }

    [MethodImpl(Compile.Hot)]
    public void MultiplyTransposed(T alpha, ReadOnlySpan<T> x, T beta, Span<T> y)
    {
        if (beta == T.Zero)
        {
            y.Clear();
        }
        else if (beta != T.One)
        {
            Elementwise.Scale(beta, y, y);
        }

        ref T target = ref MemoryMarshal.GetReference(y);
        ref T values = ref MemoryMarshal.GetReference(_values);
        ref int indices = ref MemoryMarshal.GetReference(_indices);
        ReadOnlySpan<int> ends = _starts.Slice(1, x.Length);
        nuint k = (uint)_starts[0];
        for (int row = 0; row < ends.Length; row++)
        {
            T weight = alpha * x[row];
            nuint end = (uint)ends[row];

            // Most multipliers of a large program are 0, and the stored values are finite.
            for (k = weight == T.Zero ? end : k; k < end; k++)
            {
                ref T sum = ref Unsafe.Add(ref target, (uint)Unsafe.Add(ref indices, k));
                sum = T.MultiplyAddEstimate(Unsafe.Add(ref values, k), weight, sum);
            }
        }
    }

    private ref struct Shards : IShardJob
    {
        public RowBlock<T> Block;
        public int Count;
        public T Alpha, Beta;
        public ReadOnlySpan<T> X;
        public Span<T> Y;

        public readonly void Run(int shard)
        {
            int first = Sharding.Start(Block._starts, shard, Count), end = Sharding.Start(Block._starts, shard + 1, Count);
            new RowBlock<T>(Block._starts[first..(end + 1)], Block._indices, Block._values).Multiply(Alpha, X, Beta, Y[first..end]);
        }
    }
}
