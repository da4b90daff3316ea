namespace HpcSaddle.Solvers;

/// <summary>
/// APFB and AIPFB (Xie, Han and Zhang, Algorithms 2 and 6; the first is Chambolle and Pock's). With moduli mx and my:
/// <code>
/// gamma = 1.1 sqrt(my/mx) / |K|,   sigma = 1.1 sqrt(mx/my) / |K|,   theta = 1 / (1 + gamma mx)
/// y  = prox_{sigma h}(y + sigma K xb)
/// x+ = prox_{gamma g}(x - gamma K'y)
/// xb = x+ + theta (x+ - x)
/// </code>
/// </summary>
internal sealed class ApfbStepper<T>(SaddleProblem<T> problem, SolveContext context, bool exact, bool catalyst)
    : StronglyConvexStepper<T>(problem, context, exact, catalyst)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _last = new(problem.Length), _shifted = new(problem.Length), _ahead = new(problem.Minimizer.Dimension);

    protected override double TimeConstant => 1 + (Norm / Math.Sqrt(G.Modulus * H.Modulus));

    protected override void MoveTo(ReadOnlySpan<T> z)
    {
        z.CopyTo(Z);
        z[Problem.X].CopyTo(_ahead);
    }

    protected override (double ForX, double ForY)? Iterate()
    {
        WorkerTeam? team = Context.Team;
        Span<T> x = Z[Problem.X], y = Z[Problem.Y], lastX = _last[Problem.X], lastY = _last[Problem.Y];
        Span<T> p = _shifted[Problem.X], q = _shifted[Problem.Y];
        double norm = Norm, accuracy = Accuracy(0.25);
        (double gamma, double sigma) = ApfbSteps.For(norm, G.Modulus, H.Modulus);

        // Too small a theta diverges, so only declared moduli may lower it; theta = 1 is safe with any steps of this product.
        double theta = 1 / (1 + Math.Min(gamma * G.SureModulus, sigma * H.SureModulus));

        if (Solving == Stage.None)
        {
            Z.CopyTo(_last);
            Context.Multiply(Matrix, _ahead, q);
            Elementwise.Combine(T.One, y, sigma.To<T>(), q, q, team);
            Solving = Stage.Maximizer;
        }

        if (Solving == Stage.Maximizer && H.TryProx(q, sigma, lastY, accuracy, y))
        {
            Context.MultiplyTransposed(Matrix, y, p);
            Elementwise.Combine(T.One, x, -gamma.To<T>(), p, p, team);
            Solving = Stage.Minimizer;
        }

        if (Solving != Stage.Minimizer || !G.TryProx(p, gamma, lastX, accuracy, x))
        {
            return null;
        }

        double surprise = Reduction.Distance<T>(x, _ahead, team);
        Elementwise.Interpolate(x, lastX, -theta.To<T>(), _ahead.Span, team);

        return (Reduction.Distance<T>(x, lastX, team) / gamma, (Reduction.Distance<T>(y, lastY, team) / sigma) + (norm * surprise));
    }
}

internal static class ApfbSteps
{
    /// <summary>
    /// APFB's steps for x and y, a tenth longer than the paper's, which makes the rate that much better. The iteration converges
    /// for theta above 1/2 while gamma sigma |K|^2 is below 4 / (1 + 2 theta) (Banert, Upadhyaya and Giselsson), and a smaller
    /// theta meets Chambolle and Pock's theta gamma sigma |K|^2 &lt;= 1.
    /// </summary>
    public static (double Gamma, double Sigma) For(double norm, double xModulus, double yModulus)
    {
        double balance = Math.Sqrt(yModulus / xModulus), step = 1.1 / norm;
        return (step * balance, step / balance);
    }
}
