using HpcSaddle.Kernels;
using static HpcSaddle.Sparse.LdlPattern;

namespace HpcSaddle.Sparse;

// The steps of a factorisation. It can pause after any of them.
internal sealed unsafe partial class LdlNumeric<T>
{
    /// <summary>Less work than this is done before a second thread could start on it.</summary>
    private const int MinShardWork = 20_000;

    private static int Shards(double work, WorkerTeam? team) =>
        team is null || team.Threads == 1 ? 1 : (int)Math.Clamp(work / MinShardWork, 1, 2 * team.Threads);

    [MethodImpl(Compile.Inline)]
    private void Step(long stop, WorkerTeam? team)
    {
        switch (_stage)
        {
            case Stage.ThinColumns:
                FactorThinColumns(stop);
                break;
            case Stage.Assembling:
                Assemble(stop, team);
                break;
            case Stage.Updating when _update < Pattern.Panels[_panel].UpdateEnd:
                Update(stop, team);
                break;
            default:
                FinishPanel(team);
                break;
        }
    }

    [MethodImpl(Compile.Hot)]
    private void FactorThinColumns(long stop)
    {
        fixed (int* starts = Pattern.ColumnStarts, rows = Pattern.Rows, offsets = _offsets, thinStarts = Pattern.ThinStarts)
        fixed (ThinEntry* entries = Pattern.ThinEntries)
        fixed (T* values = _values, reciprocals = _reciprocals)
        {
            T* diagonal = values + Pattern.Rows.Length;
            int column = _column, count = Pattern.ThinCount;
            long work = Work;
            for (; column < count && work < stop; column++)
            {
                nint start = starts[column], end = starts[column + 1];
                ThinEntry* first = entries + thinStarts[column], last = entries + thinStarts[column + 1];
                if (first < last)
                {
                    for (nint place = start; place < end; place++)
                    {
                        offsets[rows[place]] = (int)place;
                    }

                    work += SubtractThin(first, last, starts, rows, values, diagonal, column, offsets, values);
                }

                T reciprocal = reciprocals[column] = Invert(column, ref diagonal[column]);
                for (nint place = start; place < end; place++)
                {
                    values[place] *= reciprocal;
                }

                work += (long)LdlCost.Column + end - start;
            }

            _column = column;
            Work = work;
        }

        if (_column == Pattern.ThinCount)
        {
            OpenPanel();
        }
    }

    /// <summary>Subtracts from a column and its pivot the updates of the thin columns in its row. Returns the work.</summary>
    [MethodImpl(Compile.Inline)]
    private static long SubtractThin(
        ThinEntry* entry, ThinEntry* last, int* starts, int* rows, T* values, T* diagonal, int column, int* offsets, T* target)
    {
        long work = 0;
        T pivot = diagonal[column];
        for (; entry < last; entry++)
        {
            nint place = entry->Place, end = starts[entry->Column + 1];
            T weight = -values[place] * diagonal[entry->Column];
            pivot = T.MultiplyAddEstimate(weight, values[place], pivot);
            work += (long)LdlCost.ThinUpdate + end - place;
            while (++place < end)
            {
                T* sum = target + offsets[rows[place]];
                *sum = T.MultiplyAddEstimate(weight, values[place], *sum);
            }
        }

        diagonal[column] = pivot;
        return work;
    }

    [MethodImpl(Compile.Hot)]
    private void OpenPanel()
    {
        _stage = _panel < Pattern.Panels.Length ? Stage.Assembling : Stage.Finished;
        if (_stage == Stage.Assembling)
        {
            Panel<T> panel = PanelAt(_panel);
            new Span<T>(panel.Values, panel.Length).Clear();
            ReadOnlySpan<int> rows = Pattern.PanelRows.AsSpan(Pattern.Panels[_panel].RowStart, panel.Height);
            for (int row = 0; row < rows.Length; row++)
            {
                _offsets[rows[row]] = panel.Offset(row);
            }
        }
    }

    /// <summary>Gives some columns of the panel the matrix's entries and the thin columns' updates.</summary>
    [MethodImpl(Compile.Hot)]
    private void Assemble(long stop, WorkerTeam? team)
    {
        PanelShape shape = Pattern.Panels[_panel];
        int[] thinStarts = Pattern.ThinStarts;
        int end = _column;
        long work = 0;
        do
        {
            work += (long)((thinStarts[end + 1] - thinStarts[end]) * Pattern.ThinEntryWork);
        }
        while (++end < shape.First + shape.Width && Work + work < stop);

        int shards = Math.Min(Shards(work, team), end - _column);
        WorkerTeam.Run(team, new Assembling(this, end, shards), shards);
        Work += work;
        _column = end;
        _stage = end < shape.First + shape.Width ? Stage.Assembling : Stage.Updating;
    }

