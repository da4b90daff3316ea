namespace HpcSaddle.Modeling;

/// <summary>An atom of each entry, or of each run of <see cref="Atom.Group"/> entries, of its operand.</summary>
internal sealed class AtomCall(Shape shape, Atom atom, Expression argument) : Expression(shape, argument)
{
    public const string EvenRule = "its argument must be affine, or convex and nonnegative, or concave and nonpositive";

    public Atom Atom => atom;

    internal override int ScratchLength => atom.Slopes is not null ? Operands[0].Length : OneGroup?.ScratchLength ?? 0;

    private ProxFunction<double>? OneGroup => atom.Values is null ? field ??= atom.Function!(atom.Group) : null;

    /// <summary>An atom of single entries keeps the shape, and one of all entries gives a scalar.</summary>
    public static Expression Of(Atom atom, Expression x, Shape? shape = null) => Given(x).Length == 0 && atom.Group == 0
        ? throw new ModelException($"{atom.Name}({x}) has no value, since its argument is empty.")
        : new AtomCall(shape ?? (atom.IsEntrywise ? x.Shape : Shape.Scalar), atom, x).Finish();

    /// <summary>The atom's pieces on an argument, and beside each the entry of a bound on its values.</summary>
    public (Expression Pieces, Expression Bounds) InPieces(Expression argument, Expression bound)
    {
        Expression pieces = atom.Pieces!(argument.Flatten());
        return (pieces, bound.Pick(pieces.Shape, k => k / (pieces.Length / bound.Length)));
    }

    internal override void Forward(in Frame frame)
    {
        if (atom.Values is { } values)
        {
            values(frame.Inputs[0], frame.Value);
            return;
        }

        for (int k = 0; k < Length; k++)
        {
            frame.Value[k] = OneGroup!.Value(frame.Inputs[0].Slice(k * atom.Group, atom.Group), frame.Scratch);
        }
    }

    internal override void Backward(in Frame frame, int operand, Span<double> sum)
    {
        atom.Slopes!(frame.Inputs[0], frame.Value, frame.Scratch);
        if (atom.IsEntrywise)
        {
            Elementwise.Step<double>(sum, 1, frame.Scratch, frame.Adjoint, sum);
        }
        else
        {
            Elementwise.Combine<double>(1, sum, frame.Adjoint[0], frame.Scratch, sum);
        }
    }

    internal override Facts Infer(Rules rules)
    {
        Facts argument = rules.Of(Operands[0]);
        Sign slope = atom.Trend switch
        {
            Trend.Rising => Sign.NonNegative,
            Trend.Falling => Sign.NonPositive,
            Trend.AwayFromZero => argument.Sign,
            _ => Sign.Unknown,
        };
        return new(argument.Times(slope).Convex, Roles.All & ~Roles, atom.SignBy?.Invoke(rules) ?? atom.Sign ?? argument.Sign);
    }

    internal override string Complaint(Rules rules, Roles role) => atom.Trend switch
    {
        Trend.None => "its argument must be affine",
        Trend.AwayFromZero => EvenRule,
        _ => "a convex function takes a convex argument where it rises and a concave one where it falls, and a concave function the reverse",
    };

    internal override Text Print(Printer printer) => printer.Call(atom.Name, Operands);

    private protected override Degree Raise(Degree most) => most <= Degree.Polyhedral ? atom.Degree : Degree.General;
}
