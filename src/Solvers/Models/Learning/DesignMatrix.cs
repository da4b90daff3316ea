namespace HpcSaddle.Solvers;

/// <summary>
/// A solver's own copy of the features, in double. With an intercept it gains a last, constant column, and the columns
/// that every sample stores are centred: only those can have a mean far above their spread, and centring them fills
/// nothing in. The methods' variables are the weights and then the weight of the constant column.
/// Among processes it holds this one's samples, and whatever it says about a column is true of all the samples.
/// </summary>
internal sealed class DesignMatrix
{
    // Centring may round away this many times an entry's own rounding. An outlier's mean would wipe out the other entries.
    private const double LargestMean = 1e8;

    private readonly double[] _means = [], _negatedSmallest = [];
    private readonly Buffer<double> _norms;
    private readonly long[] _counts = [];
    private readonly RowSums<double> _sums;

    private DesignMatrix(StoredMatrix<double> matrix, int features, Spread overSamples)
    {
        (Matrix, Features) = (matrix, features);
        OverSamples = overSamples;
        AllSamples = (long)overSamples.Sum(matrix.Rows);
        if (AllSamples == 0)
        {
            Guard.Throw(nameof(features), "must hold at least one sample");
        }

        _sums = new(matrix);
        _norms = new(matrix.Columns);
        if (HasIntercept)
        {
            (_means, _negatedSmallest, _counts) = (new double[features], new double[features], new long[features]);
        }
    }

    public StoredMatrix<double> Matrix { get; }

    public Spread OverSamples { get; }

    /// <summary>The samples of all processes.</summary>
    public long AllSamples { get; }

    /// <summary>The user's columns.</summary>
    public int Features { get; }

    /// <summary>The entries that the user's matrix stores.</summary>
    public int FeatureEntries => Matrix.EntryCount - (HasIntercept ? Matrix.Rows : 0);

    public bool HasIntercept => Matrix.Columns > Features;

    /// <summary>Changes whenever the values do.</summary>
    public long Version { get; private set; }

    /// <summary>The entry of the constant column, which is as long as the longest other column.</summary>
    public double Constant { get; private set; } = 1;

    /// <summary>The length of each feature's column.</summary>
    public ReadOnlySpan<double> Norms => _norms[..Features];

    public double LargestNorm { get; private set; }

    public static DesignMatrix Create<T>(StoredMatrix<T> features, bool intercept, Spread overSamples, CancellationToken cancellation)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var design = new DesignMatrix(Allocate(features, intercept, cancellation), features.Columns, overSamples);
        cancellation.ThrowIfCancellationRequested();
        if (intercept || features is not CsrMatrix<T>)
        {
            design.Load<T>(new RowView<T>(features).Values, cancellation);
        }
        else
        {
            design.Measure();
        }

