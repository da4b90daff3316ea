namespace HpcSaddle.Modeling;

/// <summary>Finds the smallest term, among those that the user wrote, which keeps an expression from having a curvature.</summary>
internal static class Refusal
{
    public static string Explain(Rules rules, Expression node, bool convex, Roles role)
    {
        // While the search is inside the body of a named function, that function is what gets the blame.
        (Expression Node, bool Convex) written = (node, convex);
        while (Culprit(rules, node, convex, role) is var (operand, wanted))
        {
            bool isWritten = written.Node is not Composite || written.Node.Arguments.Contains(operand);
            (node, convex) = (operand, wanted);
            written = isWritten ? (node, convex) : written;
        }

        string variables = NamesIn(written.Node, role);
        return rules.Of(written.Node).IsCurved(role)
            ? $"{written.Node} is {Word(!written.Convex)} in {variables}, but must be {Word(written.Convex)} there: {Reason(role)}"
            : $"{written.Node} is not known to be convex or concave in {variables}: {node.Complaint(rules, role)}";
    }

    private static (Expression Operand, bool Convex)? Culprit(Rules rules, Expression node, bool convex, Roles role)
    {
        Expression[] operands = node is Declared ? node.Arguments : node.Operands;
        for (int k = 0; k < operands.Length; k++)
        {
            Facts facts = rules.Of(operands[k]);
            bool isFactor = node.IsLinear || (node is Product && (operands[0].Roles & operands[1].Roles & role) == 0);
            Sign factor = isFactor ? node.SignOfFactor(k, rules) : Sign.Unknown;
            if (!facts.IsCurved(role) || (factor != Sign.Unknown && !facts.Times(factor).Is(convex, role)))
            {
                return (operands[k], convex ^ (factor == Sign.NonPositive));
            }
        }

        return null;
    }

    private static string NamesIn(Expression term, Roles role)
    {
        HashSet<Expression> seen = [];
        Walk.Up(term, seen.Contains, node => seen.Add(node));
        return string.Join(", ", seen.OfType<Variable>().Where(variable => variable.Roles == role).Take(3));
    }

    private static string Word(bool convex) => convex ? "convex" : "concave";

    private static string Reason(Roles role) => role == Roles.Uncertain
        ? "a robust constraint is affine in what is uncertain, and its set is convex"
        : "an objective is convex for the minimizer and concave for the maximizer, and a constraint is convex <= concave or affine == affine";
}
