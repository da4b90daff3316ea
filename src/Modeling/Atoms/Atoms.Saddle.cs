using static HpcSaddle.Modeling.Expression;

namespace HpcSaddle.Modeling;

// The saddle atoms of Schiele, Luxenberg and Boyd, "Disciplined Saddle Programming". Dot and QuadForm are the others.
public static partial class Atoms
{
    /// <summary>f'g, for a nonnegative convex f of one player and a concave g of the other. It keeps g at 0 or above.</summary>
    public static Expression SaddleInner(Expression f, Expression g) => Composite.Of(nameof(SaddleInner), [Given(f), Given(g)], Dot(f, Weights(g)));

    /// <summary>The root of the sum of weights x². Convex in x, and concave in the weights, which it keeps at 0 or above.</summary>
    public static Expression WeightedNorm2(Expression x, Expression weights)
    {
        (x, weights) = Align(x, "and", weights);
        if (weights.Roles == Roles.None || x.Roles == Roles.None)
        {
            Expression plain = x.Roles == Roles.None ? Sqrt(Dot(Square(x), Weights(weights))) : Norm2(Multiply(Sqrt(weights), x));
            return Composite.Of(nameof(WeightedNorm2), [x, weights], plain);
        }

        Expression squares = Square(x);
        return Weighted(nameof(WeightedNorm2), x, weights, squares, Sqrt(Dot(weights, squares)), Sign.NonNegative, into =>
        {
            // It is the largest u'x with sum u² / weights <= 1, which has no kink at x = 0.
            Variable u = into.Fresh(weights.Roles, x.Shape), shares = into.Fresh(weights.Roles, x.Shape);
            into.Require(InRotatedCones(into.Affine(weights), 0.5 * shares, u), Sum(shares) <= 1);
            return Dot(u, into.Affine(x));
        });
    }

    /// <summary>The logarithm of the sum of weights exp(x). Convex in x, and concave in the weights, which it keeps at 0 or above.</summary>
    public static Expression WeightedLogSumExp(Expression x, Expression weights)
    {
        (x, weights) = Align(x, "and", weights);
        if (x.Roles == Roles.None)
        {
            return Composite.Of(nameof(WeightedLogSumExp), [x, weights], LogOfSum(x, Weights(weights)));
        }

        return Weighted(nameof(WeightedLogSumExp), x, weights, Exp(x), LogOfSum(x, weights), Sign.Unknown, into =>
        {
            if (weights.Roles != Roles.None)
            {
                return LogOfSum(into.Smooth(x), into.Smooth(Weights(weights)));
            }

            Variable level = into.Fresh(x.Roles, Shape.Scalar);
            into.Require(Dot(weights, Exp(x - level)) <= 1);
            return level;
        });
    }

    private static Expression LogOfSum(Expression x, Expression weights)
    {
        Expression shift = AtomCall.Of(Atom.Shift(x.Length), x);
        return Log(Dot(weights, Exp(x - shift))) + shift;
    }

    /// <summary>A concave, rising function of weights' terms, which is convex in x all the same.</summary>
    private static Expression Weighted(
        string name, Expression x, Expression weights, Expression terms, Expression value, Sign sign, Func<Restatement, Expression> expand) =>
        new Declared(name, [x, weights], value)
        {
            Rule = rules =>
            {
                // The body need not hold the terms, so they are judged apart.
                bool mayWeigh = weights.Roles != Roles.None || (rules.Of(weights).Sign & Sign.NonNegative) != 0;
                return new(mayWeigh ? rules.Of(terms).Convex & ~weights.Roles : 0, rules.Of(weights).Concave & ~x.Roles, sign);
            },
            Demand = "its first argument must be convex where the function rises with it, and its weights nonnegative data or concave in the other player",
            Expand = (into, _) => expand(into),
        }.Finish();

    /// <summary>A concave g, with the constraint that it is nonnegative.</summary>
    private static Expression Weights(Expression g) => g.Roles == Roles.None ? g : new Declared(Printer.Plain, [g], g)
    {
        Rule = rules => new(rules.Of(g).Linear, rules.Of(g).Concave, Sign.NonNegative),
        Demand = "weights must be concave",
        Expand = (into, _) => into.NonNegative(g),
    }.Finish();
}
