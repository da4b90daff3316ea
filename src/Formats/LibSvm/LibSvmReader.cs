using static HpcSaddle.Formats.TextInput;

namespace HpcSaddle.Formats;

/// <summary>Reads LIBSVM (SVMlight) data, plain or gzipped: a line per sample, <c>label index:value ...</c>.</summary>
public static class LibSvmReader
{
    /// <summary>Reads a file.</summary>
    /// <exception cref="InputFormatException">The content is malformed, or has no sample.</exception>
    public static LibSvmFile Read(string path, ReadOptions? options = null)
    {
        using var input = new TextInput(path, options);
        return Read(input);
    }

    /// <summary>Reads a stream to its end, and leaves it open.</summary>
    /// <exception cref="InputFormatException">The content is malformed, or has no sample.</exception>
    public static LibSvmFile Read(Stream stream, ReadOptions? options = null)
    {
        using var input = new TextInput(stream, options);
        return Read(input);
    }

    internal static LibSvmFile Read(TextInput input, Sieve? sieve = null)
    {
        var entries = new Triplets(input);
        List<double> labels = [];
        List<int> indices = [];
        long largest = 0, largestLine = 0;
        int firstRow = sieve?.FirstRow ?? 0;
        bool fromZero = false;
        while (input.TryReadLine(out ReadOnlySpan<byte> line))
        {
            // scikit-learn says so, which settles it even if no sample has the first feature.
            fromZero |= labels.Count == 0 && line.StartsWith("# Column indices are zero-based"u8);
            line = line.IndexOf((byte)'#') is >= 0 and int comment ? line[..comment] : line;
            ReadOnlySpan<byte> label = Words.Next(ref line);
            if (label.IsEmpty)
            {
                continue;
            }

            Limits.CheckEntries(input, labels.Count);
            labels.Add(label.Contains((byte)':') ? throw input.Error("the sample has no label") : ReadLabel(input, label));
            indices.Clear();
            while (TryReadFeature(input, ref line, out long index, out double value))
            {
                (largest, largestLine) = index > largest ? (index, input.Line) : (largest, largestLine);
                if (index == 0 && !fromZero)
                {
                    fromZero = true;
                    input.Warn("index", "there is a feature 0, so indices are counted from 0 and not from 1");
                }

                indices.Add((int)index);

                // Only samples are ever split, and a count for each feature would take memory by a size that is not yet checked.
                if (sieve?.Keeps(labels.Count - 1, column: 0) != false)
                {
                    entries.Add(labels.Count - 1 - firstRow, (int)index, value);
                }
            }

            CheckDistinct(input, CollectionsMarshal.AsSpan(indices));
        }

        if (labels.Count == 0)
        {
            throw input.Error("the file has no samples");
        }

        Limits.CheckDimension(input, largestLine, largest, sieve?.Entries ?? entries.Count, "features");
        int firstIndex = fromZero ? 0 : 1, features = (int)largest + 1 - firstIndex;
        double[] kept = [.. CollectionsMarshal.AsSpan(labels)[sieve?.Part(labels.Count, features).Rows ?? ..]];
        return new(input, entries.ToMatrix(kept.Length, features, firstIndex), kept, firstIndex) { Share = sieve as Share };
    }

    private static double ReadLabel(TextInput input, ReadOnlySpan<byte> label) => label.ContainsAny((byte)',', (byte)';')
        ? throw input.Error($"expected one label, but found {Show(label)}; CSV, several labels and decimal commas are not LIBSVM data that can be fitted")
        : Number.Finite(input, label, "the label");

    private static bool TryReadFeature(TextInput input, scoped ref ReadOnlySpan<byte> line, out long index, out double value)
    {
        ReadOnlySpan<byte> word = Words.Next(ref line);
        word = word.StartsWith("qid:"u8) ? Words.Next(ref line) : word;
        (index, value) = (0, 0);
        if (word.IsEmpty)
        {
            return false;
        }

        int colon = word.IndexOf((byte)':');
        if (colon < 0 || !Number.TryParseCount(word[..colon], out index))
        {
            throw input.Error($"expected index:value with a whole index of 1 or more, but found {Show(word)}");
        }

        if (index > Limits.Dimension)
        {
            throw input.Error($"feature {Show(word[..colon])} passes the limit of {Limits.Dimension} features");
        }

        value = Number.Finite(input, word[(colon + 1)..], "a feature's value");
        return true;
    }

    private static void CheckDistinct(TextInput input, Span<int> indices)
    {
        if (Triplets.FirstDisorder(indices) < 0)
        {
            return;
        }

        indices.Sort();
        if (Triplets.FirstDisorder(indices) is >= 0 and int repeated)
        {
            throw input.Error($"feature {indices[repeated]} is given twice");
        }
    }
}
