using System.Globalization;

namespace HpcSaddle.Modeling;

/// <summary>Plain numbers. An infinity is allowed, since it can be a bound.</summary>
internal sealed class Constant : Expression
{
    private const int MostPrinted = 6;

    private Constant(Shape shape)
        : base(shape) => Values = new(shape.Length);

    public Buffer<double> Values { get; }

    public Sign Sign => Facts.SignOf(Values);

    /// <summary>The one number that all entries are, if there is one.</summary>
    public double? Uniform => Length > 0 && !Values.Span.ContainsAnyExcept(Values[0]) ? Values[0] : null;

    public static Constant Of(Shape shape, ReadOnlySpan<double> values) => Of(shape, values, static (from, to) => from.CopyTo(to));

    public static Constant Of<TSource>(Shape shape, TSource values, Action<TSource, Span<double>> copy)
        where TSource : allows ref struct
    {
        var constant = new Constant(shape);
        copy(values, constant.Values);
        Guard.NotNaN<double>(constant.Values, nameof(values));
        return constant;
    }

    public static Constant Filled(Shape shape, double value) => Of(shape, value, static (from, to) => to.Fill(from));

    /// <summary>Evaluates a node whose operands are constants.</summary>
    public static Constant ValueOf(Expression node)
    {
        var constant = new Constant(node.Shape);
        node.Forward(new([.. node.Operands.Select(operand => ((Constant)operand).Values)], constant.Values, default, new(node.ScratchLength)));
        return constant.Values.Span.Contains(double.NaN) ? throw new ModelException($"{node} is not a number.") : constant;
    }

    internal override Facts Infer(Rules rules) => Facts.Affine(Sign);

    internal override Text Print(Printer printer) => new(
        Uniform is { } value ? Print(value)
        : Shape.Rank == 2 ? Invariant($"[{Rows} x {Columns}]")
        : Length > MostPrinted ? Invariant($"[{Length} numbers]")
        : $"[{string.Join(", ", Values.Span.ToArray().Select(Print))}]");

    public static string Print(double value) => value.ToString("G6", CultureInfo.InvariantCulture);
}
