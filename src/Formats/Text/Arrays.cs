namespace HpcSaddle.Formats;

internal static class Arrays
{
    /// <summary>Worth it for zeros too: a fresh page that is read before it is written faults twice.</summary>
    public static T[] Filled<T>(int length, T value)
        where T : unmanaged
    {
        T[] items = GC.AllocateUninitializedArray<T>(length);
        Array.Fill(items, value);
        return items;
    }
}
