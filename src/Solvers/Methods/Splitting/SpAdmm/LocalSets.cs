namespace HpcSaddle.Solvers;

/// <summary>One player's blocks, served a run of entries at a time. Boxes can be cut anywhere and merge with their neighbours.</summary>
internal sealed class LocalSets<T>(Player<T> player)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _lower = new(player.Dimension), _upper = new(player.Dimension), _scratch = new(player.Sum.ScratchLength);

    // The blocks that are not boxes, in order.
    private readonly SeparableSum<T>.Part[] _others =
        [.. player.Sum.Parts.ToArray().Where(part => !part.Function.IsBox && part.Function.Dimension > 0)];

    /// <summary>Reads the boxes' present bounds, as the projections of the two infinities.</summary>
    public void Prepare()
    {
        _lower.Span.Fill(T.NegativeInfinity);
        _upper.Span.Fill(T.PositiveInfinity);
        foreach ((ProxFunction<T> block, Range entries, Range own) in player.Sum.Parts)
        {
            if (block.IsBox)
            {
                block.Apply(_lower[entries], T.One, _lower[entries], _scratch[own], null);
                block.Apply(_upper[entries], T.One, _upper[entries], _scratch[own], null);
            }
        }
    }

    /// <summary>Extends a run up to an entry. Returns false if that would cut through a block.</summary>
    public bool TryExtend(ref Run run, int end)
    {
        int last = run.Others.End.Value;
        while (last < _others.Length && _others[last].Entries.Start.Value < end)
        {
            last++;
        }

        run = new(run.Entries.Start..end, run.Others.Start..last);
        return last == 0 || _others[last - 1].Entries.End.Value <= end;
    }

    public BlockSide<T> Side(in Run run, Span<T> point, GlobalSet<T> global) => new()
    {
        Point = point[run.Entries],
        Center = global.Center[run.Entries],
        Penalty = global.Penalty.To<T>(),
        IsBox = run.IsBox,
        Lower = run.IsBox ? _lower[run.Entries] : default,
        Upper = run.IsBox ? _upper[run.Entries] : default,
    };

    /// <summary>The prox, in place, of a point that holds the run's entries alone.</summary>
    public void Prox(in Run run, Span<T> point, T step, WorkerTeam? team)
    {
        Projection.Box(point, _lower[run.Entries], _upper[run.Entries], point, team);
        foreach ((ProxFunction<T> block, Range entries, Range own) in _others.AsSpan(run.Others))
        {
            Span<T> part = point.Slice(entries.Start.Value - run.Entries.Start.Value, block.Dimension);
            block.Apply(part, step, part, _scratch[own], team);
        }
    }

    /// <summary>Consecutive entries, and which of the blocks that are not boxes lie among them.</summary>
    internal readonly record struct Run(Range Entries, Range Others)
    {
        public bool IsBox => Others.Start.Value == Others.End.Value;

        public int Length => Entries.End.Value - Entries.Start.Value;

        /// <summary>The empty run that follows this one.</summary>
        public Run Next => new(Entries.End..Entries.End, Others.End..Others.End);
    }
}
