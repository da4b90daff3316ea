using HpcSaddle.Kernels;
using Group = HpcSaddle.Sparse.EliminationTree.Group;

namespace HpcSaddle.Sparse;

// Writes out the structure that an elimination tree has counted.
internal sealed unsafe partial class LdlPattern
{
    private const int MaxWidth = Panel<double>.MaxWidth;

    private bool Build(in EliminationTree tree, int* rowStarts, int* columns, AnalysisBudget budget)
    {
        fixed (int* order = Order)
        {
            ThinCount = tree.Arrange(order);
        }

        Node* nodes = budget.Take<Node>(Size);
        int* entrances = budget.Take<int>(Size), positions = budget.Take<int>(Size);
        if (!Allocate(tree, nodes, entrances, positions, rowStarts[Size], budget))
        {
            return false;
        }

        PlaceDiagonal(rowStarts, columns, positions, budget);
        FillRows(tree, nodes, entrances, positions, budget);
        ListUpdates(budget);
        AnalysisWork = budget.Work;
        return budget.Allows(Bytes, MultiplyAdds);
    }

    /// <summary>Lays out the columns and the panels, unless they would pass a limit.</summary>
    [MethodImpl(Compile.Hot)]
    private bool Allocate(in EliminationTree tree, Node* nodes, int* entrances, int* positions, int entryCount, AnalysisBudget budget)
    {
        int[] starts = ColumnStarts = GC.AllocateUninitializedArray<int>(Size + 1);
        var panels = new List<PanelShape>();
        long sparse = 0, panelRows = 0, panelEntries = 0;
        double thinWork = 0;
        for (int column = 0; column < Size; column++)
        {
            int row = Order[column];
            Group* group = tree.Groups + tree.GroupOf[row];
            positions[row] = column;
            starts[column] = (int)sparse;
            nodes[column] = new() { Next = (int)sparse, Stamp = -1 };
            if (column < ThinCount)
            {
                int later = group->First + group->Width - 1 - column, count = later + group->Below;
                entrances[row] = group->First;
                nodes[column].Parent = later > 0 ? column + 1 : Entrance(tree, group->Parent);
                sparse += count;
                thinWork += count * (LdlCost.ThinUpdate + 1.5 + (0.5 * count));
                continue;
            }

            Group* top = tree.Groups + group->Top;
            int done = column - top->Next, height = top->Joined + top->Below;
            entrances[row] = top->Next;
            sparse += tree.LaterCounts[row];
            if (done == 0)
            {
                nodes[column].Parent = Entrance(tree, top->Parent);
                nodes[column].NextInPanel = (int)panelRows;
                panelRows += height;
            }

            if (done % MaxWidth == 0)
            {
                int width = Math.Min(MaxWidth, top->Joined - done);
                panels.Add(new(column, width, (int)panelRows - height + done, height - done, 0, 0));
                panelEntries += (height - done + 7L) * width;
            }
        }

        long thin = ThinCount < Size ? starts[ThinCount] : sparse;
        Bytes = FixedBytes(Size, entryCount) + (12 * sparse) + (8 * thin) + (4 * panelRows) + (8 * panelEntries) + (32L * panels.Count);
        ThinEntryWork = thinWork / Math.Max(thin, 1);
        FactorWork = (long)(thinWork + (LdlCost.Column * Size)) + entryCount;
        SolveWork = (long)((2 * thin) + (LdlCost.Column * Size) + (2 * LdlCost.DenseEntry * panelEntries));
        if (!budget.Allows(Bytes, MultiplyAdds) || !budget.Spend((2 * thin) + (3 * panelRows))
            || Math.Max(sparse + Size + 1, Math.Max(panelRows, panelEntries + 64)) > Array.MaxLength)
        {
            return false;
        }

        starts[Size] = (int)sparse;
        Rows = GC.AllocateUninitializedArray<int>((int)sparse);
        Destinations = GC.AllocateUninitializedArray<int>(entryCount);
        ThinStarts = GC.AllocateUninitializedArray<int>(Size + 1);
        ThinEntries = GC.AllocateUninitializedArray<ThinEntry>((int)thin);
        PanelRows = GC.AllocateUninitializedArray<int>((int)panelRows);
        Panels = [.. panels];
        return true;
    }

    /// <summary>The column at which a path up the tree enters a group.</summary>
    [MethodImpl(Compile.Inline)]
    private static int Entrance(in EliminationTree tree, int group) =>
        tree.Groups[group].Top == Group.Thin ? tree.Groups[group].First : tree.Groups[tree.Groups[group].Top].Next;

