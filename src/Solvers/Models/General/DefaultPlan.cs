namespace HpcSaddle.Solvers;

/// <summary>What solves a general problem when no method is named. Without a first method, the first in the catalogue that fits.</summary>
/// <param name="First">The method to begin with.</param>
/// <param name="Fallback">The one that takes over if that stops making progress.</param>
/// <param name="Patience">The length of an epoch that counts as no progress.</param>
internal readonly record struct DefaultPlan(Method? First, Method? Fallback = null, long Patience = 0)
{
    public static DefaultPlan For<T>(SaddleProblem<T> problem, SolveContext context)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Method egmm = new EgmmMethod(), spAdmm = new SpAdmmMethod();
        if (!egmm.Fits(problem) || problem.IsAffine)
        {
            return default;
        }

        if (HasEntropy(problem, problem.Minimizer, problem.X, context) || HasEntropy(problem, problem.Maximizer, problem.Y, context))
        {
            // Mirror-Prox has one step for all of z, which suits simplices alone.
            bool isGame = !problem.HasConstraints && problem.Minimizer.Blocks.Concat(problem.Maximizer.Blocks).All(block => block is SimplexSet<T>);
            return isGame ? new(new MirrorProxMethod()) : new(egmm, new MirrorProxMethod(), 1000);
        }

        // SP-ADMM has one penalty a player, and so cannot follow variables in different units.
        return spAdmm.Fits(problem) ? new(spAdmm, egmm, 150) : new(egmm);
    }

    /// <summary>
    /// Whether a callback's gradient keeps falling, like a logarithm, towards a face of one of the player's simplices. A projection
    /// would land on that face, where the gradient is infinite.
    /// </summary>
    private static bool HasEntropy<T>(SaddleProblem<T> problem, Player<T> player, Range part, SolveContext context)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        foreach ((ProxFunction<T> block, Range entries, _) in player.Sum.Parts)
        {
            if (block is SimplexSet<T> { BlockLength: > 1, Dimension: > 0 })
            {
                var field = new SaddleOperator<T>(problem, new(context.Options));
                T[] z = new T[problem.Length], gradient = new T[problem.Length];
                field.X.MoveIntoDomain(z.AsSpan(problem.X));
                field.Y.MoveIntoDomain(z.AsSpan(problem.Y));
                int entry = part.Start.Value + entries.Start.Value;
                T pair = z[entry] + z[entry + 1];
                double SlopeAt(double share)
                {
                    z[entry] = share.To<T>() * pair;
                    z[entry + 1] = pair - z[entry];
                    field.Evaluate(z, gradient);
                    return gradient[entry].ToDouble();
                }

                double middle = SlopeAt(1e-7), fall = SlopeAt(1e-2) - middle;
                return fall > 0 && middle - SlopeAt(1e-12) > 0.5 * fall;
            }
        }

        return false;
    }
}
