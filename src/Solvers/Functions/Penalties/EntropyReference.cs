namespace HpcSaddle.Solvers;

/// <summary>The positive vector that an entropy is measured from, as its logarithms. An empty one stands for the plain entropy.</summary>
internal sealed class EntropyReference<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _logs;

    public EntropyReference(ReadOnlySpan<T> reference)
    {
        _logs = new(reference.Length);
        for (int i = 0; i < reference.Length; i++)
        {
            if (!(reference[i] > T.Zero && T.IsFinite(reference[i])))
            {
                Guard.Throw(nameof(reference), FormattableString.Invariant($"has {reference[i]} at index {i}, but must be positive and finite"));
            }

            _logs[i] = T.Log(reference[i]);
            Total += reference[i].ToDouble();
        }
    }

    /// <summary>The sum of the entries: the constant that <see cref="Terms"/> lacks, for each unit of weight.</summary>
    public double Total { get; }

    /// <summary>The terms of the entries from <paramref name="start"/> on.</summary>
    public RelativeEntropy<T> Terms(T weight, int start, int length) =>
        new() { Weight = weight, LogReference = new(_logs.Length == 0 ? default : _logs.Slice(start, length), -T.One) };
}
