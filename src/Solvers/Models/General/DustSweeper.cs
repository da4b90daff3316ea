namespace HpcSaddle.Solvers;

/// <summary>
/// Guesses which entries are 0, or on a bound. Where a whole part of the solution is, as the multipliers are in a problem without
/// an objective, the iterate has no size to be held against, and only the exact point passes a relative test.
/// </summary>
internal sealed class DustSweeper<T>(SaddleProblem<T> problem, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The parts of z that a guess clears, as bits in their order: none, all multipliers, each alone, each side, and all.
    private static readonly int[] s_cleared = [0, 0b1100, 0b0001, 0b0010, 0b0100, 0b1000, 0b1001, 0b0110, 0b1111];

    private readonly Buffer<T> _peaks = new(problem.Length), _base = new(problem.Length), _guess = new(problem.Length);
    private readonly Buffer<T> _scratch = new(problem.Costs.ScratchLength);
    private long _nextSweep;

    public void BeginRun()
    {
        _peaks.Span.Clear();
        _nextSweep = 1;
    }

    public bool Owns(ReadOnlySpan<T> z) => z.Overlaps(_guess);

    /// <summary>Notes the size of each entry. A sweep is worth its cost now and then, once the residual is small.</summary>
    [MethodImpl(Compile.Hot)]
    public bool IsDue(ReadOnlySpan<T> z, long iterations, bool isNear)
    {
        Span<T> peaks = _peaks;
        for (int i = 0; i < z.Length; i++)
        {
            peaks[i] = T.MaxNative(peaks[i], T.Abs(z[i]));
        }

        bool isDue = isNear && iterations >= _nextSweep;
        _nextSweep = isDue ? iterations + (iterations / 2) : _nextSweep;
        return isDue;
    }

    /// <summary>The first guess that the certifier passes, or empty.</summary>
    [MethodImpl(Compile.Hot)]
    public ReadOnlySpan<T> Sweep(ReadOnlySpan<T> z, SaddleOperator<T> field, Certifier<T> certifier)
    {
        Span<T> peaks = _peaks, swept = _base, guess = _guess;
        T dust = context.Options.Tolerance.To<T>();

        // An average never quite reaches a bound, but one prox step from it does.
        field.Evaluate(z, guess);
        field.ProxStep(z, guess, StepSizes.Uniform(1), guess);
        bool passes = Passes();
        for (int i = 0; i < z.Length; i++)
        {
            swept[i] = T.Abs(z[i]) > dust * peaks[i] ? z[i] : T.Zero;
        }

        for (int k = 0; k < s_cleared.Length && !passes; k++)
        {
            swept.CopyTo(guess);
            if (Clear(s_cleared[k], guess) && !z.SequenceEqual(guess))
            {
                Project(guess);
                passes = Passes();
            }
        }

        return passes ? guess : default;

        bool Passes() => double.IsFinite(Reduction.MaxNorm<T>(_guess)) && certifier.Evaluate(_guess).Error <= context.Options.Tolerance;
    }

    /// <summary>Moves the guess into the domain. The projection is a very short prox step, whose own trace is dust too.</summary>
    private void Project(Span<T> guess)
    {
        problem.Costs.Project(guess, _scratch, context.Team);
        T trace = (typeof(T) == typeof(float) ? 1e-20 : 1e-70).To<T>();
        foreach (ref T entry in guess)
        {
            entry = T.Abs(entry) < trace ? T.Zero : entry;
        }
    }

    /// <summary>False if another guess clears the same entries.</summary>
    private bool Clear(int parts, Span<T> guess)
    {
        int changed = 0;
        for (int k = 0; k < problem.Costs.Parts.Length; k++)
        {
            Span<T> part = ((parts >> k) & 1) == 1 ? guess[problem.Costs.Parts[k].Entries] : default;
            changed += part.ContainsAnyExcept(T.Zero) ? 1 : 0;
            part.Clear();
        }

        return changed >= Math.Min(2, int.PopCount(parts));
    }
}
