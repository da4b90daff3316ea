namespace HpcSaddle.Kernels;

/// <summary>A result that was not finite, although the arguments were.</summary>
/// <param name="Number">Its place among all faults, from 1.</param>
/// <param name="Member">The member that gave it.</param>
/// <param name="Entry">The first such entry, or -1 for a single number.</param>
/// <param name="Value">NaN or an infinity.</param>
/// <param name="ArgumentSize">The largest entry of the arguments, in size.</param>
internal readonly record struct Fault(long Number, string Member, int Entry, double Value, double ArgumentSize);

/// <summary>
/// The latest fault of one object of a user's class. It lives with the object, so that every caller on every thread is covered,
/// and no result depends on it. What follows from a fault has arguments that are not finite, so the latest is the origin.
/// </summary>
internal sealed class FaultNote
{
    private static long _count;

    private readonly Lock _lock = new();
    private Fault _latest;

    /// <summary>The number of the latest fault of any object.</summary>
    public static long Count => Volatile.Read(ref _count);

    public Fault Latest
    {
        get
        {
            lock (_lock)
            {
                return _latest;
            }
        }
    }

    /// <summary>Looks at a result whose arguments still stand. It costs one sum.</summary>
    public void Watch<T>(string member, ReadOnlySpan<T> result, ReadOnlySpan<T> first, ReadOnlySpan<T> second = default, int offset = 0)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!double.IsFinite(Reduction.Sum(result)))
        {
            Watch(member, result, Size(first, second), offset);
        }
    }

    /// <summary>Looks at a result that may have overwritten its arguments, whose size was taken before.</summary>
    public void Watch<T>(string member, ReadOnlySpan<T> result, double argumentSize, int offset = 0)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int length = double.IsFinite(Reduction.Sum(result)) ? 0 : result.Length;
        for (int i = 0; i < length; i++)
        {
            if (!T.IsFinite(result[i]))
            {
                Note(member, offset + i, result[i].ToDouble(), argumentSize);
                return;
            }
        }
    }

    /// <summary>Looks at a function's value, which may be infinite.</summary>
    public void WatchValue<T>(double value, ReadOnlySpan<T> first, ReadOnlySpan<T> second = default)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (double.IsNaN(value))
        {
            Note("Value", -1, value, Size(first, second));
        }
    }

    private static double Size<T>(ReadOnlySpan<T> first, ReadOnlySpan<T> second)
        where T : unmanaged, IFloatingPointIeee754<T> => Math.Max(Reduction.MaxNorm(first), Reduction.MaxNorm(second));

    private void Note(string member, int entry, double value, double argumentSize)
    {
        if (double.IsFinite(argumentSize))
        {
            lock (_lock)
            {
                _latest = new(Interlocked.Increment(ref _count), member, entry, value, argumentSize);
            }
        }
    }
}
