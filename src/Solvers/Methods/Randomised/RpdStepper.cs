namespace HpcSaddle.Solvers;

/// <summary>
/// RPD (Dang and Lan, "Randomized first-order methods for saddle point optimization"), for min over v, max over u of
/// h(v) + u'Mv - sum J_i(u_i). With G = M'u kept current, and each prox in its function's own geometry:
/// <code>
/// draw a block i
/// u_i = prox of J_i / tau at u_i + M_i vb / tau,   G += M_i'(change in u_i)
/// v+  = prox of h / eta at v - G / eta
/// vb  = v+ + q (v+ - v)
/// </code>
/// The mean holds every iterate but the latest, and a block's share of it is brought up to date only when the block is
/// drawn, so an iteration costs the block's entries and the length of v.
/// </summary>
internal sealed class RpdStepper<T> : AveragingStepper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly RpdMethod _method;
    private readonly RpdSides<T> _sides;
    private readonly RpdLink<T>[] _links;
    private readonly RpdGeometry<T> _geometry;
    private readonly PlayerOperator<T> _random, _full;

    // All laid out as z. On the random side, the first holds a block's old value and the gradient its change.
    private readonly Buffer<T> _previous, _gradient, _extrapolated, _mean, _output, _origin;

    // The weight of the iterates in the mean, and how much of it each block's part has taken in.
    private readonly double[] _meanWeightOfBlock;
    private double _meanWeight, _balance, _fullModulus;
    private RpdSchedule _schedule;
    private RpdSteps _steps;
    private RandomStream _stream;
    private long _t;

    public RpdStepper(RpdMethod method, SaddleProblem<T> problem, SolveContext context)
        : base(problem, context)
    {
        (_method, _sides) = (method, new(problem));
        _links = _sides.CreateLinks(context.Cancellation);
        _geometry = new(_sides, _links, context);
        (_random, _full) = (new(_sides.RandomPlayer, context), new(_sides.FullPlayer, context));
        int length = problem.Length;
        (_previous, _gradient, _extrapolated, _mean, _output) = (new(length), new(length), new(length), new(length), new(length));
        _origin = new(method.OnPerturbation is null ? 0 : length);
        _meanWeightOfBlock = new double[Blocks.Length];
    }

    public override int CheckInterval => (int)Math.Min(64L * Blocks.Length, int.MaxValue);

    private ReadOnlySpan<SeparableSum<T>.Part> Blocks => _sides.RandomPlayer.Sum.Parts;

    public override void Prepare(Changes changes)
    {
        _geometry.Measure(changes);
        _stream = new(_method.Seed);
        bool accelerate = _sides.IsStronglyConvex
            && (_method.Schedule == RpdSchedule.StronglyConvex || (_method.Schedule == RpdSchedule.Automatic && !Context.Options.Restarts));
        _schedule = accelerate ? RpdSchedule.StronglyConvex : _method.Schedule == RpdSchedule.Unbounded ? RpdSchedule.Unbounded : RpdSchedule.Bounded;
        _balance = (changes & Changes.Cold) != 0 || !_sides.IsEuclidean ? double.NaN : _balance;
    }

    public override void Step(bool observed)
    {
        int drawn = _stream.Next(Blocks.Length);
        if (_t > 0)
        {
            FoldIntoMean(drawn);
        }

        _t++;
        StepBlock(Blocks[drawn], (_steps.BlockStep(_t) * Blocks[drawn].Function.GeometryModulus).To<T>());
        T q = _steps.Extrapolation(_t).To<T>();
        foreach (RpdLink<T> link in _links)
        {
            Z[link.Part].CopyTo(_previous[link.Part]);
        }

        StepFullSide(_steps.Weight(_t) / _steps.Inertia, Z);
        foreach (RpdLink<T> link in _links)
        {
            Elementwise.Interpolate<T>(Z[link.Part], _previous[link.Part], -q, _extrapolated[link.Part], Context.Team);
        }

        Context.OperatorProducts += _t % Blocks.Length == 0 ? 2 * _links.Length : 0;
        if (_t % CheckInterval == 0)
        {
            ReportPerturbation();
            ComputeGradient();
        }
    }

    /// <summary>The paper's output if the latest step were the last, which has a longer step and a greater weight.</summary>
    public override ReadOnlySpan<T> Average()
    {
        if (_t == 0)
        {
            return default;
        }

        double total = CloseEpoch();
        foreach (RpdLink<T> link in _links)
        {
            Span<T> part = _output[link.Part];
            Elementwise.Interpolate<T>(part, _mean[link.Part], (_meanWeight / total).To<T>(), part, Context.Team);
        }

        for (int i = 0; i < Blocks.Length; i++)
        {
            Span<T> part = Block(_output, i);
            Elementwise.Interpolate<T>(part, Block(_mean, i), (_meanWeightOfBlock[i] / total).To<T>(), part, Context.Team);
        }

        return _output;
    }

    protected override void BeginEpoch(Epoch epoch)
    {
        if (double.IsNaN(_balance))
        {
            Problem.Minimizer.Function.MoveInside(Z[Problem.X]);
            Problem.Maximizer.Function.MoveInside(Z[Problem.Y]);
            _balance = _schedule == RpdSchedule.Bounded ? _geometry.DiameterRatio(Z, _full, _random, _gradient, _output) : 1;
        }

        (_t, _meanWeight, _fullModulus) = (0, 0, _sides.FullPlayer.Function.GeometryModulus);
        _steps = RpdSteps.For(_schedule, Blocks.Length, _geometry.Norm, _balance, _sides.RandomPlayer.Function.StrongConvexity);
        Array.Clear(_meanWeightOfBlock);
        Z.CopyTo(_mean);
        Z.CopyTo(_extrapolated);
        Z[.._origin.Length].CopyTo(_origin);
        ComputeGradient();
    }

    protected override void Rebalance(ReadOnlySpan<T> z)
    {
        // Euclidean distances say nothing about how far a block has to go in another geometry.
        if (_sides.IsEuclidean)
        {
            Range full = _sides.DrawsX ? _sides.Full.Start.._sides.Multipliers.End : _sides.FullPlayer.Dimension > 0 ? _sides.Full : _sides.Multipliers;
            _balance = Weight.Follow(_balance, Travel(z, full) / Travel(z, _sides.Random));
        }
    }

    private Span<T> Block(Span<T> z, int index) => z[_sides.Random][Blocks[index].Entries];

    private void StepBlock(SeparableSum<T>.Part block, T step)
    {
        int first = block.Entries.Start.Value;
        Span<T> u = Z[_sides.Random][block.Entries], old = _previous[_sides.Random][block.Entries], work = _gradient[_sides.Random][block.Entries];
        u.CopyTo(old);
        work.Clear();
        foreach (RpdLink<T> link in _links)
        {
            link.AddProduct(first, -T.One, _extrapolated[link.Part], work, Context.Team);
        }

        block.Function.MirrorStep(u, work, step, u, _random.Scratch[block.Scratch], Context.Team);
        Elementwise.Combine<T>(T.One, u, -T.One, old, work, Context.Team);
        foreach (RpdLink<T> link in _links)
        {
            link.AddTransposedProduct(first, work, _gradient[link.Part], Context.Team);
        }
    }

    private void StepFullSide(double step, Span<T> result)
    {
        T scaled = (step * _fullModulus).To<T>();
        _sides.FullPlayer.Function.MirrorStep(_previous[_sides.Full], _gradient[_sides.Full], scaled, result[_sides.Full], _full.Scratch, Context.Team);
        _random.MultiplierStep(_previous[_sides.Multipliers], _gradient[_sides.Multipliers], step, result[_sides.Multipliers]);
    }

    /// <summary>Adds the latest iterate to the mean: all of the full side, and the block that is about to change.</summary>
    private void FoldIntoMean(int block)
    {
        double weight = _steps.Weight(_t);
        _meanWeight += weight;
        foreach (RpdLink<T> link in _links)
        {
            Elementwise.Interpolate<T>(_mean[link.Part], Z[link.Part], (weight / _meanWeight).To<T>(), _mean[link.Part], Context.Team);
        }

        T share = ((_meanWeight - _meanWeightOfBlock[block]) / _meanWeight).To<T>();
        Elementwise.Interpolate<T>(Block(_mean, block), Block(Z, block), share, Block(_mean, block), Context.Team);
        _meanWeightOfBlock[block] = _meanWeight;
    }

    /// <summary>Puts the closing iterate in the output, and gives the weight of the epoch with it.</summary>
    private double CloseEpoch()
    {
        double weight = _steps.ClosingWeight(_t);
        Z[_sides.Random].CopyTo(_output[_sides.Random]);
        StepFullSide(weight / _steps.Inertia, _output);
        return _meanWeight + weight;
    }

    /// <summary>G afresh, which also sheds the rounding that its updates have gathered.</summary>
    private void ComputeGradient()
    {
        foreach (RpdLink<T> link in _links)
        {
            Span<T> gradient = _gradient[link.Part];
            gradient.Clear();
            link.Constraint?.RightHandSide.CopyTo(gradient);
            link.AddTransposedProduct(0, Z[_sides.Random], gradient, Context.Team);
            Context.OperatorProducts++;
        }
    }

    /// <summary>
    /// With N the closing iterate, 1 the first and W the epoch's weight, the tilt is
    /// (gamma eta (v_N - v_1), tau (u_N - u_1) + M (v_N - v_(N-1))) / W, and the gap is
    /// (gamma eta |mean v - v_1|^2 + tau |mean u - u_1|^2) / 2W.
    /// </summary>
    private void ReportPerturbation()
    {
        if (_method.OnPerturbation is not { } report || _steps.IsAccelerated || !_sides.IsEuclidean)
        {
            return;
        }

        double total = CloseEpoch(), fullMove = FullDistance(_output);
        Span<T> tilt = _output[_sides.Random];
        Elementwise.Combine<T>(_steps.Tau.To<T>(), tilt, -_steps.Tau.To<T>(), _origin[_sides.Random], tilt, Context.Team);
        foreach (RpdLink<T> link in _links)
        {
            Elementwise.Combine<T>(T.One, _output[link.Part], -T.One, _previous[link.Part], _output[link.Part], Context.Team);
            link.AddProduct(0, T.One, _output[link.Part], tilt, Context.Team);
        }

        double norm = double.Hypot(_steps.Inertia * fullMove, Reduction.Norm<T>(tilt, Context.Team)) / total;
        ReadOnlySpan<T> average = Average();
        double full = FullDistance(average), random = Reduction.Distance(average[_sides.Random], _origin[_sides.Random], Context.Team);
        report(new(_t, norm, ((_steps.Inertia * full * full) + (_steps.Tau * random * random)) / (2 * total)));
    }

    private double FullDistance(ReadOnlySpan<T> z) => double.Hypot(
        Reduction.Distance(z[_sides.Full], _origin[_sides.Full], Context.Team),
        Reduction.Distance(z[_sides.Multipliers], _origin[_sides.Multipliers], Context.Team));
}
