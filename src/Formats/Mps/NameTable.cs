using System.Buffers.Binary;

namespace HpcSaddle.Formats;

/// <summary>
/// Numbers names in order of arrival, and finds them by their bytes. Most names fit in eight bytes and are their own key, so
/// that a search reads no text; a longer name's key is a hash.
/// </summary>
internal sealed class NameTable(TextInput input)
{
    private const ulong Multiplier = 0x9E3779B97F4A7C15;

    // The seed varies so that no file can be made to collide. It changes no result.
    private readonly ulong _seed = (ulong)System.Diagnostics.Stopwatch.GetTimestamp() * Multiplier;

    // A slot holds an index + 1, or 0. There are twice as many slots as places for keys.
    private int[] _slots = new int[256];
    private ulong[] _keys = new ulong[128];
    private int _lastFound = -1;

    public NameList Names { get; } = new();

    public int Count => Names.Count;

    public ReadOnlySpan<byte> this[int index] => Names.Bytes(index);

    /// <summary>The name's index, or -1.</summary>
    public int Find(ReadOnlySpan<byte> name)
    {
        // Later sections tend to list names in their first order, which spares a visit to a random slot.
        ulong key = Key(name);
        int index = _lastFound + 1;
        if (index < Count && Matches(index, key, name))
        {
            return _lastFound = index;
        }

        int[] slots = _slots;
        for (int slot = Home(key); (index = slots[slot] - 1) >= 0; slot = (slot + 1) & (slots.Length - 1))
        {
            if (Matches(index, key, name))
            {
                return _lastFound = index;
            }
        }

        return -1;
    }

    /// <summary>Adds a name that is not in the table.</summary>
    public void Add(ReadOnlySpan<byte> name)
    {
        int index = Count;
        input.CheckName(name, input.Line);
        if (index == Limits.Dimension || !Names.TryAdd(name))
        {
            throw input.Error($"the names pass the limit of {Limits.Dimension}, or of 2 GiB in all");
        }

        if (index == _keys.Length)
        {
            Array.Resize(ref _keys, 2 * index);
            _slots = new int[4 * index];
            for (int earlier = 0; earlier < index; earlier++)
            {
                Place(earlier);
            }
        }

        _keys[index] = Key(name);
        Place(index);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong value)
    {
        value *= Multiplier;
        return value ^ (value >> 32);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Matches(int index, ulong key, ReadOnlySpan<byte> name) => _keys[index] == key && (name.Length <= 8 || name.SequenceEqual(this[index]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Home(ulong key) => (int)Mix(Mix(key ^ _seed)) & (_slots.Length - 1);

    private void Place(int index)
    {
        int slot = Home(_keys[index]);
        while (_slots[slot] != 0)
        {
            slot = (slot + 1) & (_slots.Length - 1);
        }

        _slots[slot] = index + 1;
    }

    /// <summary>No name holds a zero byte, so a zero low byte keeps the hashes apart from the short names.</summary>
    private ulong Key(ReadOnlySpan<byte> name)
    {
        int length = name.Length;
        if (length < 4)
        {
            return length == 0 ? 0 : (uint)(name[0] | (name[length / 2] << (8 * (length / 2))) | (name[^1] << (8 * (length - 1))));
        }

        if (length <= 8)
        {
            return BinaryPrimitives.ReadUInt32LittleEndian(name) | ((ulong)BinaryPrimitives.ReadUInt32LittleEndian(name[^4..]) << (8 * (length - 4)));
        }

        ulong hash = Mix(_seed ^ BinaryPrimitives.ReadUInt64LittleEndian(name[^8..])) + (ulong)length;
        for (; name.Length > 8; name = name[8..])
        {
            hash = Mix(Mix(hash) ^ BinaryPrimitives.ReadUInt64LittleEndian(name));
        }

        return (hash << 9) | 0x100;
    }
}
