namespace HpcSaddle.Testing;

/// <summary>One named input: a number, a vector or a matrix. Places count in row-major order, and are null unless it is sparse.</summary>
internal sealed record DrawnArray(string Name, Numbers Kind, Axis[] Axes, double[] Values, long[] Places = null)
{
    private const int MostShown = 100;

    /// <summary>The array without a stretch of an axis, wherever it has that axis.</summary>
    public DrawnArray Without(Axis axis, int start, int count)
    {
        int at = Array.IndexOf(Axes, axis);
        if (at < 0)
        {
            return this;
        }

        long stride = Axes[(at + 1)..].Aggregate(1L, (product, inner) => product * inner.Length);
        long Place(int k) => Places?[k] ?? k;
        long Index(int k) => Place(k) / stride % axis.Length;
        long Moved(int k) => Place(k) - (count * stride * ((Place(k) / stride / axis.Length) + (Index(k) < start ? 0 : 1)));
        int[] kept = [.. Enumerable.Range(0, Values.Length).Where(k => Index(k) < start || Index(k) >= start + count)];
        DrawnArray smaller = this with
        {
            Axes = [.. Axes[..at], axis with { Length = axis.Length - count }, .. Axes[(at + 1)..]],
            Values = [.. kept.Select(k => Values[k])],
            Places = Places is null ? null : [.. kept.Select(Moved)],
        };
        return smaller.Without(axis, start, count);
    }

    /// <summary>Arrays of the same shape with fewer entries, or with simpler numbers.</summary>
    public IEnumerable<DrawnArray> Simpler()
    {
        foreach ((int start, int count) in Axis.Cuts(Places?.Length ?? 0))
        {
            int end = start + count;
            yield return this with { Values = [.. Values[..start], .. Values[end..]], Places = [.. Places[..start], .. Places[end..]] };
        }

        foreach (Func<double, double> simplify in Kind.Simplifications)
        {
            double[] simple = [.. Values.Select(simplify)];
            int[] changed = [.. Enumerable.Range(0, Values.Length).Where(k => !simple[k].Equals(Values[k]))];
            foreach ((int start, int count) in Axis.Cuts(changed.Length))
            {
                double[] values = [.. Values];
                Array.ForEach(changed[start..(start + count)], k => values[k] = simple[k]);
                yield return this with { Values = values };
            }
        }
    }

    public override string ToString()
    {
        static string List(IEnumerable<string> items) => $"[{string.Join(", ", items)}]";
        string[] shown = [.. Values.Take(MostShown).Select(Kind.Show)];
        int width = Axes.Length == 0 ? 1 : Math.Max(1, Axes[^1].Length);
        string text = Places is not null ? List(shown.Select((value, k) => $"({Places[k] / width}, {Places[k] % width}): {value}"))
            : Axes.Length == 0 ? shown[0]
            : List(Axes.Length == 1 ? shown : shown.Chunk(width).Select(List));
        return $"{Name} = {text}{(Values.Length > MostShown ? $" and {Values.Length - MostShown} more" : "")}";
    }
}
