namespace HpcSaddle.Modeling;

/// <summary>The product entry by entry. It is linear if one side has no variables.</summary>
internal sealed class Product(Expression left, Expression right) : Expression(left.Shape, left, right)
{
    internal override bool IsLinear => Operands[0].Roles == Roles.None || Operands[1].Roles == Roles.None;

    public static Expression Of(Expression left, Expression right)
    {
        if (ReferenceEquals(Given(left), right))
        {
            return Atoms.Square(left);
        }

        (left, right) = Align(left, "*", right);
        return left is Constant { Uniform: { } first } && double.IsFinite(first) ? first * right
            : right is Constant { Uniform: { } second } && double.IsFinite(second) ? second * left
            : new Product(left, right).Finish();
    }

    internal override void Forward(in Frame frame) => Elementwise.Multiply<double>(frame.Inputs[0], frame.Inputs[1], frame.Value);

    internal override void Backward(in Frame frame, int operand, Span<double> sum) =>
        Elementwise.Step<double>(sum, 1, frame.Inputs[1 - operand], frame.Adjoint, sum);

    internal override void Pull(Term[] terms, double factor, Extractor extractor)
    {
        int varying = Operands[0].Roles == Roles.None ? 1 : 0;
        Numbers factors = extractor.Recipe.NumbersOf(Operands[1 - varying]);
        foreach (Term term in terms)
        {
            extractor.Collect(term.Row, term.Index, extractor.Recipe.Times(term.Weight, factors[term.Index]));
        }

        extractor.PushCollected(Operands[varying], factor);
    }

    internal override Sign SignOfFactor(int operand, Rules rules) => rules.Of(Operands[1 - operand]).Sign;

    internal override Facts Infer(Rules rules) => base.Infer(rules).Without(Operands[0].Roles & Operands[1].Roles);

    internal override string Complaint(Rules rules, Roles role) => (Operands[0].Roles & Operands[1].Roles & role) != 0
        ? "a product may hold a player's variables in one factor only. For a square, use Square, SumSquares or QuadForm"
        : Rules.NeedsSign(Operands[(Operands[0].Roles & role) == 0 ? 0 : 1]);

    internal override Text Print(Printer printer) =>
        Operands[1] is AtomCall call && call.Atom == Atom.Reciprocal ? printer.Infix(Operands[0], "/", call.Operands[0], Binding.Product)
        : Shape.Rank == 2 && !Operands.Any(operand => operand is Slice { Stride: 0 }) ? printer.Call("Multiply", Operands)
        : printer.Infix(Operands[0], "*", Operands[1], Binding.Product);

    // An uncertain factor becomes a linear constraint.
    private protected override Degree Raise(Degree most) => (Roles & Roles.Uncertain) != 0 && most <= Degree.Polyhedral ? Degree.Polyhedral : Degree.General;
}
