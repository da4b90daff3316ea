namespace HpcSaddle.Modeling;

/// <summary>The entries start, start + stride, ... of an operand. A stride of 0 spreads one entry.</summary>
internal sealed class Slice(Shape shape, Expression operand, int start, int stride) : Expression(shape, operand)
{
    public int Start => start;

    public int Stride => stride;

    internal override bool IsLinear => true;

    internal override void Forward(in Frame frame)
    {
        Span<double> input = frame.Inputs[0], value = frame.Value;
        if (stride == 0)
        {
            value.Fill(input[start]);
            return;
        }

        for (int k = 0; k < value.Length; k++)
        {
            value[k] = input[start + (k * stride)];
        }
    }

    internal override void Backward(in Frame frame, int operand, Span<double> sum)
    {
        Span<double> adjoint = frame.Adjoint;
        if (stride == 0)
        {
            sum[start] += Reduction.Sum<double>(adjoint);
            return;
        }

        for (int k = 0; k < adjoint.Length; k++)
        {
            sum[start + (k * stride)] += adjoint[k];
        }
    }

    internal override void Pull(Term[] terms, double factor, Extractor extractor) => extractor.Push(Operands[0], terms, factor, start, stride);

    internal override Facts Infer(Rules rules) =>
        Operands[0] is Variable variable ? Facts.Affine(rules.SignOf(variable, start, stride, Length)) : base.Infer(rules);

    internal override Text Print(Printer printer)
    {
        if (stride == 0)
        {
            return printer.Print(Operands[0]);
        }

        Shape whole = Operands[0].Shape;
        (int row, int column) = Math.DivRem(start, Math.Max(whole.Columns, 1));
        return new(printer.Print(Operands[0], Binding.Tight) + (
            Shape.Rank == 0 ? whole.Subscript(start)
            : whole.Rank < 2 ? Invariant($"[{start}..{start + Length}]")
            : stride == 1 && whole.Columns > 1 ? Invariant($"[{row}, {column}..{column + Length}]")
            : Invariant($"[{row}..{row + Length}, {column}]")));
    }
}
