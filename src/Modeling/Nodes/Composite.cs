namespace HpcSaddle.Modeling;

/// <summary>An expression that has a name of its own, or another shape. It has the entries of its one operand, the body.</summary>
/// <param name="shape">Its shape.</param>
/// <param name="pattern">A function's name, or a text with {0} and {1} for the arguments.</param>
/// <param name="arguments">What it was written with.</param>
/// <param name="body">What it is.</param>
internal class Composite(Shape shape, string pattern, Expression[] arguments, Expression body) : Expression(shape, body)
{
    internal override bool IsLinear => true;

    internal override Expression[] Arguments => arguments;

    public static Expression Of(string pattern, Expression[] arguments, Expression body) => new Composite(body.Shape, pattern, arguments, body).Finish();

    /// <summary>What an expression is, under its names.</summary>
    public static Expression Unwrap(Expression node)
    {
        while (node is Composite { IsLinear: true })
        {
            node = node.Operands[0];
        }

        return node;
    }

    internal override void Forward(in Frame frame) => frame.Inputs[0].Span.CopyTo(frame.Value);

    internal override void Pull(Term[] terms, double factor, Extractor extractor) => extractor.Push(Operands[0], terms, factor);

    internal override Text Print(Printer printer) => printer.Call(pattern, arguments);
}
