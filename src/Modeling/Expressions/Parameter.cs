namespace HpcSaddle.Modeling;

/// <summary>Data that can change between solves. A <see cref="Model"/> makes it, and each solver holds its own values.</summary>
public sealed class Parameter : Expression
{
    private readonly bool _isNonNegative;

    internal Parameter(Model model, string name, Constant first, bool isNonNegative)
        : base(first.Shape)
    {
        Owner = model;
        Name = name;
        _isNonNegative = isNonNegative;
        First = first.Values;
        Check(First);
    }

    /// <summary>The name, which is unique in its model.</summary>
    public string Name { get; }

    /// <summary>The values that a new solver starts with.</summary>
    internal Buffer<double> First { get; }

    internal void Check(ReadOnlySpan<double> values)
    {
        Guard.Length(values, Length, Name);
        CheckEntries(values);
    }

    internal void CheckEntries(ReadOnlySpan<double> values)
    {
        Guard.Finite(values, Name);
        if (_isNonNegative)
        {
            Guard.NonNegative(values, Name);
        }
    }

    internal override Facts Infer(Rules rules) => Facts.Affine(_isNonNegative ? Sign.NonNegative : Sign.Unknown);

    internal override Text Print(Printer printer) => new(Name);
}
