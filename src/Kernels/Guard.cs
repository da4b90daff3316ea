using System.Diagnostics.CodeAnalysis;
using static System.FormattableString;

namespace HpcSaddle.Kernels;

/// <summary>Argument checks. Each names the caller's parameter, and allocates only when it throws.</summary>
internal static class Guard
{
    /// <summary>The longest vector: an array's limit, less room to align it.</summary>
    public static int MaxLength => Array.MaxLength - 64;

    /// <summary>Passes on a length that one array can have. <paramref name="what"/> says what it counts.</summary>
    public static int Fits(long length, string name, string what = "entries") => length <= MaxLength
        ? (int)length
        : throw new ArgumentOutOfRangeException(name, Invariant($"{name} would need {length} {what}, but one array holds at most {MaxLength}."));

    [MethodImpl(Compile.Inline)]
    public static void Length<T>(ReadOnlySpan<T> span, int length, [CallerArgumentExpression(nameof(span))] string name = "")
    {
        if (span.Length != length)
        {
            ThrowLength(name, span.Length, "", length);
        }
    }

    /// <summary>The destination has the source's length, and is either the same memory or separate from it.</summary>
    [MethodImpl(Compile.Inline)]
    public static void Elementwise<T>(
        ReadOnlySpan<T> source, ReadOnlySpan<T> destination, [CallerArgumentExpression(nameof(source))] string name = "")
    {
        Length(source, destination.Length, name);
        nint offset = Unsafe.ByteOffset(ref MemoryMarshal.GetReference(source), ref MemoryMarshal.GetReference(destination));
        nuint bytes = (nuint)source.Length * (nuint)Unsafe.SizeOf<T>();
        if (offset != 0 && ((nuint)offset < bytes || (nuint)(-offset) < bytes))
        {
            Throw(name, "partly overlaps the destination; pass the same span or a separate one");
        }
    }

    [MethodImpl(Compile.Inline)]
    public static void Separate<T>(ReadOnlySpan<T> span, ReadOnlySpan<T> other, [CallerArgumentExpression(nameof(span))] string name = "")
    {
        if (span.Overlaps(other))
        {
            Throw(name, "overlaps another argument");
        }
    }

    [MethodImpl(Compile.Inline)]
    public static void AtLeast<T>(ReadOnlySpan<T> span, long length, [CallerArgumentExpression(nameof(span))] string name = "")
    {
        if (span.Length < length)
        {
            ThrowLength(name, span.Length, "at least ", length);
        }
    }

    public static void Finite<T>(ReadOnlySpan<T> values, [CallerArgumentExpression(nameof(values))] string name = "")
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (!T.IsFinite(values[i]))
            {
                ThrowValue(name, i, values[i], "a finite number");
            }
        }
    }

    public static void Finite<T>(T value, [CallerArgumentExpression(nameof(value))] string name = "")
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!T.IsFinite(value))
        {
            ThrowValue(name, value, "a finite number");
        }
    }

    public static void NotNaN<T>(ReadOnlySpan<T> values, [CallerArgumentExpression(nameof(values))] string name = "")
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (T.IsNaN(values[i]))
            {
                ThrowValue(name, i, values[i], "a number or an infinity");
            }
        }
    }

    [MethodImpl(Compile.Inline)]
    public static void Positive<T>(T value, [CallerArgumentExpression(nameof(value))] string name = "")
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!(value > T.Zero && T.IsFinite(value)))
        {
            ThrowValue(name, value, "positive and finite");
        }
    }

    [MethodImpl(Compile.Inline)]
    public static void NonNegative<T>(T value, [CallerArgumentExpression(nameof(value))] string name = "")
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!(value >= T.Zero && T.IsFinite(value)))
        {
            ThrowValue(name, value, "nonnegative and finite");
        }
    }

    public static void NonNegative<T>(ReadOnlySpan<T> values, [CallerArgumentExpression(nameof(values))] string name = "")
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (!(values[i] >= T.Zero && T.IsFinite(values[i])))
            {
                ThrowValue(name, i, values[i], "nonnegative and finite");
            }
        }
    }

    /// <summary>Some finite number lies between the bounds.</summary>
    public static void Interval<T>(T lower, T upper)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!(lower <= upper && lower < T.PositiveInfinity && upper > T.NegativeInfinity))
        {
            Throw(nameof(lower), Invariant($"is {lower} where upper is {upper}, which leaves no number between them"));
        }
    }

    /// <summary>The scratch is long enough, and separate from the point and the destination.</summary>
    [MethodImpl(Compile.Inline)]
    public static void Scratch<T>(ReadOnlySpan<T> scratch, ReadOnlySpan<T> point, ReadOnlySpan<T> destination)
    {
        AtLeast(scratch, point.Length);
        Separate(scratch, point);
        Separate(scratch, destination);
    }

    /// <summary>The length is a whole number of blocks.</summary>
    public static void Blocks(int length, int blockLength, [CallerArgumentExpression(nameof(blockLength))] string name = "")
    {
        if (blockLength < 1 || length % blockLength != 0)
        {
            Throw(name, Invariant($"is {blockLength} but must be positive and divide the length, {length}"));
        }
    }

    /// <summary>A copy of a list that holds no null.</summary>
    public static TItem[] Copy<TItem>(IEnumerable<TItem> items, [CallerArgumentExpression(nameof(items))] string name = "")
    {
        ArgumentNullException.ThrowIfNull(items, name);
        TItem[] copy = [.. items];
        foreach (TItem item in copy)
        {
            ArgumentNullException.ThrowIfNull(item, name);
        }

        return copy;
    }

    public static void FloatOrDouble<T>()
    {
        if (typeof(T) != typeof(float) && typeof(T) != typeof(double))
        {
            throw new NotSupportedException($"The number type must be float or double, not {typeof(T)}.");
        }
    }

    [DoesNotReturn]
    public static void Throw(string name, string cause) => throw new ArgumentException($"{name} {cause}.", name);

    [DoesNotReturn]
    private static void ThrowLength(string name, int actual, string qualifier, long expected) =>
        throw new ArgumentException(Invariant($"{name} has {actual} entries where {qualifier}{expected} are needed."), name);

    [DoesNotReturn]
    private static void ThrowValue<T>(string name, T value, string expected) =>
        throw new ArgumentOutOfRangeException(name, Invariant($"{name} is {value} but must be {expected}."));

    [DoesNotReturn]
    private static void ThrowValue<T>(string name, int index, T value, string expected) =>
        throw new ArgumentException(Invariant($"{name}[{index}] is {value} but must be {expected}."), name);
}
