namespace HpcSaddle.Modeling;

/// <summary>A coefficient: a factor times a slot of the <see cref="Recipe"/>. Slot 0 always holds 1.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct Number(double Factor, int Slot = 0)
{
    /// <summary>Whether no parameter changes it.</summary>
    public bool IsFixed => Slot == 0;

    public static Number operator *(double factor, Number number) => new(factor * number.Factor, number.Slot);

    public static Number[] Times(double factor, ReadOnlySpan<Number> numbers) => Array.ConvertAll(numbers.ToArray(), number => factor * number);
}

/// <summary>The entries of an expression without variables: plain values, or consecutive slots.</summary>
internal readonly ref struct Numbers(ReadOnlySpan<double> values, int firstSlot, Number[]? derived = null)
{
    private readonly ReadOnlySpan<double> _values = values;

    public Number this[int index] => derived is not null ? derived[index] : firstSlot == 0 ? new(_values[index]) : new(1, firstSlot + index);

    public Number[] ToArray(int length)
    {
        var numbers = new Number[length];
        for (int k = 0; k < length; k++)
        {
            numbers[k] = this[k];
        }

        return numbers;
    }
}

/// <summary>A weight that a row puts on an entry of an expression, or on a column.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct Term(int Row, int Index, Number Weight) : IComparable<Term>
{
    public int CompareTo(Term other) => Row != other.Row ? Row - other.Row : Index - other.Index;
}
