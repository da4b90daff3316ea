using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>How little of a matrix's values a product has to read. The kind changes no bit of the result.</summary>
internal enum ValueKind
{
    /// <summary>Stored as they are.</summary>
    Full,

    /// <summary>Doubles that are all exact as floats, and stored so.</summary>
    Singles,

    /// <summary>All 1. They are stored as floats, but read only to tell entries from padding.</summary>
    Ones,
}

internal static class ValueKinds
{
    public static ValueKind Of<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        if (typeof(T) == typeof(float))
        {
            return MemoryMarshal.Cast<T, int>(values).ContainsAnyExcept(BitConverter.SingleToInt32Bits(1)) ? ValueKind.Full : ValueKind.Ones;
        }

        return typeof(T) != typeof(double) ? ValueKind.Full
            : !MemoryMarshal.Cast<T, long>(values).ContainsAnyExcept(BitConverter.DoubleToInt64Bits(1)) ? ValueKind.Ones
            : AreSingles(MemoryMarshal.Cast<T, double>(values)) ? ValueKind.Singles : ValueKind.Full;
    }

    [MethodImpl(Compile.Hot)]
    private static bool AreSingles(ReadOnlySpan<double> values)
    {
        ReadOnlySpan<Vector<double>> registers = MemoryMarshal.Cast<double, Vector<double>>(values);
        foreach (Vector<double> register in registers)
        {
            if (Vector.WidenLower(Vector.Narrow(register, register)) != register)
            {
                return false;
            }
        }

        foreach (double value in values[(registers.Length * Vector<double>.Count)..])
        {
            if ((float)value != value)
            {
                return false;
            }
        }

        return true;
    }
}
