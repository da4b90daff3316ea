namespace HpcSaddle.Solvers;

// The prox with a step for each entry, which is what lets a method choose the units of each.
public abstract partial class ProxFunction<T>
{
    /// <summary>How many consecutive entries must share a step. Between 1 and all, the function or its conjugate must be a set.</summary>
    private protected virtual int GroupLength => this is IPiecewiseQuadratic<T> or IEntrywise<T> ? 1 : Dimension;

    /// <summary>Moves a point into the domain, by a prox with next to no step.</summary>
    internal void Project(Span<T> point, Span<T> scratch, WorkerTeam? team) =>
        Apply(point, (typeof(T) == typeof(float) ? 1e-30 : 1e-100).To<T>(), point, scratch, team);

    /// <summary>
    /// Moves a slope into the domain of the conjugate, with the scratch of <see cref="ApplyConjugate"/>. That may divide by its step.
    /// </summary>
    internal void ProjectSlope(Span<T> slope, Span<T> scratch, WorkerTeam? team) =>
        ApplyConjugate(slope, (typeof(T) == typeof(float) ? 1e-25 : 1e-100).To<T>(), slope, scratch, team);

    /// <summary>Gives the entries that must share a step the mean of their values, which are not negative, or the largest.</summary>
    [MethodImpl(Compile.Hot)]
    internal virtual void Tie(Span<T> values, bool toLargest = false)
    {
        for (int start = 0, length = GroupLength; length > 1 && start < Dimension; start += length)
        {
            Span<T> group = values.Slice(start, length);
            double joined = 0;
            foreach (T value in group)
            {
                joined = toLargest ? Math.Max(joined, value.ToDouble()) : joined + value.ToDouble();
            }

            group.Fill((toLargest ? joined : joined / length).To<T>());
        }
    }

    /// <summary>Whether no two entries must share a step. It allocates.</summary>
    internal bool TakesAnySteps()
    {
        T[] steps = [.. Enumerable.Range(0, Dimension).Select(T.CreateTruncating)], tied = [.. steps];
        Tie(tied);
        return steps.AsSpan().SequenceEqual(tied);
    }

    /// <summary>
    /// <see cref="Apply"/> or <see cref="ApplyConjugate"/> with positive, finite steps that <see cref="Tie"/> would leave as
    /// they are. The scratch has <see cref="Dimension"/> entries more than <see cref="ScratchLength"/>.
    /// </summary>
    internal virtual void ApplyEach(
        bool conjugate, ReadOnlySpan<T> point, ReadOnlySpan<T> steps, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        if (Dimension == 0)
        {
            return;
        }

        if (this is IEntrywise<T> entrywise)
        {
            entrywise.Prox(conjugate, point, steps, destination, team);
        }
        else if (this is IPiecewiseQuadratic<T> form)
        {
            form.Terms.Prox(conjugate, point, steps, destination, team);
        }
        else if (GroupLength == Dimension || (conjugate ? ConjugateIsSet : IsSet) == true)
        {
            ApplyEither(conjugate, point, steps[0], destination, scratch, team);
        }
        else
        {
            // Moreau's identity, through a projection, to which the steps mean nothing.
            Span<T> scaled = scratch[..Dimension];
            Elementwise.Divide(point, steps, scaled, team);
            ApplyEither(!conjugate, scaled, T.One, destination, scratch[Dimension..], team);
            Elementwise.Combine(T.One, scaled, -T.One, destination, destination, team);
            Elementwise.Multiply<T>(destination, steps, destination, team);
        }
    }

    /// <summary><see cref="ApplyEach"/> after a shift by a vector, or else a tilt. Conjugation turns either into the other.</summary>
    private protected static void ApplyMoved(
        ProxFunction<T> inner,
        bool conjugate,
        ReadOnlySpan<T> vector,
        bool shifts,
        ReadOnlySpan<T> point,
        ReadOnlySpan<T> steps,
        Span<T> destination,
        Span<T> scratch,
        WorkerTeam? team)
    {
        if (!shifts)
        {
            Elementwise.Step(point, -T.One, steps, vector, destination, team);
            inner.ApplyEach(conjugate, destination, steps, destination, scratch, team);
            return;
        }

        Elementwise.Combine(T.One, point, -T.One, vector, destination, team);
        inner.ApplyEach(conjugate, destination, steps, destination, scratch, team);
        Elementwise.Combine(T.One, destination, T.One, vector, destination, team);
    }

    private void ApplyEither(bool conjugate, ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        if (conjugate)
        {
            ApplyConjugate(point, step, destination, scratch, team);
        }
        else
        {
            Apply(point, step, destination, scratch, team);
        }
    }
}