    /// <summary>Subtracts the updates of some earlier panels.</summary>
    [MethodImpl(Compile.Hot)]
    private void Update(long stop, WorkerTeam? team)
    {
        long before = Work;
        int end = _update;
        do
        {
            PanelUpdate update = Pattern.Updates[end];
            PanelShape source = Pattern.Panels[update.Source];
            Work += (long)LdlCost.Update(source.Width, source.Height - update.Start, update.End - update.Start);
        }
        while (++end < Pattern.Panels[_panel].UpdateEnd && Work < stop);

        int shards = Shards(Work - before, team);
        WorkerTeam.Run(team, new Updating(this, end, shards), shards);
        _update = end;
    }

    [MethodImpl(Compile.Hot)]
    private void FinishPanel(WorkerTeam? team)
    {
        Panel<T> panel = PanelAt(_panel);
        double work = LdlCost.Finish(panel.Height, panel.Width);
        int first = Pattern.Panels[_panel].First, shards = Shards(work * (panel.Height - panel.Width) / panel.Height, team);
        int shared = shards == 1 ? panel.Strips : Panel<T>.StripsOf(panel.Width);
        fixed (T* reciprocals = &_reciprocals[first])
        {
            panel.Factor(0, shared, reciprocals, this, first);
            if (shards > 1)
            {
                team!.Run(new Dividing(this, panel, reciprocals, shared, shards), shards);
            }
        }

        Work += (long)work;
        _panel++;
        OpenPanel();
    }

    /// <summary>A shard owns a range of the panel's columns.</summary>
    private readonly struct Assembling(LdlNumeric<T> factor, int endColumn, int shards) : IShardJob
    {
        [MethodImpl(Compile.Hot)]
        public void Run(int shard)
        {
            LdlPattern pattern = factor.Pattern;
            int count = endColumn - factor._column, first = pattern.Panels[factor._panel].First;
            int column = factor._column + (count * shard / shards), end = factor._column + (count * (shard + 1) / shards);
            T* target = factor.PanelAt(factor._panel).Values + ((column - first) * Panel<T>.Lanes);
            fixed (int* starts = pattern.ColumnStarts, rows = pattern.Rows, offsets = factor._offsets, thinStarts = pattern.ThinStarts)
            fixed (ThinEntry* entries = pattern.ThinEntries)
            fixed (T* values = factor._values)
            {
                for (T* diagonal = values + pattern.Rows.Length; column < end; column++, target += Panel<T>.Lanes)
                {
                    for (nint place = starts[column], last = starts[column + 1]; place < last; place++)
                    {
                        target[offsets[rows[place]]] = values[place];
                    }

                    ThinEntry* entry = entries + thinStarts[column], lastEntry = entries + thinStarts[column + 1];
                    SubtractThin(entry, lastEntry, starts, rows, values, diagonal, column, offsets, target);
                }
            }
        }
    }

    /// <summary>A shard owns a range of the panel's strips, and takes from each update the rows that fall in it.</summary>
    private readonly struct Updating(LdlNumeric<T> factor, int endUpdate, int shards) : IShardJob
    {
        [MethodImpl(Compile.Hot)]
        public void Run(int shard)
        {
            LdlPattern pattern = factor.Pattern;
            PanelShape shape = pattern.Panels[factor._panel];
            Panel<T> target = factor.PanelAt(factor._panel);
            fixed (int* panelRows = pattern.PanelRows, offsets = factor._offsets)
            fixed (T* diagonal = factor.Diagonal)
            {
                int low = FirstRow(shard, target, panelRows + shape.RowStart);
                int high = FirstRow(shard + 1, target, panelRows + shape.RowStart);
                foreach (PanelUpdate update in pattern.Updates.AsSpan(factor._update..endUpdate))
                {
                    PanelShape source = pattern.Panels[update.Source];
                    int* names = panelRows + source.RowStart;
                    (int Start, int End) rows = shards == 1
                        ? (update.Start, source.Height)
                        : (CountBelow(names, source.Height, low), CountBelow(names, source.Height, high));
                    if (rows.Start < rows.End)
                    {
                        factor.PanelAt(update.Source).Update(
                            diagonal + source.First, rows, (update.Start, update.End), names, offsets, target.Values, shape.First);
                    }
                }
            }
        }

        private static int CountBelow(int* names, int count, int name)
        {
            int found = new ReadOnlySpan<int>(names, count).BinarySearch(name);
            return found < 0 ? ~found : found;
        }

        [MethodImpl(Compile.Inline)]
        private int FirstRow(int shard, Panel<T> target, int* names) =>
            shard == shards ? int.MaxValue : names[(long)target.Strips * shard / shards * Panel<T>.Lanes];
    }

    /// <summary>A shard owns a range of the strips below the diagonal.</summary>
    private readonly struct Dividing(LdlNumeric<T> factor, Panel<T> panel, T* reciprocals, int firstStrip, int shards) : IShardJob
    {
        public void Run(int shard) => panel.Factor(Start(shard), Start(shard + 1), reciprocals, factor, 0);

        private int Start(int shard) => firstStrip + (int)((long)(panel.Strips - firstStrip) * shard / shards);
    }
}
