using System.Buffers.Binary;
using System.Collections;

namespace HpcSaddle.Formats;

/// <summary>
/// Names as bytes; a string is made only on request, since most callers want few or none. A name of up to eight bytes is kept
/// in one word. No name holds a zero byte, so a zero low byte marks a word that numbers a longer name.
/// </summary>
internal sealed class NameList : IReadOnlyList<string>
{
    private readonly BlockList<ulong> _words = new();
    private readonly BlockList<(int Start, int Length)> _places = new();
    private byte[] _text = [];
    private int _textLength;

    public int Count => _words.Count;

    public string this[int index]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Count, nameof(index));
            Span<byte> bytes = stackalloc byte[sizeof(ulong)];
            BinaryPrimitives.WriteUInt64LittleEndian(bytes, _words[index]);
            return TextInput.Decode(Word(index) == 0 ? LongName(index) : bytes.TrimEnd((byte)0));
        }
    }

    /// <summary>A name of one to eight bytes as a word, and 0 for any other.</summary>
    [MethodImpl(Compile.Inline)]
    public static ulong Pack(ReadOnlySpan<byte> name)
    {
        // Four pairs, which overlap in a shorter name: a branch on the length would often be mispredicted.
        int last = name.Length - 2;
        return (uint)last <= 6 ? Pair(name, 0) | Pair(name, Math.Min(2, last)) | Pair(name, Math.Min(4, last)) | Pair(name, last)
            : name is [byte letter] ? letter : 0UL;
    }

    /// <summary>What <see cref="Pack"/> gives for a name of the list.</summary>
    [MethodImpl(Compile.Inline)]
    public ulong Word(int index) => _words[index] is var word && (byte)word != 0 ? word : 0;

    /// <summary>Empty for a name that fits in a word.</summary>
    [MethodImpl(Compile.Hot)]
    public ReadOnlySpan<byte> LongName(int index)
    {
        (int start, int length) = Word(index) == 0 ? _places[(int)(_words[index] >> 8)] : default;
        return _text.AsSpan(start, length);
    }

    [MethodImpl(Compile.Inline)]
    public bool Matches(int index, ulong word, ReadOnlySpan<byte> name) =>
        word != 0 ? _words[index] == word : MatchesLong(index, name);

    /// <summary>False if no array could hold the text.</summary>
    [MethodImpl(Compile.Hot)]
    public bool TryAdd(ulong word, ReadOnlySpan<byte> name)
    {
        if (word == 0)
        {
            long end = (long)_textLength + name.Length;
            if (end > Array.MaxLength)
            {
                return false;
            }

            if (end > _text.Length)
            {
                Array.Resize(ref _text, (int)Math.Min(2 * end, Array.MaxLength));
            }

            name.CopyTo(_text.AsSpan(_textLength));
            word = (ulong)_places.Count << 8;
            _places.Add((_textLength, name.Length));
            _textLength = (int)end;
        }

        _words.Add(word);
        return true;
    }

    public IEnumerator<string> GetEnumerator()
    {
        for (int index = 0; index < Count; index++)
        {
            yield return this[index];
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    [MethodImpl(Compile.Inline)]
    private static ulong Pair(ReadOnlySpan<byte> name, int start) => (ulong)BinaryPrimitives.ReadUInt16LittleEndian(name[start..]) << (8 * start);

    [MethodImpl(Compile.Hot)]
    private bool MatchesLong(int index, ReadOnlySpan<byte> name) => !name.IsEmpty && name.SequenceEqual(LongName(index));
}
