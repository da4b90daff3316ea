namespace HpcSaddle.Modeling;

/// <summary>The entries of all operands, one after another.</summary>
internal sealed class Concatenation(Expression[] parts, int[] starts) : Expression(Shape.Vector(starts[^1]), parts)
{
    internal override bool IsLinear => true;

    public static Expression Of(params IEnumerable<Expression> parts)
    {
        Expression[] copy = [.. Guard.Copy(parts).Where(part => part.Length > 0)];
        int[] starts = new int[copy.Length + 1];
        for (int k = 0; k < copy.Length; k++)
        {
            starts[k + 1] = Guard.Fits((long)starts[k] + copy[k].Length, nameof(parts));
        }

        return copy is [var only] ? only.Flatten() : new Concatenation(copy, starts).Finish();
    }

    /// <summary>For each of so many groups, its share of the first part, then its share of the second, and so on.</summary>
    public static Expression Interleave(int groups, params Expression[] parts)
    {
        Expression all = Of(parts);
        if (groups <= 1)
        {
            return all;
        }

        List<(int First, int Step)> members = [];
        int start = 0;
        foreach (Expression part in parts)
        {
            int share = part.Length / groups;
            members.AddRange(Enumerable.Range(start, share).Select(first => (first, share)));
            start += part.Length;
        }

        return all.Pick(all.Shape, k => members[k % members.Count].First + (k / members.Count * members[k % members.Count].Step));
    }

    internal override void Forward(in Frame frame)
    {
        for (int k = 0; k < Operands.Length; k++)
        {
            frame.Inputs[k].Span.CopyTo(frame.Value[starts[k]..]);
        }
    }

    internal override void Backward(in Frame frame, int operand, Span<double> sum) =>
        TensorPrimitives.Add(sum, frame.Adjoint.Slice(starts[operand], sum.Length), sum);

    internal override void Pull(Term[] terms, double factor, Extractor extractor)
    {
        foreach (IGrouping<int, Term> part in terms.GroupBy(term => Array.BinarySearch(starts, term.Index) is var k && k >= 0 ? k : ~k - 1))
        {
            extractor.Push(Operands[part.Key], [.. part], factor, start: -starts[part.Key]);
        }
    }

    internal override Text Print(Printer printer) => printer.Call("Concat", Operands);
}
