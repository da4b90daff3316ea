using HpcSaddle.Kernels;
using Group = HpcSaddle.Sparse.EliminationTree.Group;
using Link = HpcSaddle.Sparse.EliminationTree.Link;

namespace HpcSaddle.Sparse;

// Writes out the structure that an elimination tree has counted.
internal sealed unsafe partial class LdlPattern
{
    private const int MaxWidth = Panel<double>.MaxWidth;

    private bool Build(in EliminationTree tree, int entryCount, AnalysisBudget budget)
    {
        fixed (int* order = Order)
        {
            ThinCount = tree.Arrange(order);
        }

        Node* nodes = budget.Take<Node>(Size);
        Place* places = budget.Take<Place>(Size);
        if (!Allocate(tree, nodes, places, entryCount, budget))
        {
            return false;
        }

        FillRows(tree, nodes, places, budget);
        if (Panels.Length > 0)
        {
            ListUpdates(budget);
        }

        AnalysisWork = budget.Work;
        return budget.Allows(Bytes, MultiplyAdds);
    }

    /// <summary>Lays out the columns and the panels, unless they would pass a limit.</summary>
    [MethodImpl(Compile.Hot)]
    private bool Allocate(in EliminationTree tree, Node* nodes, Place* places, int entryCount, AnalysisBudget budget)
    {
        int[] starts = ColumnStarts = GC.AllocateUninitializedArray<int>(Size + 1);
        var panels = new List<PanelShape>();
        long sparse = 0, panelRows = 0, panelEntries = 0, entries = 0;
        double thinProducts = 0, products = 0;
        for (int column = 0; column < Size; column++)
        {
            budget.Watch();
            int row = Order[column];
            Group* group = tree.Groups + tree.GroupOf[row];
            starts[column] = (int)sparse;
            nodes[column] = new() { Next = (int)sparse, Stamp = -1 };
            int later = group->First + group->Width - 1 - column, count = later + group->Below;
            entries += count;
            products += count * (count + 1L) >> 1;
            if (column < ThinCount)
            {
                places[row] = new(column, group->First);
                nodes[column].Parent = later > 0 ? column + 1 : Entrance(tree, group->Parent);
                sparse += count;
                thinProducts = products;
                continue;
            }

            Group* top = tree.Groups + group->Top;
            int done = column - top->Next, height = top->Joined + top->Below;
            places[row] = new(column, top->Next);
            sparse += tree.LinkStarts[row + 1] - tree.LinkEnds[row];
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
        double thinWork = thinProducts + (thin * (LdlCost.ThinUpdate + 1));
        Entries = entries + Size;
        MultiplyAdds = products;
        Bytes = FixedBytes(Size, entryCount) + (12 * sparse) + (8 * thin) + (4 * panelRows)
            + (8 * panelEntries) + (32L * panels.Count);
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
        budget.Fill(Destinations, (int)sparse + Size);
        ThinStarts = GC.AllocateUninitializedArray<int>(Size + 1);
        ThinEntries = GC.AllocateUninitializedArray<ThinEntry>((int)thin);
        PanelRows = panelRows == 0 ? [] : GC.AllocateUninitializedArray<int>((int)panelRows);
        Panels = [.. panels];
        return true;
    }

    /// <summary>The column at which a path up the tree enters a group.</summary>
    [MethodImpl(Compile.Inline)]
    private static int Entrance(in EliminationTree tree, int group) =>
        tree.Groups[group].Top == Group.Thin ? tree.Groups[group].First : tree.Groups[tree.Groups[group].Top].Next;

    /// <summary>Walks each row's paths again, now adding the row to every thin column and supernode on them.</summary>
    [MethodImpl(Compile.Hot)]
    private void FillRows(in EliminationTree tree, Node* nodes, Place* places, AnalysisBudget budget)
    {
        fixed (int* order = Order, rows = Rows, panelRows = PanelRows, destinations = Destinations, thinStarts = ThinStarts)
        fixed (ThinEntry* thinEntries = ThinEntries)
        {
            var walk = new Walk { Nodes = nodes, Places = places, Rows = rows, Destinations = destinations, Next = thinEntries };
            for (int row = 0, size = Size; row < size; row++)
            {
                budget.Watch();
                int original = order[row], diagonal = tree.Diagonals[original];
                Link* link = tree.Links + tree.LinkStarts[original], end = tree.Links + tree.LinkEnds[original];
                thinStarts[row] = (int)(walk.Next - thinEntries);
                if (diagonal >= 0)
                {
                    destinations[diagonal] = Rows.Length + row;
                }

                if (row >= ThinCount)
                {
                    walk.AddPanelRow(row, places[original].Entrance, link, end, ThinCount, panelRows);
                }
                else if (link < end || places[original].Entrance < row)
                {
                    walk.AddThinRow(row, places[original].Entrance, link, end);
                }
            }

            thinStarts[Size] = (int)(walk.Next - thinEntries);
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

    /// <summary>A row of the matrix as a column of the factor, and where a path up the tree starts from it.</summary>
    private readonly record struct Place(int Column, int Entrance);

    /// <summary>Adds rows to the columns that they reach. Each walk is a method of its own, to keep it in registers.</summary>
    private struct Walk
    {
        public Node* Nodes;
        public Place* Places;
        public int* Rows, Destinations;
        public ThinEntry* Next;

        [MethodImpl(Compile.Hot)]
        public void AddThinRow(int row, int entrance, Link* link, Link* end)
        {
            Node* nodes = Nodes;
            ThinEntry* next = Next;
            nodes[row].Stamp = row;
            for (; entrance < row; entrance++)
            {
                AddThin(nodes + entrance, entrance, row, next++);
            }

            for (; link < end; link++)
            {
                Place* place = Places + link->Row;
                int at = place->Entrance;
                for (Node* node = nodes + at; node->Stamp != row; node = nodes + (at = node->Parent))
                {
                    AddThin(node, at, row, next++);
                }

                Destinations[link->Entry] = nodes[place->Column].Next - 1;
            }

            Next = next;
        }

        [MethodImpl(Compile.Hot)]
        public void AddPanelRow(int row, int entrance, Link* link, Link* end, int thinCount, int* panelRows)
        {
            Node* nodes = Nodes;
            ThinEntry* next = Next;
            nodes[entrance].Stamp = row;
            panelRows[nodes[entrance].NextInPanel++] = row;
            for (; link < end; link++)
            {
                Place* place = Places + link->Row;
                int at = place->Entrance;
                for (Node* node = nodes + at; node->Stamp != row; node = nodes + (at = node->Parent))
                {
                    if (at < thinCount)
                    {
                        AddThin(node, at, row, next++);
                    }
                    else
                    {
                        node->Stamp = row;
                        panelRows[node->NextInPanel++] = row;
                    }
                }

                Node* own = nodes + place->Column;
                if (place->Column >= thinCount)
                {
                    Rows[own->Next++] = row;
                }

                Destinations[link->Entry] = own->Next - 1;
            }

            Next = next;
        }

        [MethodImpl(Compile.Inline)]
        private readonly void AddThin(Node* node, int column, int row, ThinEntry* entry)
        {
            int place = node->Next;
            node->Stamp = row;
            node->Next = place + 1;
            Rows[place] = row;
            *entry = new(column, place);
        }
    }

    /// <summary>A column while rows are added. A supernode's first column stands for all of it on the paths.</summary>
    private struct Node
    {
        public int Parent, Stamp, Next, NextInPanel;
    }
}
