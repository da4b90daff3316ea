using static HpcSaddle.Modeling.Tests.Solving;
using Pair = HpcSaddle.Modeling.Tests.RandomExpression.Pair;

namespace HpcSaddle.Modeling.Tests;

public class ExpressionProperties
{
    private const int Size = RandomExpression.Size;

    [SeededProperty(MaxTest = 1500)]
    public void ValueMatchesANaiveEvaluator(Inputs any)
    {
        (RandomExpression random, Pair pair) = Draw(any, _ => true);
        double[] z = random.Point();
        AssumeTame(random, z);
        Close(pair.At(z), At(new(pair.Expression, new(), TapeUse.Value), z), 1e-9, pair.Expression);
    }

    [SeededProperty(MaxTest = 1000)]
    public void GradientMatchesDifferences(Inputs any)
    {
        (RandomExpression random, Pair pair) = Draw(any, atom => atom.IsSmooth);
        double[] z = random.Point(), seed = random.Draw(Size, -1, 1), gradient = new double[z.Length];
        AssumeTame(random, z);
        double Slope(int j, double h) => (Moved(j, h) - Moved(j, -h)) / (2 * h);
        double Moved(int j, double h) => pair.At([.. z.Select((value, k) => k == j ? value + h : value)]).Zip(seed, (a, b) => a * b).Sum();
        double[] slopes = [.. z.Select((_, j) => Slope(j, 1e-6))];

        // Beside a kink or an edge, differences of two lengths disagree.
        Inputs.Assume(slopes.Index().All(each => Math.Abs(each.Item - Slope(each.Index, 1e-5)) < 1e-6) && !pair.Expression.ToString().Contains("WeightedNorm2"));
        var tape = new Tape(pair.Expression, new(), TapeUse.Gradient);
        At(tape, z);
        tape.Backward(seed, Roles.All);
        tape.Store(Roles.Minimizer, gradient.AsSpan(..Size));
        tape.Store(Roles.Maximizer, gradient.AsSpan(Size..));
        Close(slopes, gradient, 1e-5, pair.Expression);
    }

    [SeededProperty(MaxTest = 4000)]
    public void WhatTheRulesClaimHoldsAtMidpoints(Inputs any)
    {
        (RandomExpression random, Pair pair) = Draw(any, _ => true);
        Facts facts = new Rules([random.Signs]).Of(pair.Expression);
        foreach (Roles role in (Roles[])[Roles.Minimizer, Roles.Maximizer, Roles.Minimizer, Roles.Maximizer])
        {
            double[] a = random.Point(), b = random.Point();
            b = role == Roles.Minimizer ? [.. b[..Size], .. a[Size..]] : [.. a[..Size], .. b[Size..]];
            double[] middle = [.. a.Zip(b, (s, t) => (s + t) / 2)];
            foreach ((double first, double second, double between) in random.IsTame(a) && random.IsTame(b) ? pair.At(a).Zip(pair.At(b), pair.At(middle)) : [])
            {
                double sag = ((first + second) / 2) - between, slack = 1e-9 * (1 + Math.Abs(first) + Math.Abs(second));
                Assert.False(facts.Is(convex: true, role) && !(sag >= -slack), $"{pair.Expression} is not convex for the {role}");
                Assert.False(facts.Is(convex: false, role) && !(sag <= slack), $"{pair.Expression} is not concave for the {role}");
                Assert.False(facts.Sign.HasFlag(Sign.NonNegative) && first < -slack, $"{pair.Expression} is negative");
                Assert.False(facts.Sign.HasFlag(Sign.NonPositive) && first > slack, $"{pair.Expression} is positive");
            }
        }
    }

    [SeededProperty(MaxTest = 500)]
    public void CoefficientsOfAnAffineExpressionGiveItsValue(Inputs any)
    {
        (RandomExpression random, Pair pair) = Draw(any, _ => false);
        double[] z = random.Point();
        var extractor = new Extractor(new());
        Expansion expansion = extractor.Expand(pair.Expression, Roles.Minimizer);
        double[] values = [.. expansion.Offsets.Select(extractor.Recipe.Value)];
        foreach (Term term in SparseForm.Merge(expansion.Linear, extractor.Recipe))
        {
            values[term.Row] += extractor.Recipe.Value(term.Weight) * z[term.Index];
        }

        foreach (Term term in expansion.Leaves.GetValueOrDefault(random.Y, []))
        {
            values[term.Row] += extractor.Recipe.Value(term.Weight) * z[Size + term.Index];
        }

        Close(pair.At(z), values, 1e-12, pair.Expression);
    }

    /// <summary>Whatever is accepted must be solved: no move of one player, within a box, may gain by the naive evaluator.</summary>
    [SeededProperty(MaxTest = 250)]
    public void AnAcceptedModelIsSolvedToASaddlePoint(Inputs any)
    {
        var random = new RandomExpression(any.Whole("seed", 0, 1_000_000), _ => true);
        var rules = new Rules([random.Signs]);
        double[] start = random.Point();
        Pair[] terms = [.. Enumerable.Range(0, 12).Select(_ => random.Vector(any.Whole("depth", 1, 3))).Where(pair =>
            rules.Of(pair.Expression) is var facts && facts.Is(true, Roles.Minimizer) && facts.Is(false, Roles.Maximizer)
            && pair.Expression.Degree != Degree.Affine && Enumerable.Range(0, 30).All(_ => pair.At(random.Point()).All(value => Math.Abs(value) < 100))).Take(2)];
        Inputs.Assume(terms.Length > 0);
        Model model = random.Model;
        model.Require(-1 <= random.X <= 2, 0.1 <= random.Y <= 2);
        model.Objective = Sum(terms.Select(pair => Sum(pair.Expression))) + SumSquares(random.X - start[..Size]) - SumSquares(random.Y - start[Size..]);
        double Value(double[] z) => terms.Sum(pair => pair.At(z).Sum()) + z.Select((value, j) => (j < Size ? 1 : -1) * Math.Pow(value - start[j], 2)).Sum();
        using ModelSolver solver = model.Solved(Tight with { Tolerance = 1e-7 });
        double[] answer = [.. solver[random.X], .. solver[random.Y]];
        Inputs.Assume(double.IsFinite(Value(answer)));
        Close(Value(answer), solver.Result.Objective, 1e-4, model);
        for (int trial = 0; trial < 40; trial++)
        {
            double[] other = random.Point();
            (bool isFirst, double share) = (trial % 2 == 0, Math.Pow(0.2, trial / 10));
            double gain = Value(answer) - Value([.. answer.Select((value, j) => (j < Size) == isFirst ? value + (share * (other[j] - value)) : value)]);
            Assert.False((isFirst ? gain : -gain) > 1e-4, $"a move gains {gain} in\n{model}");
        }
    }

    private static (RandomExpression, Pair) Draw(Inputs any, Func<NaiveAtom, bool> allows)
    {
        var random = new RandomExpression(any.Whole("seed", 0, 1_000_000), allows);
        return (random, random.Vector(any.Whole("depth", 1, 4)));
    }

    private static void AssumeTame(RandomExpression random, double[] z) => Inputs.Assume(random.IsTame(z));

    private static ReadOnlySpan<double> At(Tape tape, double[] z)
    {
        tape.Load(Roles.Minimizer, z.AsSpan(..Size));
        tape.Load(Roles.Maximizer, z.AsSpan(Size..));
        return tape.Forward();
    }
}
