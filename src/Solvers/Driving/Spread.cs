namespace HpcSaddle.Solvers;

/// <summary>The ranges of z of which each process holds only its own entries. The others are replicated, bit for bit.</summary>
[Flags]
internal enum Split
{
    None = 0,
    X = 1,
    Y = 2,
    XMultipliers = 4,
    YMultipliers = 8,
}

/// <summary>
/// Where a vector's entries lie. Each method turns what this process found in its own entries into the value for the whole
/// vector: collectively if it is split, and by doing nothing if it is replicated or there is one process.
/// </summary>
internal readonly struct Spread(Processes? processes, bool isSplit)
{
    public bool IsSplit => isSplit && processes is not null;

    /// <summary>Whether these entries go into a sum over several ranges, in which only the first process counts the replicated.</summary>
    public bool IsCounted => isSplit || processes is not { Rank: > 0 };

    /// <summary>This process's term of such a sum, which <see cref="SolveContext.Everywhere"/> completes.</summary>
    public double Once(double own) => IsCounted ? own : 0;

    public double Sum(double own)
    {
        Sum(new Span<double>(ref own));
        return own;
    }

    /// <summary>Several sums in one exchange; or a product with a split input, entry by entry.</summary>
    public void Sum<T>(Span<T> own)
        where T : unmanaged
    {
        if (IsSplit)
        {
            processes!.Sum(own);
        }
    }

    /// <summary>NaN if it is NaN anywhere.</summary>
    public double Max(double own)
    {
        Max(new Span<double>(ref own));
        return own;
    }

    public void Max(Span<double> own)
    {
        if (IsSplit)
        {
            processes!.Max(own);
        }
    }

    public double Min(double own) => -Max(-own);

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
}
