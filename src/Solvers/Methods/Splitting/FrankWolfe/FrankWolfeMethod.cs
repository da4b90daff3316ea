// Saddle-point Frank-Wolfe (Gidel, Jebara and Lacoste-Julien, "Frank-Wolfe Algorithms for Saddle Point Problems").
// With F the gradient in x and the negated gradient in y, and R the players' blocks, iteration k = 0, 1, ... is:
//
//     s = argmin over s of F(z)'s + R(s)
//     z += 2 / (k + 2) (s - z)
namespace HpcSaddle.Solvers;

/// <summary>
/// Saddle-point Frank-Wolfe. It steps by linear minimisation alone and stays inside the sets, but converges sublinearly:
/// use it for a few digits. The certificate still takes one prox at each check.
/// </summary>
public sealed class FrankWolfeMethod : Method
{
    /// <inheritdoc/>
    public override string Name => "frank-wolfe";

    /// <inheritdoc/>
    public override string Description => "Saddle-point Frank-Wolfe: a few digits on bounded sets, by linear minimisation in place of projection.";

    internal override string? Missing<T>(SaddleProblem<T> problem) =>
        problem.HasConstraints ? "sets that are the players' blocks, with no further constraints"
        : !problem.Minimizer.Function.CanMinimizeLinear || !problem.Maximizer.Function.CanMinimizeLinear ? "bounded blocks with a linear minimisation oracle"
        : Needs.Smoothness(problem);

    internal override Stepper<T> CreateStepper<T>(SaddleProblem<T> problem, SolveContext context) => new FrankWolfeStepper<T>(problem, context);
}

internal sealed class FrankWolfeStepper<T>(SaddleProblem<T> problem, SolveContext context) : Stepper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SaddleOperator<T> _operator = new(problem, context);
    private readonly Buffer<T> _z = new(problem.Length), _gradient = new(problem.Length), _vertex = new(problem.Length);
    private long _iterations;

    // The iterate is already an average of vertices, and a restart would throw it away.
    public override RestartRule? Restarts => null;

    public override void Prepare(Changes changes)
    {
    }

    public override void Start(ReadOnlySpan<T> z)
    {
        z.CopyTo(_z);
        _iterations = 0;
    }

    public override void Step(bool observed)
    {
        _operator.Evaluate(_z, _gradient);
        if (!double.IsFinite(Reduction.MaxNorm<T>(_gradient, context.Team)))
        {
            // An oracle would answer NaN with some vertex, and so hide it.
            _z.Span.Fill(T.NaN);
            return;
        }

        problem.Minimizer.Function.MinimizeLinear(_gradient[problem.X], _vertex[problem.X], _operator.X.Scratch);
        problem.Maximizer.Function.MinimizeLinear(_gradient[problem.Y], _vertex[problem.Y], _operator.Y.Scratch);
        Elementwise.Interpolate(_z, _vertex, (2.0 / (2 + _iterations++)).To<T>(), _z.Span, context.Team);
    }

    public override ReadOnlySpan<T> Current() => _z;
}
