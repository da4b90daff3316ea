// A convex-concave problem lies above its linearisation in x and below that in y. So with f for the minimizer's blocks, and s
// for the support function of its constraints' sets, the saddle value is at least the objective less
//
//     f(x) + f*(-F_x) + x'F_x  +  s(p) + p'F_p
//
// if y is feasible, and at most the objective plus the same for y and q if x is.
namespace HpcSaddle.Solvers;

/// <summary>The duality gap of a general problem, or NaN where its parts give no true bound.</summary>
internal sealed class DualityGap<T>(SaddleProblem<T> problem, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Shrinkings = 12;

    private readonly Buffer<T> _slope = new(problem.Variables.End.Value), _near = new(problem.Variables.End.Value);
    private readonly Buffer<T> _scratch = new(problem.Variables.End.Value + problem.Costs.ScratchLength);

    private readonly Side _x = new(problem.Minimizer, problem.X, problem.XMultipliers, context.Over(Split.X));
    private readonly Side _y = new(problem.Maximizer, problem.Y, problem.YMultipliers, context.Over(Split.Y));

    /// <summary>The gap at z, where F(z) is the field.</summary>
    public double At(ReadOnlySpan<T> z, ReadOnlySpan<T> field)
    {
        double below = problem.Coupling is BlockTermCoupling<T> ? double.NaN : Gain(_x, _y, z, field);
        double gap = double.IsFinite(below) ? below + Gain(_y, _x, z, field) : below;
        return double.IsFinite(gap) ? gap : double.NaN;
    }

    /// <summary>
    /// The most that a player could gain by moving. Where its gradient is linear in the opponent's variables and in its
    /// multipliers, those may be shrunk by a share that brings it into the domain of f*; what that costs the opponent is added.
    /// </summary>
    private double Gain(Side own, Side other, ReadOnlySpan<T> z, ReadOnlySpan<T> field)
    {
        ReadOnlySpan<T> point = z[own.Variables], gradient = field[own.Variables];
        double curvature = own.Player.Smooth?.StrongConvexity ?? 0, share = 1, gain = 0;
        bool mayShrink = problem.Bilinear is not null && !own.HasSmooth && !other.HasSmooth && other.Player.MultiplierCount == 0;
        Span<T> slope = _slope[..point.Length];
        Elementwise.Scale(-T.One, gradient, slope, context.Team);
        for (int round = 0; own.Spread.Min(curvature > 0 ? 1 : Reach(own.Player, slope)) is not 1.0 and var reach; round++)
        {
            // Twice Newton's step, which alone would stay outside.
            share *= Math.Min(reach * reach, 1 - (4 * Precision.Epsilon<T>()));
            if (!mayShrink || round == Shrinkings || !(reach > 0 && share > Precision.RootEpsilon<T>()))
            {
                return double.NaN;
            }

            Elementwise.Scale(-share.To<T>(), gradient, slope, context.Team);
        }

        foreach ((ProxFunction<T> block, Range entries, _) in own.Player.Sum.Parts)
        {
            gain += Gain(block, point[entries], slope[entries], curvature);
        }

        gain = own.Spread.Sum(gain);
        gain += share < 1 ? other.Spread.Sum(CostOfShrinking(other.Player.Function, z[other.Variables], field[other.Variables], share)) : 0;
        double slackness = own.Player.Prices.Value(z[own.Multipliers], _scratch)
            + Reduction.Dot(z[own.Multipliers], field[own.Multipliers], context.Team);
        return Math.Max(gain, 0) + (share * Math.Abs(slackness));
    }

    /// <summary>A bound on the largest f(point) - f(u) + slope'(u - point) - curvature |u - point|^2 / 2.</summary>
    private double Gain(ProxFunction<T> f, ReadOnlySpan<T> point, ReadOnlySpan<T> slope, double curvature)
    {
        Span<T> reply = _near[..point.Length];
        double value = f.Value(point, _scratch), modulus = curvature > 0 ? curvature : f.StrongConvexity;
        if (!(curvature > 0) && f.HasConjugateValue)
        {
            return RoundedUp(value, f.ConjugateValue(slope, _scratch), -Reduction.Dot(point, slope, context.Team));
        }

        if (modulus > 0)
        {
            Elementwise.Combine(T.One, point, (1 / modulus).To<T>(), slope, reply, context.Team);
            f.Apply(reply, (1 / modulus).To<T>(), reply, _scratch, context.Team);
        }
        else if (f.CanMinimizeLinear)
        {
            Elementwise.Scale(-T.One, slope, _scratch[..point.Length], context.Team);
            f.MinimizeLinear(_scratch[..point.Length], reply, _scratch[point.Length..]);
        }
        else
        {
            return point.IsEmpty ? 0 : double.NaN;
        }

        // The prox is the best reply under the curvature. Under f's own modulus, its subgradient says how much better one can be.
        double replyValue = f.Value(reply, _scratch);
        Elementwise.Combine(T.One, reply, -T.One, point, reply, context.Team);
        double bend = 0.5 * (curvature > 0 ? -modulus : modulus) * Reduction.Dot<T>(reply, reply, context.Team);
        return double.IsFinite(replyValue) ? RoundedUp(value, -replyValue, Reduction.Dot<T>(slope, reply, context.Team) + bend) : double.NaN;
    }

    /// <summary>
    /// 1 if the slopes are in the domain of f* but for rounding, which is removed. Otherwise the factor that takes them to a plane which
    /// bounds that domain. The conjugate's value cannot say, since it forgives a distance that in small units is the whole gradient.
    /// </summary>
    private double Reach(Player<T> player, Span<T> slopes)
    {
        double reach = 1;
        foreach ((ProxFunction<T> block, Range entries, _) in player.Sum.Parts)
        {
            if (!block.HasConjugateValue || block.CanMinimizeLinear || block.StrongConvexity > 0)
            {
                continue;
            }

            Span<T> slope = slopes[entries], near = _near[entries];
            slope.CopyTo(near);
            block.ProjectSlope(near, _scratch, context.Team);
            if (Membership.IsSame<T>(slope, near, block is TiltedFunction<T> tilted ? tilted.Linear : default))
            {
                near.CopyTo(slope);
            }
            else
            {
                Elementwise.Combine(T.One, slope, -T.One, near, near, context.Team);
                double outside = Reduction.Norm<T>(near, context.Team);
                Elementwise.Scale((1 / outside).To<T>(), near, near, context.Team);
                double height = Reduction.Dot<T>(near, slope, context.Team);
                reach = Math.Min(reach, height > 0 ? Math.Min(1 - (outside / height), Math.BitDecrement(1)) : 0);
            }
        }

        return reach;
    }

    private double CostOfShrinking(ProxFunction<T> g, ReadOnlySpan<T> point, ReadOnlySpan<T> gradient, double share)
    {
        Span<T> shrunk = _slope[..point.Length], near = _near[..point.Length];
        Elementwise.Scale(share.To<T>(), point, shrunk, context.Team);
        shrunk.CopyTo(near);
        g.Project(near, _scratch, context.Team);
        return Membership.IsSame<T>(shrunk, near)
            ? RoundedUp(g.Value(shrunk, _scratch), -g.Value(point, _scratch), (share - 1) * Reduction.Dot(point, gradient, context.Team))
            : double.NaN;
    }

    private static double RoundedUp(double a, double b, double c) =>
        a + b + c + (Precision.Epsilon<T>() * (Math.Abs(a) + Math.Abs(b) + Math.Abs(c)));

    private sealed record Side(Player<T> Player, Range Variables, Range Multipliers, Spread Spread)
    {
        public bool HasSmooth { get; } = Spread.Any(Player.Smooth is not null);
    }
}
