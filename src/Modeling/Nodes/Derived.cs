namespace HpcSaddle.Modeling;

/// <summary>Coefficients that lowering has worked out, as an expression again. They follow the parameters of one recipe.</summary>
internal sealed class Derived(Shape shape, Number[] numbers) : Expression(shape)
{
    public Number[] Numbers => numbers;

    public static Expression Of(Shape shape, Number[] numbers) => Array.TrueForAll(numbers, number => number.IsFixed)
        ? Constant.Of(shape, Array.ConvertAll(numbers, number => number.Factor))
        : new Derived(shape, numbers);

    internal override Facts Infer(Rules rules) => Facts.Affine(Sign.Unknown);

    internal override Text Print(Printer printer) => new("weights");
}