    /// <summary>Sends entries above the diagonal to the spare place. Those below it get theirs later.</summary>
    [MethodImpl(Compile.Hot)]
    private void PlaceDiagonal(int* rowStarts, int* columns, int* positions, AnalysisBudget budget)
    {
        int[] destinations = Destinations;
        int spare = Rows.Length + Size;
        for (int row = 0; row < Size; row++)
        {
            budget.Watch();
            int diagonal = Rows.Length + positions[row];
            for (int entry = rowStarts[row], end = rowStarts[row + 1]; entry < end; entry++)
            {
                destinations[entry] = spare + ((diagonal - spare) & (columns[entry] == row ? -1 : 0));
            }
        }
    }

    /// <summary>Walks each row's paths again, now adding the row to every thin column and supernode on them.</summary>
    [MethodImpl(Compile.Hot)]
    private void FillRows(in EliminationTree tree, Node* nodes, int* entrances, int* positions, AnalysisBudget budget)
    {
        fixed (int* rows = Rows, panelRows = PanelRows, destinations = Destinations)
        fixed (ThinEntry* thinEntries = ThinEntries)
        {
            ThinEntry* next = thinEntries;
            int thinCount = ThinCount;
            for (int row = 0; row < Size; row++)
            {
                budget.Watch();
                int original = Order[row], own = entrances[original];
                ThinStarts[row] = (int)(next - thinEntries);
                if (row >= thinCount)
                {
                    panelRows[nodes[own].NextInPanel++] = row;
                }

                for (; row < thinCount && own < row; own++)
                {
                    nodes[own].Stamp = row;
                    *next++ = new(own, nodes[own].Next);
                    rows[nodes[own].Next++] = row;
                }

                nodes[own].Stamp = row;
                EliminationTree.Link* link = tree.Links + tree.LinkStarts[original], end = tree.Links + tree.LinkStarts[original + 1];
                for (; link < end; link++)
                {
                    for (int at = entrances[link->Row]; nodes[at].Stamp != row; at = nodes[at].Parent)
                    {
                        Node* node = nodes + at;
                        node->Stamp = row;
                        if (at < thinCount)
                        {
                            *next++ = new(at, node->Next);
                            rows[node->Next++] = row;
                        }
                        else
                        {
                            panelRows[node->NextInPanel++] = row;
                        }
                    }

                    int column = positions[link->Row];
                    if (column >= thinCount)
                    {
                        rows[nodes[column].Next++] = row;
                    }

                    destinations[link->Entry] = nodes[column].Next - 1;
                }
            }

            ThinStarts[Size] = (int)(next - thinEntries);
        }
    }

    /// <summary>Cuts each panel's rows by the panels whose columns they are, and files the pieces under those.</summary>
    [MethodImpl(Compile.Hot)]
    private void ListUpdates(AnalysisBudget budget)
    {
        PanelShape[] panels = Panels;
        int* panelOf = budget.Take<int>(Size);
        for (int panel = 0; panel < panels.Length; panel++)
        {
            new Span<int>(panelOf + panels[panel].First, panels[panel].Width).Fill(panel);
        }

        var found = new List<(int Target, PanelUpdate Update)>();
        for (int source = 0; source < panels.Length; source++)
        {
            budget.Watch();
            PanelShape shape = panels[source];
            ReadOnlySpan<int> rows = PanelRows.AsSpan(shape.RowStart, shape.Height);
            FactorWork += (long)LdlCost.Finish(shape.Height, shape.Width);
            SolveWork += (long)(LdlCost.Panel + (3 * shape.Height) + (2 * LdlCost.Column * shape.Width));
            for (int start = shape.Width, end = start; start < rows.Length; start = end)
            {
                int target = panelOf[rows[start]];
                while (end < rows.Length && panelOf[rows[end]] == target)
                {
                    end++;
                }

                found.Add((target, new(source, start, end)));
                panels[target].UpdateEnd++;
                FactorWork += (long)LdlCost.Update(shape.Width, rows.Length - start, end - start);
            }
        }

        for (int panel = 0, start = 0; panel < panels.Length; panel++)
        {
            int count = panels[panel].UpdateEnd;
            panels[panel].UpdateStart = panels[panel].UpdateEnd = start;
            start += count;
        }

        Updates = new PanelUpdate[found.Count];
        Bytes += 12L * found.Count;
        foreach ((int target, PanelUpdate update) in found)
        {
            Updates[panels[target].UpdateEnd++] = update;
        }
    }

    /// <summary>A column while rows are added. A supernode's first column stands for all of it on the paths.</summary>
    private struct Node
    {
        public int Parent, Stamp, Next, NextInPanel;
    }
}