        return design;
    }

    /// <summary>Takes in the stored entries of the user's matrix.</summary>
    [MethodImpl(Compile.Hot)]
    public void Load<T>(ReadOnlySpan<T> values, CancellationToken cancellation = default)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Version++;
        RowView<double> rows = new(Matrix);
        if (!HasIntercept)
        {
            Pieces.Convert(values, rows.Values, cancellation);
            Measure();
            return;
        }

        Array.Clear(_means);
        Array.Clear(_counts);
        Array.Fill(_negatedSmallest, double.NegativeInfinity);
        for (int row = 0; row < Matrix.Rows; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            Span<double> entries = rows.Entries(row)[..^1];
            ReadOnlySpan<T> given = values.Slice(rows.Start(row) - row, entries.Length);
            for (int k = 0; k < entries.Length; k++)
            {
                int column = rows.Column(row, k);
                _means[column] += entries[k] = given[k].ToDouble();
                _counts[column]++;
                ref double negated = ref _negatedSmallest[column];
                negated = entries[k] == 0 ? negated : double.MaxNative(negated, -Math.Abs(entries[k]));
            }
        }

        OverSamples.Sum<double>(_means);
        OverSamples.Sum<long>(_counts);
        OverSamples.Max(_negatedSmallest);
        Centre(rows, cancellation);
    }

    /// <summary>scores = the matrix times the variables. The zero start of a cold run costs no product.</summary>
    public void Score(ReadOnlySpan<double> variables, Span<double> scores, WorkerTeam? team)
    {
        if (Reduction.MaxNorm(variables, team) == 0)
        {
            scores.Clear();
        }
        else
        {
            Matrix.Multiply(variables, scores, team);
        }
    }

    /// <inheritdoc cref="RowSums{T}.Rows"/>
    public void SumRows(ReadOnlySpan<double> weights, Span<double> sum, WorkerTeam? team)
    {
        _sums.Rows(weights, sum, team);
        OverSamples.Sum(sum);
    }

    /// <inheritdoc cref="RowSums{T}.Squares"/>
    public void SumSquares(ReadOnlySpan<double> weights, Span<double> sum, WorkerTeam? team)
    {
        _sums.Squares(weights, sum, team);
        OverSamples.Sum(sum);
    }

    /// <inheritdoc cref="RowSums{T}.Gram"/>
    public void SumGram(ReadOnlySpan<double> weights, ReadOnlySpan<double> x, Span<double> sum, WorkerTeam? team)
    {
        _sums.Gram(weights, x, sum, team);
        OverSamples.Sum(sum);
    }

    /// <summary>terms_j = sum_i |a_ij y_i|, which the rounding of an entry of A'y goes with.</summary>
    [MethodImpl(Compile.Hot)]
    public void SumTerms(ReadOnlySpan<double> duals, Span<double> terms)
    {
        RowView<double> rows = new(Matrix);
        terms.Clear();
        for (int i = 0; i < duals.Length; i++)
        {
            ReadOnlySpan<double> entries = duals[i] == 0 ? default : rows.Entries(i);
            double size = Math.Abs(duals[i]);
            for (int k = 0; k < entries.Length; k++)
            {
                terms[rows.Column(i, k)] += size * Math.Abs(entries[k]);
            }
        }

        OverSamples.Sum(terms);
    }

    /// <summary>The intercept that the variables stand for.</summary>
    public double Intercept<T>(ReadOnlySpan<T> variables)
        where T : unmanaged, IFloatingPointIeee754<T> => HasIntercept ? (Constant * variables[^1].ToDouble()) - MeanScore(variables) : 0;

    /// <summary>Sets the last variable so that the variables stand for an intercept.</summary>
    public void SetIntercept<T>(Span<T> variables, double intercept)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (HasIntercept)
        {
            variables[^1] = ((intercept + MeanScore<T>(variables)) / Constant).To<T>();
        }
    }

    private static StoredMatrix<double> Allocate<T>(StoredMatrix<T> features, bool intercept, CancellationToken cancellation)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int extra = intercept ? 1 : 0, rows = features.Rows, columns = features.Columns;
        Guard.Fits((long)features.EntryCount + ((long)extra * rows) + columns + rows, nameof(features));
        if (features is not CsrMatrix<T> sparse)
        {
            return new DenseMatrix<double>(rows, columns + extra);
        }

        if (!intercept)
        {
            return sparse.Copy<double>(cancellation);
        }

        int[] starts = new int[rows + 1], indices = new int[sparse.EntryCount + rows];
        for (int row = 0; row < rows; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            sparse.ColumnIndices[sparse.RowStarts[row]..sparse.RowStarts[row + 1]].CopyTo(indices.AsSpan(starts[row]));
            starts[row + 1] = sparse.RowStarts[row + 1] + row + 1;
            indices[starts[row + 1] - 1] = columns;
        }

        return new CsrMatrix<double>(starts, indices, new double[indices.Length], rows, columns + 1);
    }

    [MethodImpl(Compile.Hot)]
    private void Centre(RowView<double> rows, CancellationToken cancellation)
    {
        for (int column = 0; column < Features; column++)
        {
            double mean = _means[column] / AllSamples;
            _means[column] = _counts[column] == AllSamples && Math.Abs(mean) <= -LargestMean * _negatedSmallest[column] ? mean : 0;
        }

        for (int row = 0; row < Matrix.Rows; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            Span<double> entries = rows.Entries(row)[..^1];
            for (int k = 0; k < entries.Length; k++)
            {
                entries[k] -= _means[rows.Column(row, k)];
            }
        }

        Measure();
        double longest = LargestNorm / Math.Sqrt(AllSamples);
        Constant = longest is > 1e-30 and < 1e30 ? longest : 1;
        for (int row = 0; row < Matrix.Rows; row++)
        {
            rows.Entries(row)[^1] = Constant;
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Measure()
    {
        RowView<double> rows = new(Matrix);
        Span<double> norms = _norms;
        norms.Clear();
        for (int row = 0; row < Matrix.Rows; row++)
        {
            rows.AddSquaresTo(row, 1, norms);
        }

        OverSamples.Sum(norms);
        foreach (ref double norm in norms)
        {
            norm = Math.Sqrt(norm);
        }

        LargestNorm = Reduction.MaxNorm<double>(_norms[..Features]);
    }

    [MethodImpl(Compile.Hot)]
    private double MeanScore<T>(ReadOnlySpan<T> variables)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double sum = 0;
        for (int column = 0; column < _means.Length; column++)
        {
            sum += _means[column] * variables[column].ToDouble();
        }

        return sum;
    }
}
