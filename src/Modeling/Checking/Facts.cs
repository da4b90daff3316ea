namespace HpcSaddle.Modeling;

/// <summary>What is known of an expression: in whose variables it is convex and concave while the others' are held, and its sign.</summary>
internal readonly record struct Facts(Roles Convex, Roles Concave, Sign Sign)
{
    public Roles Linear => Convex & Concave;

    /// <summary>What holds of both, and so of their sum.</summary>
    public static Facts operator &(Facts left, Facts right) => new(left.Convex & right.Convex, left.Concave & right.Concave, left.Sign & right.Sign);

    public static Facts Affine(Sign sign) => new(Roles.All, Roles.All, sign);

    public static Sign SignOf(ReadOnlySpan<double> values) => values.IsEmpty
        ? Sign.Zero
        : (TensorPrimitives.Min(values) >= 0 ? Sign.NonNegative : 0) | (TensorPrimitives.Max(values) <= 0 ? Sign.NonPositive : 0);

    public static Sign SignOfLarger(Sign a, Sign b) => ((a | b) & Sign.NonNegative) | (a & b & Sign.NonPositive);

    /// <summary>The facts of a multiple.</summary>
    public Facts Times(Sign factor)
    {
        bool keeps = (factor & Sign.NonNegative) != 0, flips = (factor & Sign.NonPositive) != 0;
        Sign flipped = Sign is Sign.NonNegative or Sign.NonPositive ? Sign ^ Sign.Zero : Sign;
        return new(
            Linear | (keeps ? Convex : 0) | (flips ? Concave : 0),
            Linear | (keeps ? Concave : 0) | (flips ? Convex : 0),
            factor == Sign.Zero || Sign == Sign.Zero ? Sign.Zero : (keeps ? Sign : 0) | (flips ? flipped : 0));
    }

    public Facts Without(Roles roles) => new(Convex & ~roles, Concave & ~roles, Sign);

    public bool Is(bool convex, Roles role) => ((convex ? Convex : Concave) & role) != 0;

    public bool IsCurved(Roles role) => ((Convex | Concave) & role) != 0;
}

[Flags]
internal enum Sign : byte
{
    Unknown = 0,
    NonNegative = 1,
    NonPositive = 2,
    Zero = 3,
}
