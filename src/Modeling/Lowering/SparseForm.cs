namespace HpcSaddle.Modeling;

/// <summary>The affine map Av + offsets, with A in compressed rows. Its numbers may follow parameters, but its pattern is fixed.</summary>
internal sealed record SparseForm(int[] Starts, int[] Columns, Number[] Values, Number[] Offsets)
{
    private const double DenseShare = 0.4;

    public int Rows => Offsets.Length;

    public static SparseForm Of(List<Term> terms, Number[] offsets, Recipe recipe)
    {
        Span<Term> merged = Merge(terms, recipe);
        var form = new SparseForm(new int[offsets.Length + 1], new int[merged.Length], new Number[merged.Length], offsets);
        for (int k = 0; k < merged.Length; k++)
        {
            form.Starts[merged[k].Row + 1]++;
            (form.Columns[k], form.Values[k]) = (merged[k].Index, merged[k].Weight);
        }

        Accumulate(form.Starts);
        return form;
    }

    /// <summary>The terms by row and then by index, each place once and no zeros. It uses up the list.</summary>
    public static Span<Term> Merge(List<Term> list, Recipe recipe)
    {
        Span<Term> terms = ByRow(CollectionsMarshal.AsSpan(list));
        int count = 0;
        for (int start = 0, end = 1; start < terms.Length; start = end++)
        {
            bool isSorted = true;
            for (; end < terms.Length && terms[end].Row == terms[start].Row; end++)
            {
                isSorted &= terms[end - 1].Index <= terms[end].Index;
            }

            if (!isSorted)
            {
                terms[start..end].Sort();
            }

            for (int k = start; k < end;)
            {
                Term term = terms[k++];
                while (k < end && terms[k].Index == term.Index)
                {
                    term = term with { Weight = recipe.Plus(term.Weight, terms[k++].Weight) };
                }

                terms[count] = term;
                count += term.Weight.Factor == 0 ? 0 : 1;
            }
        }

        return terms[..count];
    }

    /// <summary>Whether the product of two forms, row by row, has few enough terms to be formed.</summary>
    public static bool HaveSmallProduct(SparseForm a, SparseForm b) =>
        Enumerable.Range(0, a.Rows).Sum(i => (double)a.Count(i) * b.Count(i)) <= 1e5 + (8.0 * a.Values.Length) + (8.0 * b.Values.Length);

    /// <summary>Adds the terms of B' diag(weights) A.</summary>
    public static void AddProduct(SparseForm b, Number[] weights, SparseForm a, List<Term> terms, Recipe recipe)
    {
        terms.EnsureCapacity(terms.Count + a.Values.Length);
        for (int i = 0; i < weights.Length; i++)
        {
            for (int k = b.Starts[i]; k < b.Starts[i + 1]; k++)
            {
                Number weight = recipe.Times(weights[i], b.Values[k]);
                for (int l = a.Starts[i]; l < a.Starts[i + 1]; l++)
                {
                    terms.Add(new(b.Columns[k], a.Columns[l], recipe.Times(weight, a.Values[l])));
                }
            }
        }
    }

    public int Count(int row) => Starts[row + 1] - Starts[row];

    /// <summary>If row k has the one column start + k, that start; otherwise -1.</summary>
    public int DiagonalStart() =>
        Rows > 0 && Values.Length == Rows && Enumerable.Range(0, Rows).All(k => Count(k) == 1 && Columns[k] == Columns[0] + k) ? Columns[0] : -1;

    /// <summary>The same, if all coefficients are 1 as well.</summary>
    public int IdentityStart() => Array.TrueForAll(Values, value => value == new Number(1)) ? DiagonalStart() : -1;

    /// <summary>Some rows, in their order.</summary>
    public SparseForm Select(int[] rows)
    {
        if (rows.Length == Rows)
        {
            return this;
        }

        int[] starts = [0, .. rows.Select(Count)];
        Accumulate(starts);
        var part = new SparseForm(starts, new int[starts[^1]], new Number[starts[^1]], Array.ConvertAll(rows, row => Offsets[row]));
        for (int i = 0; i < rows.Length; i++)
        {
            Array.Copy(Columns, Starts[rows[i]], part.Columns, starts[i], part.Count(i));
            Array.Copy(Values, Starts[rows[i]], part.Values, starts[i], part.Count(i));
        }

        return part;
    }

    public CsrMatrix<double> ToCsr(int columns, Recipe recipe, object place, Action<double[]> update) =>
        new(Starts, Columns, recipe.Watch(Values, place, update), Rows, columns);

    /// <summary>A, dense where that is faster, in a matrix that follows the parameters.</summary>
    public StoredMatrix<double> ToMatrix(int columns, Recipe recipe, object place)
    {
        if (Values.Length <= DenseShare * Rows * columns)
        {
            // The matrix holds the watched array itself.
            return ToCsr(columns, recipe, place, _ => { });
        }

        Number[] all = Values.Length == Rows * columns ? Values : new Number[Rows * columns];
        for (int i = 0; i < Rows && all != Values; i++)
        {
            for (int k = Starts[i]; k < Starts[i + 1]; k++)
            {
                all[(i * columns) + Columns[k]] = Values[k];
            }
        }

        DenseMatrix<double> matrix = null!;
        return matrix = new(Rows, columns, recipe.Watch(all, place, values => matrix.UpdateValues(values)));
    }

    private static void Accumulate(int[] counts)
    {
        for (int k = 1; k < counts.Length; k++)
        {
            counts[k] += counts[k - 1];
        }
    }

    private static Span<Term> ByRow(Span<Term> terms)
    {
        int first = int.MaxValue, last = 0;
        bool isSorted = true;
        foreach (Term term in terms)
        {
            isSorted &= term.Row >= last;
            (first, last) = (Math.Min(first, term.Row), Math.Max(last, term.Row));
        }

        if (isSorted)
        {
            return terms;
        }

        if (last - first > 4L * terms.Length)
        {
            terms.Sort();
            return terms;
        }

        int[] next = new int[last - first + 2];
        foreach (Term term in terms)
        {
            next[term.Row - first + 1]++;
        }

        Accumulate(next);
        Term[] sorted = GC.AllocateUninitializedArray<Term>(terms.Length);
        foreach (Term term in terms)
        {
            sorted[next[term.Row - first]++] = term;
        }

        return sorted;
    }
}
