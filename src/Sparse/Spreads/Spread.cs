using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// Where a vector's entries lie. Each method turns what this process found in its own entries into the value for the whole
/// vector: collectively if it is split, and by doing nothing if it is replicated or there is one process.
/// </summary>
internal readonly struct Spread(IProcesses? processes, bool isSplit)
{
    private readonly Range? _own;

    public bool IsSplit => isSplit && processes is not null;

    /// <summary>The entries that are this process's alone. Set it for a split vector whose other entries are replicated.</summary>
    public Range Own
    {
        get => IsSplit ? _own ?? .. : ..0;
        init => _own = value;
    }

    public int Rank => processes?.Rank ?? 0;

    /// <summary>Whether these entries go into a sum over several ranges, in which only the first process counts the replicated.</summary>
    public bool IsCounted => isSplit || Rank == 0;

    /// <summary>This process's term of such a sum.</summary>
    public double Once(double own) => IsCounted ? own : 0;

    /// <summary>Completes a sum over one side of a matrix, so that it can go on over the other side and be completed there.</summary>
    public double Carry(double own) => Once(Sum(own));

    /// <summary>The entries that this process adds up for <see cref="Sum(double)"/> or <see cref="Norm"/>.</summary>
    public ReadOnlySpan<T> Counted<T>(ReadOnlySpan<T> vector) => IsSplit && Rank > 0 ? vector[Own] : vector;

    [MethodImpl(Compile.Inline)]
    public double Sum(double own) => IsSplit ? Exchange(processes!, own, isSum: true) : own;

    /// <summary>Several sums in one exchange; or a product with a split input, entry by entry.</summary>
    [MethodImpl(Compile.Inline)]
    public void Sum<T>(Span<T> own)
        where T : unmanaged
    {
        if (IsSplit)
        {
            processes!.Sum(own);
        }
    }

    /// <summary>NaN if it is NaN anywhere.</summary>
    [MethodImpl(Compile.Inline)]
    public double Max(double own) => IsSplit ? Exchange(processes!, own, isSum: false) : own;

    public void Max(Span<double> own)
    {
        if (IsSplit)
        {
            processes!.Max(own);
        }
    }

    public double Min(double own) => -Max(-own);

    [MethodImpl(Compile.Inline)]
    public bool Any(bool own) => Sum(own ? 1 : 0) > 0;

    public bool All(bool own) => !Any(!own);

    /// <summary>The 2-norm of the whole from that of the own entries, safe from overflow and underflow.</summary>
    public double Norm(double own)
    {
        if (!IsSplit)
        {
            return own;
        }

        double squares = Sum(own * own);
        if (squares is > 1e-280 and < double.PositiveInfinity)
        {
            return Math.Sqrt(squares);
        }

        double largest = Max(own);
        return largest > 0 && double.IsFinite(largest) ? largest * Math.Sqrt(Sum(own / largest * (own / largest))) : largest;
    }

    /// <summary>Kept apart, so that one process pays only a test and its sums stay in registers.</summary>
    private static double Exchange(IProcesses processes, double own, bool isSum)
    {
        var value = new Span<double>(ref own);
        if (isSum)
        {
            processes.Sum(value);
        }
        else
        {
            processes.Max(value);
        }

        return own;
    }
}
