using System.Buffers.Binary;

namespace HpcSaddle.Formats;

/// <summary>
/// Numbers names in order of arrival, and finds them by their bytes. Programs write names that count upwards, and list them
/// again in that order, so the hash table is filled only when a search needs it.
/// </summary>
internal sealed class NameTable(TextInput input)
{
    private const ulong Multiplier = 0x9E3779B97F4A7C15;
    private const int SmallTable = 2048, SparseSlots = 16;

    // The seed varies so that no file can be made to collide. It changes no result.
    private readonly ulong _seed = (ulong)System.Diagnostics.Stopwatch.GetTimestamp() * Multiplier;

    // A slot is 0, or holds an index + 1 in the bits that number the slots and part of the hash in the others.
    private int[] _slots = new int[16];
    private int _placed, _lastFound;
    private ulong _highestRank;

    public NameList Names { get; } = new();

    public int Count => Names.Count;

    [MethodImpl(Compile.Inline)]
    public bool IsLast(ReadOnlySpan<byte> name) => Count > 0 && Names.Matches(Count - 1, NameList.Pack(name), name);

    /// <summary>The name's index, or -1.</summary>
    [MethodImpl(Compile.Inline)]
    public int Find(ReadOnlySpan<byte> name) => Find(NameList.Pack(name), name);

    /// <summary>The same, for a caller that has packed the name.</summary>
    [MethodImpl(Compile.Inline)]
    public int Find(ulong word, ReadOnlySpan<byte> name) => _placed < Count ? Guess(word, name) : Search(word, name);

    /// <summary>Adds a name that is not in the table.</summary>
    [MethodImpl(Compile.Hot)]
    public void Add(ReadOnlySpan<byte> name)
    {
        ulong word = NameList.Pack(name);
        if (word == 0 || (word & Words.HighBits) != 0)
        {
            input.CheckName(name, input.Line);
        }

        if (Count == Limits.Dimension || !Names.TryAdd(word, name))
        {
            throw TooManyNames();
        }

        _highestRank = Math.Max(_highestRank, Rank(word));
    }

    [MethodImpl(Compile.Hot)]
    private int Guess(ulong word, ReadOnlySpan<byte> name)
    {
        if (Rank(word) > _highestRank)
        {
            return -1;
        }

        for (int index = _lastFound; index < Math.Min(_lastFound + 2, Count); index++)
        {
            if (Names.Matches(index, word, name))
            {
                return _lastFound = index;
            }
        }

        PlaceTheRest();
        return Search(word, name);
    }

    [MethodImpl(Compile.Hot)]
    private int Search(ulong word, ReadOnlySpan<byte> name)
    {
        int[] slots = _slots;
        int hash = Hash(word, name), mask = slots.Length - 1;
        for (int slot = hash & mask; slots[slot] != 0; slot = (slot + 1) & mask)
        {
            int index = (slots[slot] & mask) - 1;
            if (((slots[slot] ^ hash) & ~mask) == 0 && Names.Matches(index, word, name))
            {
                return index;
            }
        }

        return -1;
    }

    /// <summary>Orders short names by length and then by letters, so that x10 follows x9.</summary>
    [MethodImpl(Compile.Inline)]
    private static ulong Rank(ulong word) => BinaryPrimitives.ReverseEndianness(word) >> (BitOperations.LeadingZeroCount(word) & 56);

    [MethodImpl(Compile.Inline)]
    private static ulong Mix(ulong value)
    {
        value *= Multiplier;
        return value ^ (value >> 32);
    }

    [MethodImpl(Compile.Inline)]
    private int Hash(ulong word, ReadOnlySpan<byte> name)
    {
        if (name.Length > 8)
        {
            word = Mix(_seed ^ BinaryPrimitives.ReadUInt64LittleEndian(name[^8..])) + (ulong)name.Length;
            for (; name.Length > 8; name = name[8..])
            {
                word = Mix(Mix(word) ^ BinaryPrimitives.ReadUInt64LittleEndian(name));
            }
        }

        return (int)Mix(Mix(word ^ _seed));
    }

    [MethodImpl(Compile.Hot)]
    private void PlaceTheRest()
    {
        if (Count > _slots.Length / (_slots.Length < SparseSlots * SmallTable ? SparseSlots : 2))
        {
            // While it still fits in the cache, a sparse table spares the branches that collisions mispredict.
            int least = Math.Max(2 * Count, SparseSlots * Math.Min(Count, SmallTable));
            (_slots, _placed) = (Arrays.Filled((int)BitOperations.RoundUpToPowerOf2((uint)least), 0), 0);
        }

        int[] slots = _slots;
        for (int mask = slots.Length - 1; _placed < Count; _placed++)
        {
            ulong word = Names.Word(_placed);
            int hash = Hash(word, word == 0 ? Names.LongName(_placed) : default), slot = hash & mask;
            while (slots[slot] != 0)
            {
                slot = (slot + 1) & mask;
            }

            slots[slot] = (hash & ~mask) | (_placed + 1);
        }
    }

    private InputFormatException TooManyNames() => input.Error($"the names pass the limit of {Limits.Dimension}, or of 2 GiB in all");
}
