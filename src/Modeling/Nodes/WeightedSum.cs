namespace HpcSaddle.Modeling;

/// <summary>weight a, or a + weight b with a weight of 1 or -1.</summary>
internal sealed class WeightedSum(double weight, params Expression[] operands) : Expression(operands[0].Shape, operands)
{
    internal override bool IsLinear => true;

    public static Expression Of(double factor, Expression value)
    {
        Guard.Finite(factor);
        return factor == 1 ? Given(value) : new WeightedSum(factor, Given(value)).Finish();
    }

    public static Expression Of(Expression left, double sign, Expression right)
    {
        (left, right) = Align(left, sign > 0 ? "+" : "-", right);
        return new WeightedSum(sign, left, right).Finish();
    }

    internal override void Forward(in Frame frame)
    {
        if (Operands.Length == 1)
        {
            Elementwise.Scale<double>(weight, frame.Inputs[0], frame.Value);
        }
        else
        {
            Elementwise.Combine<double>(1, frame.Inputs[0], weight, frame.Inputs[1], frame.Value);
        }
    }

    internal override void Backward(in Frame frame, int operand, Span<double> sum) =>
        Elementwise.Combine<double>(1, sum, WeightOf(operand), frame.Adjoint, sum);

    internal override void Pull(Term[] terms, double factor, Extractor extractor)
    {
        for (int k = 0; k < Operands.Length; k++)
        {
            extractor.Push(Operands[k], terms, factor * WeightOf(k));
        }
    }

    internal override Sign SignOfFactor(int operand, Rules rules) => Facts.SignOf([WeightOf(operand)]);

    internal override Text Print(Printer printer) =>
        Operands.Length == 2 ? printer.Infix(Operands[0], weight > 0 ? "+" : "-", Operands[1], Binding.Sum)
        : new((weight == -1 ? "-" : $"{Constant.Print(weight)} * ") + printer.Print(Operands[0], Binding.Product), Binding.Product);

    private double WeightOf(int operand) => operand == Operands.Length - 1 ? weight : 1;
}
