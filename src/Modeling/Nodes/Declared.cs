namespace HpcSaddle.Modeling;

/// <summary>A function whose curvature is known from mathematics, though the rules cannot see it in the body that computes it.</summary>
internal sealed class Declared(string name, Expression[] arguments, Expression body) : Composite(body.Shape, name, arguments, body)
{
    /// <summary>Its facts, from those of its arguments.</summary>
    public required Func<Rules, Facts> Rule { get; init; }

    /// <summary>What the rule asks of the arguments.</summary>
    public required string Demand { get; init; }

    /// <summary>An expression to solve with in its place. If told to be conic, that may have no product of a player with itself.</summary>
    public required Func<Restatement, bool, Expression> Expand { get; init; }

    /// <summary>If it is a sum of squares, what gives the vector that is squared.</summary>
    public Func<Expression>? Root { get; init; }

    internal override bool IsLinear => false;

    internal override Facts Infer(Rules rules) => Rule(rules);

    internal override string Complaint(Rules rules, Roles role) => Demand;

    private protected override Degree Raise(Degree most) =>
        Root is not null && Arguments.All(argument => argument.Degree <= Degree.Polyhedral) ? Degree.Quadratic : Degree.General;
}
