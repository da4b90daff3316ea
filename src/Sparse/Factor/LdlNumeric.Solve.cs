using HpcSaddle.Kernels;
using static HpcSaddle.Sparse.LdlPattern;

namespace HpcSaddle.Sparse;

// What a finished factor is used for.
internal sealed unsafe partial class LdlNumeric<T>
{
    /// <summary>D, in the order of <see cref="LdlPattern.Order"/>. A dropped row has 0.</summary>
    public ReadOnlySpan<T> Pivots
    {
        get
        {
            RequireFinished();
            return Diagonal;
        }
    }

    /// <summary>Overwrites b with the solution of P' L D L' P x = b, without refinement.</summary>
    [MethodImpl(Compile.Hot)]
    public void Solve(Span<T> vector, WorkerTeam? team = null)
    {
        RequireFinished();
        Guard.Length<T>(vector, Pattern.Size);
        fixed (T* x = _vector, outside = vector)
        fixed (int* order = Pattern.Order)
        {
            for (nint column = 0, size = vector.Length; column < size; column++)
            {
                x[column] = outside[order[column]];
            }

            ForwardThin(x);
            if (Pattern.ThinCount < vector.Length)
            {
                SolvePanels(x, team);
            }

            BackwardThin(x);
            for (nint column = 0, size = vector.Length; column < size; column++)
            {
                outside[order[column]] = x[column];
            }
        }
    }

    /// <summary>
    /// U = L'P, with its unit entries and without zeros, so that A = U' D U. Row k belongs to <see cref="Pivots"/>[k], and
    /// the columns are the matrix's own.
    /// </summary>
    public CsrMatrix<T> ToUpper()
    {
        RequireFinished();
        int size = Pattern.Size;
        int[] starts = new int[size + 1];
        var columns = new List<int>();
        var values = new List<T>();
        for (int column = 0, panel = -1; column < size; column++)
        {
            Add(column, T.One);
            if (column < Pattern.ThinCount)
            {
                for (int place = Pattern.ColumnStarts[column]; place < Pattern.ColumnStarts[column + 1]; place++)
                {
                    Add(Pattern.Rows[place], _values[place]);
                }
            }
            else
            {
                panel += panel + 1 < Pattern.Panels.Length && Pattern.Panels[panel + 1].First == column ? 1 : 0;
                PanelShape shape = Pattern.Panels[panel];
                for (int row = column - shape.First + 1; row < shape.Height; row++)
                {
                    int place = new Panel<T>(null, shape.Height, shape.Width).Offset(row) + ((column - shape.First) * Panel<T>.Lanes);
                    Add(Pattern.PanelRows[shape.RowStart + row], _dense[_alignment + _panelStarts[panel] + place]);
                }
            }

            starts[column + 1] = columns.Count;
            CollectionsMarshal.AsSpan(columns)[starts[column]..].Sort(CollectionsMarshal.AsSpan(values)[starts[column]..]);
        }

        return new(starts, [.. columns], [.. values], size, size);

        void Add(int row, T value)
        {
            if (value != T.Zero)
            {
                columns.Add(Pattern.Order[row]);
                values.Add(value);
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void ForwardThin(T* x)
    {
        fixed (int* starts = Pattern.ColumnStarts, rows = Pattern.Rows)
        fixed (T* values = _values)
        {
            for (nint column = 0, place = 0, count = Pattern.ThinCount; column < count; column++)
            {
                T weight = -x[column];
                for (nint end = starts[column + 1]; place < end; place++)
                {
                    T* sum = x + rows[place];
                    *sum = T.MultiplyAddEstimate(weight, values[place], *sum);
                }
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void BackwardThin(T* x)
    {
        fixed (int* starts = Pattern.ColumnStarts, rows = Pattern.Rows)
        fixed (T* values = _values, reciprocals = _reciprocals)
        {
            // From the bottom up, so that the entry found last is needed last.
            for (nint column = Pattern.ThinCount - 1, place = starts[column + 1] - 1; column >= 0; column--)
            {
                T sum = x[column] * reciprocals[column];
                for (nint start = starts[column]; place >= start; place--)
                {
                    sum = T.MultiplyAddEstimate(-values[place], x[rows[place]], sum);
                }

                x[column] = sum;
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void SolvePanels(T* x, WorkerTeam? team)
    {
        PanelShape[] panels = Pattern.Panels;
        fixed (int* panelRows = Pattern.PanelRows)
        fixed (T* reciprocals = _reciprocals, pinned = _dense)
        {
            T* gathered = Dense + _panelStarts[^1];
            for (int panel = 0; panel < panels.Length; panel++)
            {
                PanelShape shape = panels[panel];
                int* rows = panelRows + shape.RowStart;
                Gather(x, rows, shape.Height, gathered);
                PanelAt(panel).Forward(gathered, team);
                for (nint row = 0; row < shape.Width; row++)
                {
                    x[shape.First + row] = gathered[row] * reciprocals[shape.First + row];
                }

                for (nint row = shape.Width; row < shape.Height; row++)
                {
                    x[rows[row]] = gathered[row];
                }
            }

            for (int panel = panels.Length - 1; panel >= 0; panel--)
            {
                PanelShape shape = panels[panel];
                Gather(x, panelRows + shape.RowStart, shape.Height, gathered);
                PanelAt(panel).Backward(gathered, team);
                new Span<T>(gathered, shape.Width).CopyTo(new(x + shape.First, shape.Width));
            }
        }
    }

    [MethodImpl(Compile.Inline)]
    private static void Gather(T* x, int* rows, nint height, T* gathered)
    {
        new Span<T>(gathered + height, Panel<T>.Lanes).Clear();
        for (nint row = 0; row < height; row++)
        {
            gathered[row] = x[rows[row]];
        }
    }
}
