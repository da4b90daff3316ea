using System.Runtime.InteropServices;

namespace HpcSaddle.Testing;

/// <summary>Memory between two inaccessible pages, so that a kernel that strays past a span's end stops the process.</summary>
internal sealed unsafe partial class GuardedMemory
{
    /// <summary>A multiple of every page size in use.</summary>
    private const int Page = 1 << 16;

    private const int Capacity = 16 * Page;

    private static readonly List<GuardedMemory> s_slots = [];

    private readonly byte* _end;

    private GuardedMemory()
    {
        const int Total = Capacity + (2 * Page);
        byte* origin;
        if (OperatingSystem.IsWindows())
        {
            const uint Commit = 0x1000, Reserve = 0x2000, NoAccess = 1, ReadWrite = 4;
            origin = VirtualAlloc(null, Total, Reserve, NoAccess);
            Assert.True(origin != null && VirtualAlloc(origin + Page, Capacity, Commit, ReadWrite) != null);
        }
        else
        {
            origin = (byte*)NativeMemory.AlignedAlloc(Total, Page);
            Assert.Equal(0, Protect(origin, Page, 0) | Protect(origin + Page + Capacity, Page, 0));
        }

        _end = origin + Page + Capacity;
    }

    /// <summary>
    /// A span that ends a given number of entries before a guard page, or starts right after one for a gap of -1. Slots are
    /// reused, and last as long as the process.
    /// </summary>
    public static Span<T> Slot<T>(int slot, int length, int gap = 0)
        where T : unmanaged
    {
        while (s_slots.Count <= slot)
        {
            s_slots.Add(new());
        }

        var all = new Span<T>(s_slots[slot]._end - Capacity, Capacity / sizeof(T));
        return gap < 0 ? all[..length] : all[^(length + gap)..^gap];
    }

    [LibraryImport("libc", EntryPoint = "mprotect")]
    private static partial int Protect(byte* address, nuint length, int protection);

    [LibraryImport("kernel32")]
    private static partial byte* VirtualAlloc(byte* address, nuint size, uint type, uint protection);
}
