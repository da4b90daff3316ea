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

        passes = passes || PassesCleared(z);
        for (double share = 10 * context.Options.Tolerance; !passes && share < Math.Min(0.1, 1e4 * context.Options.Tolerance); share *= 100)
        {
            passes = FlushBelow(share) && PassesCleared(z);
        }

        return passes ? guess : default;

        bool Passes() => context.Everywhere.IsFinite<T>(_guess, null) && certifier.Evaluate(_guess).Error <= context.Options.Tolerance;

        bool PassesCleared(ReadOnlySpan<T> point)
        {
            foreach (int parts in s_cleared)
            {
                _base.Span.CopyTo(_guess);
                if (Clear(parts, _guess) && context.Everywhere.Any(!point.SequenceEqual(_guess)))
                {
                    Project(_guess);
                    if (Passes())
                    {
                        return true;
                    }
                }
            }

            return false;
        }
    }

    /// <summary>Also sweeps the entries below a share of the largest in their part. False if there are no more.</summary>
    private bool FlushBelow(double share)
    {
        int zeros = _base.Span.Count(T.Zero);
        for (int k = 0; k < problem.Costs.Parts.Length; k++)
        {
            Span<T> part = _base[problem.Costs.Parts[k].Entries];
            Flush(part, share * context.OverPart(k).MaxNorm<T>(part, context.Team));
        }

        return context.Everywhere.Any(_base.Span.Count(T.Zero) > zeros);
    }

    /// <summary>Moves the guess into the domain. The projection is a very short prox step, whose own trace is dust too.</summary>
    private void Project(Span<T> guess)
    {
        problem.Costs.Project(guess, _scratch, context.Team);
        Flush(guess, typeof(T) == typeof(float) ? 1e-20 : 1e-70);
    }

    [MethodImpl(Compile.Hot)]
    private static void Flush(Span<T> entries, double least)
    {
        foreach (ref T entry in entries)
        {
            entry = Math.Abs(entry.ToDouble()) < least ? T.Zero : entry;
        }
    }

    /// <summary>False if another guess clears the same entries.</summary>
    private bool Clear(int parts, Span<T> guess)
    {
        int changed = 0;
        for (int k = 0; k < problem.Costs.Parts.Length; k++)
        {
            Span<T> part = ((parts >> k) & 1) == 1 ? guess[problem.Costs.Parts[k].Entries] : default;
            changed += context.OverPart(k).Any(part.ContainsAnyExcept(T.Zero)) ? 1 : 0;
            part.Clear();
        }

        return changed >= Math.Min(2, int.PopCount(parts));
    }
}
