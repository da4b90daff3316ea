using System.Collections;

namespace HpcSaddle.Formats;

/// <summary>Names kept end to end as bytes. A string is made only on request, since most callers want few or none.</summary>
internal sealed class NameList : IReadOnlyList<string>
{
    private byte[] _text = new byte[1024];
    private int[] _starts = new int[128];

    public int Count { get; private set; }

    public string this[int index] => (uint)index < (uint)Count ? TextInput.Decode(Bytes(index)) : throw new ArgumentOutOfRangeException(nameof(index));

    public ReadOnlySpan<byte> Bytes(int index) => new(_text, _starts[index], _starts[index + 1] - _starts[index]);

    /// <summary>False if no array could hold the text.</summary>
    public bool TryAdd(ReadOnlySpan<byte> name)
    {
        long end = (long)_starts[Count] + name.Length;
        if (end > Array.MaxLength)
        {
            return false;
        }

        if (end > _text.Length)
        {
            Array.Resize(ref _text, (int)Math.Min(2 * end, Array.MaxLength));
        }

        if (Count + 1 == _starts.Length)
        {
            Array.Resize(ref _starts, 2 * _starts.Length);
        }

        name.CopyTo(_text.AsSpan(_starts[Count]));
        _starts[++Count] = (int)end;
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
}
