namespace HpcSaddle.Solvers;

/// <summary>
/// The scales of a <see cref="StackedForm{T}"/>, from the sums that <see cref="Sensitivity{T}"/> gives. They keep the norm at
/// most 1 for stored matrices; for any other operator only its estimate makes the steps safe.
/// </summary>
internal sealed class StackedScaling<T> : LearntScales<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int EvenRounds = 8, Probes = 24, UniformIterations = 512;

    // Nothing in the matrix limits the step of an entry that it does not reach.
    private const double UnreachedScale = 30;

    private readonly SaddleProblem<T> _problem;
    private readonly StackedSide<T> _x, _y;
    private readonly Sensitivity<T> _sensitivity;
    private readonly LinearOperator<T> _matrix, _scaled;
    private readonly Buffer<double> _even;
    private readonly Buffer<T> _sizes, _sums, _counts;
    private readonly bool _hasChoice;
    private Stage _stage;

    public StackedScaling(SaddleProblem<T> problem, LinearOperator<T> matrix, StackedSide<T> x, StackedSide<T> y, SolveContext context)
        : base(matrix.Columns, matrix.Rows, context, new(y.Spread, x.Spread))
    {
        _problem = problem;
        _matrix = matrix;
        (_x, _y) = (x, y);
        _sensitivity = new(problem, context, Probes);
        _scaled = new ScaledOperator<T>(matrix, x.Vectors, y.Vectors);
        _scaled = x.IsSimplex || y.IsSimplex ? new CentredOperator<T>(_scaled, x.IsSimplex, y.IsSimplex) : _scaled;
        _even = new(problem.Length);
        (_sizes, _sums, _counts) = (new(problem.Length), new(problem.Length), new(problem.Length));
        _hasChoice = HasSeveralSteps(x) || HasSeveralSteps(y);
    }

    /// <summary>What the next fit does.</summary>
    private enum Stage
    {
        /// <summary>One step a side. Probing an operator takes more products than many whole runs, so it has to wait.</summary>
        Uniform,
        Equilibrate,
        Follow,
    }

    /// <summary>The iterations that pay for the next fit.</summary>
    public long Interval { get; private set; }

    protected override ReadOnlySpan<double> Even => _even;

    // In float, a large problem that is converging well moves by less than a hundred epsilons.
    protected override double Noise => typeof(T) == typeof(float) ? 4 : base.Noise;

    /// <summary>From z = (x, y, p, q) to (x, q, y, p).</summary>
    public static void ToSides(SaddleProblem<T> problem, ReadOnlySpan<T> z, Span<T> sides)
    {
        ReadOnlySpan<T> q = z[problem.YMultipliers];
        z[problem.X].CopyTo(sides);
        q.CopyTo(sides[problem.X.End..]);
        z[problem.Y.Start..problem.XMultipliers.End].CopyTo(sides[(problem.X.End.Value + q.Length)..]);
    }

    public static Span<T> FromSides(SaddleProblem<T> problem, ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> z)
    {
        x[problem.X].CopyTo(z);
        y.CopyTo(z[problem.Y.Start..]);
        x[problem.X.End..].CopyTo(z[problem.YMultipliers]);
        return z;
    }

    public override void Forget()
    {
        _even.Span.Fill(1);
        _stage = _hasChoice && _sensitivity.IsCrossExact ? Stage.Equilibrate : Stage.Uniform;
        base.Forget();
    }

    /// <summary>Turns the sizes into scales. False if the token interrupted that, and it must be called again.</summary>
    public bool TryFit()
    {
        long products = Context.OperatorProducts;
        if (_stage == Stage.Equilibrate)
        {
            Equilibrate();
        }

        if (_stage == Stage.Uniform)
        {
            Scales.Fill(1);
        }
        else
        {
            FindScales();
        }

        Elementwise.Convert<double, T>(Columns, _x.Vectors.Steps);
        Elementwise.Convert<double, T>(Rows, _y.Vectors.Steps);
        if (!TryFindNorm(_scaled, _x.Vectors, _y.Vectors, isBounded: _stage != Stage.Uniform && _sensitivity.IsCrossExact))
        {
            Context.OperatorProducts = products;
            return false;
        }

        // A probe costs more than its product, since it has a direction to draw.
        long cost = (long)Context.Everywhere.Max(Context.OperatorProducts - products) * (_sensitivity.IsCrossExact ? 1 : 4);
        Interval = !_hasChoice ? long.MaxValue : _stage == Stage.Uniform ? UniformIterations : cost;
        _stage = _stage == Stage.Uniform ? Stage.Equilibrate : Stage.Follow;
        return true;
    }

    private static bool HasSeveralSteps(StackedSide<T> side)
    {
        Span<T> marks = side.Vectors.Steps;
        marks.Clear();
        marks[..Math.Min(1, marks.Length)].Fill(T.One);
        side.Function.Tie(marks, toLargest: true);

        // Entries on different processes never share a step.
        Spread spread = side.Spread;
        return spread.Any(marks.Contains(T.Zero)) || spread.Sum(spread.Counted<T>(marks).IsEmpty ? 0 : 1) > 1;
    }

    /// <summary>scale^2 = size / sum, and the least of these in a group.</summary>
    [MethodImpl(Compile.Hot)]
    private static void FindScales(StackedSide<T> side, ReadOnlySpan<T> sizes, Span<T> sums, Span<double> scales)
    {
        Elementwise.Divide<T>(sums, sizes, sums);
        side.Function.Tie(sums, toLargest: true);
        double energy = 0, reached = 0;
        for ((int i, int end) = side.Spread.CountedOf(sums.Length); i < end; i++)
        {
            energy += sums[i].ToDouble() * sizes[i].ToDouble() * sizes[i].ToDouble();
            reached += sums[i] > T.Zero ? 1 : 0;
        }

        (energy, reached) = (side.Spread.Sum(energy), side.Spread.Sum(reached));
        double unreached = energy > 0 ? UnreachedScale * Math.Sqrt(reached / energy) : 1;
        for (int i = 0; i < sums.Length; i++)
        {
            scales[i] = sums[i] > T.Zero ? 1 / Math.Sqrt(sums[i].ToDouble()) : unreached * sizes[i].ToDouble();
        }
    }

    /// <summary>sizes = counts / sums, with a geometric mean of 1, which is also the size of an entry without a sum.</summary>
    [MethodImpl(Compile.Hot)]
    private static void Invert(StackedSide<T> side, Span<T> sums, ReadOnlySpan<T> counts, Span<double> sizes)
    {
        Elementwise.Divide<T>(sums, counts, sums);
        foreach (ref T sum in sums)
        {
            sum = T.IsNaN(sum) ? T.Zero : sum;
        }

        side.Function.Tie(sums);
        long logarithms = 0, reached = 0;
        foreach (T sum in side.Spread.Counted<T>(sums))
        {
            logarithms += T.IsNormal(sum) ? T.ILogB(sum) : 0;
            reached += T.IsNormal(sum) ? 1 : 0;
        }

        double mean = Math.Pow(2, side.Spread.Sum(logarithms) / Math.Max(1, side.Spread.Sum(reached)));
        for (int i = 0; i < sums.Length; i++)
        {
            sizes[i] = T.IsNormal(sums[i]) ? mean / sums[i].ToDouble() : 1;
        }
    }

    private void FindScales()
    {
        int columns = Columns.Length;
        Sums(Sizes);
        if (_sensitivity.IsCrossExact)
        {
            Share(_x, ..columns);
            Share(_y, columns..);
        }

        FindScales(_x, _sizes[..columns], _sums[..columns], Columns);
        FindScales(_y, _sizes[columns..], _sums[columns..], Rows);
    }

    /// <summary>
    /// Sinkhorn's iteration towards a mean entry of 1 in each row and column, which unlike a sum of 1 can always be reached. It
    /// first brings the rows of K and A to one size, leaving B out, so that a factor on the objective leaves no trace.
    /// </summary>
    private void Equilibrate()
    {
        int columns = Columns.Length;
        Span<T> counts = _counts;
        _sensitivity.CountCross(_sums);
        ToSides(_problem, _sums, counts);
        _even.Span.Fill(1);
        _even[_problem.X.End..columns].Clear();
        Invert(_y, Sums(_even)[columns..], counts[columns..], _even[columns..]);
        for (int round = 0; round < (_sensitivity.IsCrossExact ? EvenRounds : 1) && !Context.Cancellation.IsCancellationRequested; round++)
        {
            Invert(_x, Sums(_even)[..columns], counts[..columns], _even[..columns]);
            Invert(_y, Sums(_even)[columns..], counts[columns..], _even[columns..]);
        }

        Even.CopyTo(Sizes);
    }

    /// <summary>
    /// Lets each group of a side take the mean of its entries' 1 / step in place of the largest. An entry that so gets a longer
    /// step than its own counts as larger by that much, and the entries of the other side that it reaches make up for it.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private void Share(StackedSide<T> side, Range own)
    {
        Span<T> sizes = _sizes[own], sums = _sums[own], tied = MemoryMarshal.Cast<double, T>(Scales)[..sums.Length];
        Elementwise.Divide<T>(sums, sizes, tied);
        side.Function.Tie(tied);
        bool changed = false;
        for (int i = 0; i < sizes.Length; i++)
        {
            if (tied[i] != sums[i] / sizes[i] && T.IsNormal(sums[i] / tied[i]))
            {
                sizes[i] = sums[i] / tied[i];
                changed = true;
            }
        }

        if (side.Spread.Any(changed))
        {
            FindSums();
        }
    }

    /// <summary>Leaves the sizes, tied, in their own vector, and gives the sums over each column and row.</summary>
    private Span<T> Sums(ReadOnlySpan<double> sizes)
    {
        Elementwise.Convert<double, T>(sizes, _sizes);
        _x.Function.Tie(_sizes[..Columns.Length]);
        _y.Function.Tie(_sizes[Columns.Length..]);
        return FindSums();
    }

    private Span<T> FindSums()
    {
        int columns = Columns.Length;
        Span<T> inOrder = _sums, sums = MemoryMarshal.Cast<double, T>(Scratch)[.._sums.Length];
        FromSides(_problem, _sizes[..columns], _sizes[columns..], inOrder);
        sums.Clear();
        _sensitivity.AddCross(inOrder, sums);
        ToSides(_problem, sums, _sums);
        if (!_sensitivity.IsCrossExact)
        {
            // Random signs see too little of a row of one sign, as in a blur, and then it is just that row which sets the norm.
            Context.Multiply(_matrix, _sizes[..columns], sums[columns..]);
            Context.MultiplyTransposed(_matrix, _sizes[columns..], sums[..columns]);
            Elementwise.AddSizes<T>(_sums, T.One, sums, _sums, Context.Team);
        }

        return _sums;
    }
}
