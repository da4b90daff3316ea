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

        // Neither the accelerated methods nor Mirror-Prox can be split.
        bool isWhole = context.Processes is null;
        if (isWhole && Accelerated(problem, context) is { } accelerated)
        {
            return new(accelerated);
        }

        if (!egmm.Fits(problem) || problem.IsAffine)
        {
            return default;
        }

        if (isWhole
            && (HasEntropy(problem, problem.Minimizer, problem.X, context) || HasEntropy(problem, problem.Maximizer, problem.Y, context)))
        {
            // Mirror-Prox has one step for all of z, which suits simplices alone.
            bool isGame = !problem.HasConstraints && problem.Minimizer.Blocks.Concat(problem.Maximizer.Blocks).All(block => block is SimplexSet<T>);
            return isGame ? new(new MirrorProxMethod()) : new(egmm, new MirrorProxMethod(), 1000);
        }

        // SP-ADMM has one penalty a player, and so cannot follow variables in different units.
        return spAdmm.Lacks(problem, context) is null ? new(spAdmm, egmm, 150) : new(egmm);
    }

    /// <summary>
    /// DIPPA or AIPFB, where they are measured to win: on free players with smooth costs whose strong convexity is known and not
    /// tiny. They take one step a player, so the variables must be in like units.
    /// </summary>
    private static Method? Accelerated<T>(SaddleProblem<T> problem, SolveContext context)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        const double MostCondition = 1e6, MostSpread = 30, WeakCoupling = 0.03;
        if (Needs.StrongConvexity(problem) is not null || !IsFreeAndSmooth(problem.Minimizer) || !IsFreeAndSmooth(problem.Maximizer))
        {
            return null;
        }

        context = new(context.Options);
        T[] origin = new T[problem.Length], terms = new T[problem.Length], ones = [.. origin.Select(_ => T.One)];
        var sensitivity = new Sensitivity<T>(problem, context, probes: 8);
        sensitivity.AddHessians(ones, terms);
        sensitivity.AddCallbacks(origin, ones, terms);
        var probe = new CurvatureProbe<T>(
            problem, new(problem, context), context, new(problem.Minimizer.Function, context), new(problem.Maximizer.Function, context));
        (double x, double y, double cross) = probe.Measure(origin);
        return !Suits(problem.Minimizer, problem.X, x) || !Suits(problem.Maximizer, problem.Y, y) ? null
            : cross < WeakCoupling * Math.Sqrt(x * y) ? new AipfbMethod()
            : new DippaMethod();

        bool Suits(Player<T> player, Range part, double smoothness) =>
            Reduction.Range<T>(terms.AsSpan(part)) is var (least, most) && most <= MostSpread * least
            && smoothness < MostCondition * Modulus(player.Smooth!);

        static bool IsFreeAndSmooth(Player<T> player) => player is { Smooth: not null, Dimension: > 0 } && player.Blocks.All(
            block => block is BoxSet<T> box && !box.Lower.ContainsAnyExcept(T.NegativeInfinity) && !box.Upper.ContainsAnyExcept(T.PositiveInfinity));
    }

    /// <summary>The declared strong convexity, or for a small stored Hessian its least pivot, which is near that; otherwise 0.</summary>
    private static double Modulus<T>(SmoothFunction<T> smooth)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (smooth is not QuadraticFunction<T> { Hessian: DenseMatrix<T> or CsrMatrix<T>, Dimension: <= 500 } quadratic)
        {
            return smooth.StrongConvexity ?? 0;
        }

        CsrMatrix<T> hessian = quadratic.Hessian as CsrMatrix<T> ?? CsrMatrix.FromDense(((DenseMatrix<T>)quadratic.Hessian).AsSpan2D());
        var factor = new LdlNumeric<T>(LdlPattern.TryAnalyze(hessian.Rows, hessian.RowStarts, hessian.ColumnIndices, LdlLimits.None)!);
        factor.Begin(hessian.Values);
        factor.Continue(long.MaxValue);
        return Reduction.Range(factor.Pivots).Min;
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
