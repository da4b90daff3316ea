using System.Buffers.Binary;

namespace HpcSaddle.Formats;

/// <summary>Numbers names in order of arrival, and finds them by their bytes without making a string.</summary>
internal sealed class NameTable(TextInput input)
{
    private const ulong Multiplier = 0x9E3779B97F4A7C15;

    // The seed varies so that no file can be made to collide. It changes no result.
    private readonly ulong _seed = (ulong)System.Diagnostics.Stopwatch.GetTimestamp() * Multiplier;
    private readonly List<int> _starts = [0];
    private byte[] _text = new byte[1024];

    // The hash in the high half, the index + 1 in the low half; 0 is an empty slot.
    private ulong[] _slots = new ulong[256];

    public List<string> Names { get; } = [];

    public int Count => Names.Count;

    public ReadOnlySpan<byte> this[int index] => _text.AsSpan(_starts[index].._starts[index + 1]);

    /// <summary>The name's index, or -1.</summary>
    public int Find(ReadOnlySpan<byte> name)
    {
        uint hash = Hash(name);
        ulong[] slots = _slots;
        for (int i = (int)hash & (slots.Length - 1); slots[i] != 0; i = (i + 1) & (slots.Length - 1))
        {
            if (slots[i] >> 32 == hash && name.SequenceEqual(this[(int)slots[i] - 1]))
            {
                return (int)slots[i] - 1;
            }
        }

        return -1;
    }

    /// <summary>Adds a name that is not in the table.</summary>
    public void Add(ReadOnlySpan<byte> name)
    {
        int start = _starts[Count];
        long end = (long)start + name.Length;
        if (Count == Limits.Dimension || end > Array.MaxLength)
        {
            throw input.Error($"the names pass the limit of {Limits.Dimension}, or of 2 GiB in all");
        }

        Names.Add(input.Decode(name, input.Line));
        if (end > _text.Length)
        {
            Array.Resize(ref _text, (int)Math.Min(2 * end, Array.MaxLength));
        }

        name.CopyTo(_text.AsSpan(start));
        _starts.Add((int)end);
        if (2 * Count > _slots.Length)
        {
            ulong[] old = _slots;
            _slots = new ulong[2 * old.Length];
            foreach (ulong slot in old)
            {
                if (slot != 0)
                {
                    Place(slot);
                }
            }
        }

        Place(((ulong)Hash(name) << 32) | (uint)Count);
    }

    private void Place(ulong slot)
    {
        int i = (int)(slot >> 32) & (_slots.Length - 1);
        while (_slots[i] != 0)
        {
            i = (i + 1) & (_slots.Length - 1);
        }

        _slots[i] = slot;
    }

    private uint Hash(ReadOnlySpan<byte> name)
    {
        ulong hash = _seed, tail = 0;
        for (; name.Length >= 8; name = name[8..])
        {
            hash = Mix(hash ^ BinaryPrimitives.ReadUInt64LittleEndian(name));
        }

        foreach (byte letter in name)
        {
            tail = (tail << 8) | letter;
        }

        return (uint)Mix(Mix(hash ^ tail));
    }

    private static ulong Mix(ulong value)
    {
        value *= Multiplier;
        return value ^ (value >> 32);
    }
}
