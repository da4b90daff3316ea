namespace HpcSaddle.Modeling;

/// <summary>What a player chooses, or an uncertain quantity. A <see cref="Model"/> makes it.</summary>
public sealed class Variable : Expression
{
    internal Variable(Model model, string name, Roles role, Shape shape, int offset)
        : base(shape)
    {
        Owner = model;
        Name = name;
        Roles = role;
        Offset = offset;
    }

    /// <summary>The name, which is unique in its model.</summary>
    public string Name { get; }

    /// <summary>Where it starts among all the entries of its role.</summary>
    internal int Offset { get; }

    internal override Facts Infer(Rules rules) => Facts.Affine(rules.SignOf(this, 0, 1, Length));

    internal override Text Print(Printer printer) => new(Name);
}
