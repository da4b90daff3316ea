namespace HpcSaddle.Modeling;

/// <summary>Writes expressions as they were written. It visits only so many nodes, so no expression is too deep or too long for it.</summary>
internal sealed class Printer
{
    /// <summary>The pattern of a node that prints as its argument.</summary>
    public const string Plain = "{0}";

    private const int MostArguments = 8;

    private int _nodesLeft = 100;

    /// <summary>A set or a function of the catalogue, by its class.</summary>
    public static string NameOf(ProxFunction<double> function) => function.GetType().Name.Split('`')[0];

    public Text Print(Expression node) => _nodesLeft-- > 0 || node.Operands.Length == 0 ? node.Print(this) : new("...");

    /// <summary>In brackets, unless it binds at least so tightly.</summary>
    public string Print(Expression node, Binding least) => Print(node) is var text && text.Binding >= least ? text.Value : $"({text.Value})";

    public Text Infix(Expression left, string symbol, Expression right, Binding binding)
    {
        // A long sum is deep on its left, so its last terms are those that fit.
        string second = Print(right, symbol is "-" or "/" ? binding + 1 : binding);
        return new($"{Print(left, binding)} {symbol} {second}", binding);
    }

    public Text Call(string pattern, Expression[] arguments)
    {
        if (pattern == Plain)
        {
            return Print(arguments[0]);
        }

        if (!pattern.Contains('{'))
        {
            string rest = arguments.Length > MostArguments ? ", ..." : "";
            return new($"{pattern}({string.Join(", ", arguments.Take(MostArguments).Select(argument => Print(argument).Value))}{rest})");
        }

        Binding least = char.IsLetter(pattern[0]) ? Binding.Sum : Binding.Tight;
        return new(string.Format(null, pattern, [.. arguments.Select(argument => Print(argument, least))]));
    }
}

internal readonly record struct Text(string Value, Binding Binding = Binding.Tight);

internal enum Binding
{
    Sum,
    Product,
    Tight,
}
