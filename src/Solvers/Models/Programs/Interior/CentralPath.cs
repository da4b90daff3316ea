namespace HpcSaddle.Solvers;

// Each finite bound b of an entry v (a variable, or a row's Ax) has a sign s, a slack t and a price p, both positive. A step is
// Newton's on the following, with proximal terms about the present point, which keep the system regular at any rank:
//
//     Qx + c + A'y = sum of s p  over a variable's bounds,      y = -sum of s p  over a row's,      Ax = b  for an equality
//     s (v - b) = t,      t p = sigma mu
//
// Mehrotra's predictor chooses sigma and corrects for the product of the two moves, and Gondzio's correctors lengthen the step.
// Pougkakiotis and Gondzio, "An interior point-proximal method of multipliers for convex quadratic programming".
internal sealed partial class CentralPath(ScaledProgram program, SolveContext context)
{
    // The proximal weights of x and y. They fall as an entry grows, so that it can go on growing by the same factor.
    private const double Rho = 1e-10, Delta = 1e-14;

    // A direction may leave a tenth of the present residuals, or rounding. One that leaves all of them is unsound.
    private const double ResidualShare = 0.1, Rounding = 1e-13, Unsound = 10;

    private readonly int _columns = program.Columns;
    private readonly Refinement _refinement = new(program);
    private readonly double[] _z = ScaledProgram.Vector(program.Length), _image = ScaledProgram.Vector(program.Length);

    // Of each entry: what its equation lacks; the sum of p / t over its bounds, which for a row is inverted; a right-hand side.
    private readonly double[] _residual = ScaledProgram.Vector(program.Length), _weights = ScaledProgram.Vector(program.Length);
    private readonly double[] _right = ScaledProgram.Vector(program.Length);
    private readonly Bound[] _bounds = GC.AllocateUninitializedArray<Bound>(2 * program.Length);
    private Direction _step = new(program.Length), _trial = new(program.Length);
    private int _count, _correctorsLeft, _retriesLeft;
    private double _gap, _target, _leastDiagonal;
    private Sizes _residuals, _sizes;
    private Stage _stage;

    // What unsound directions have taught: a floor under x's proximal weights, and the system's guard.
    private double _floor, _guard;

    // The least gap and residuals so far.
    private (double Gap, double Columns, double Rows) _records;

    private enum Stage
    {
        Unstarted,
        Starting,
        BetweenSteps,
        Predicting,
        Correcting,
        Centring,
    }

    /// <summary>The scaled (x, y).</summary>
    public ReadOnlySpan<double> Point => _z;

    /// <summary>The direction of the last step.</summary>
    public ReadOnlySpan<double> Move => _step.Z;

    /// <summary>The largest of the gap and the two residuals, each against the size of its terms.</summary>
    public double Error { get; private set; }

    /// <summary>The largest entry of the point.</summary>
    public double Size => _sizes.Larger;

    /// <summary>The shorter of the last primal and dual step lengths.</summary>
    public double Length => Math.Min(_step.Primal, _step.Dual);

    /// <summary>The steps since the gap or a residual last fell by much.</summary>
    public int IdleSteps { get; private set; }

    public bool HasBounds => _count > 0;

    private Span<Bound> Bounds => _bounds.AsSpan(0, _count);

    /// <summary>One iteration; the first finds the starting point. False on a pause.</summary>
    public bool TryStep()
    {
        do
        {
            switch (_stage)
            {
                case Stage.Unstarted:
                    BeginStart();
                    _stage = Stage.Starting;
                    break;
                case Stage.BetweenSteps:
                    BeginStep();
                    _stage = Stage.Predicting;
                    break;
                case Stage.Starting or Stage.Predicting when !program.TryFactor():
                    return false;
                case Stage.Starting:
                    FindStart();
                    Measure();
                    return true;
                case Stage.Predicting:
                    Predict();
                    _stage = Stage.Correcting;
                    break;
                case Stage.Correcting:
                    _stage = TryCorrect() ? Stage.Centring : Stage.BetweenSteps;
                    break;
                case Stage.Centring when !TryCentre():
                    TakeStep();
                    Measure();
                    return true;
            }
        }
        while (!context.MustPause());

        return false;
    }

    /// <summary>
    /// Guesses the bound that each entry will end on, which is one whose slack fell faster than its price in the last step: 1 for
    /// the lower, -1 for the upper. Says whether every bound was a clear case.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public bool GuessSides(Span<sbyte> sides)
    {
        bool isClear = true;
        sides.Clear();
        ReadOnlySpan<Bound> bounds = Bounds;
        for (int k = 0; k < bounds.Length; k++)
        {
            ref readonly Bound bound = ref bounds[k];
            double slack = bound.Slack * (bound.Price - (_step.Dual * _step.Prices[k])), price = bound.Price * (bound.Slack - (_step.Primal * _step.Slacks[k]));
            isClear &= (3 * slack < price) | (3 * price < slack);
            if (slack < price && (sides[bound.Entry] == 0 || bound.Slack < bounds[k - 1].Slack))
            {
                sides[bound.Entry] = (sbyte)bound.Sign;
            }
        }

        return isClear;
    }

    /// <summary>Finds the residuals of a new point.</summary>
    [MethodImpl(Compile.Hot)]
    private void Measure()
    {
        double[] z = _z, image = _image, residual = _residual, costs = program.Costs, lower = program.Lower, upper = program.Upper;
        Span<Bound> bounds = Bounds;
        int columns = _columns;

        // A row's y is the sum of its prices. Updating it apart would leave it the rounding of its largest value.
        for (int k = bounds.Length - 1; k >= 0 && bounds[k].Entry >= columns; k--)
        {
            bool isSecond = k + 1 < bounds.Length && bounds[k + 1].Entry == bounds[k].Entry;
            z[bounds[k].Entry] = (isSecond ? z[bounds[k].Entry] : 0) - (bounds[k].Sign * bounds[k].Price);
        }

        program.Multiply(z, image);
        ReadOnlySpan<double> curvatures = program.System.Curvatures;
        double terms = 1e-3, gap = 0, violation = 0, weight = program.System.HessianWeight;
        for (int j = 0; j < costs.Length; j++)
        {
            residual[j] = lower[j] < upper[j] ? -costs[j] - image[j] : 0;
            terms += Math.Abs(costs[j] * z[j]) + (weight == 0 ? 0 : weight * curvatures[j] * z[j] * z[j]);
        }

        for (int i = columns; i < z.Length; i++)
        {
            residual[i] = lower[i] < upper[i] ? 0 : lower[i] - image[i];
            terms += program.System.Elasticity * z[i] * z[i];
        }

        foreach (ref Bound bound in bounds)
        {
            int i = bound.Entry;
            bound.Residual = (bound.Sign * ((i < columns ? z[i] : image[i]) - bound.Value)) - bound.Slack;
            residual[i] += i < columns ? bound.Sign * bound.Price : 0;
            gap += bound.Slack * bound.Price;
            violation = double.MaxNative(violation, Math.Abs(bound.Residual) - (1e-15 * bound.Slack));
        }

        Sizes point = program.Largest(z), lack = program.Largest(residual);
        _gap = gap;
        _residuals = lack with { Rows = Math.Max(lack.Rows, violation) };
        _sizes = new(Columns: 1 + point.Rows, Rows: 1 + point.Columns);
        Error = Math.Max(gap / terms, (_residuals / (_sizes with { Columns = _sizes.Columns + Reduction.MaxNorm<double>(costs) })).Larger);
        bool hasFallen = Beats(gap, ref _records.Gap) | Beats(_residuals.Columns, ref _records.Columns) | Beats(_residuals.Rows, ref _records.Rows);
        IdleSteps = hasFallen ? 0 : IdleSteps + 1;
        _retriesLeft = 3;
        _stage = Stage.BetweenSteps;

        static bool Beats(double value, ref double record)
        {
            bool beats = value < 0.7 * record && value > 1e-30;
            record = beats ? value : record;
            return beats;
        }
    }

    [MethodImpl(Compile.Hot)]
    private void BeginStep()
    {
        double[] z = _z, weights = _weights, diagonals = program.Diagonals, lower = program.Lower, upper = program.Upper, shortfall = program.Shortfall;
        Array.Clear(weights);
        foreach (ref Bound bound in Bounds)
        {
            double inverse = 1 / (bound.Slack * bound.Price);
            (bound.InverseSlack, bound.InversePrice) = (inverse * bound.Price, inverse * bound.Slack);
            weights[bound.Entry] += bound.Price * bound.InverseSlack;
        }

        ReadOnlySpan<double> curvatures = program.System.Curvatures;
        double least = 1, weight = program.System.HessianWeight;
        for (int j = 0; j < shortfall.Length; j++)
        {
            diagonals[j] = lower[j] < upper[j] ? weights[j] + _floor + shortfall[j] + (Rho / (1 + Math.Abs(z[j]))) : double.PositiveInfinity;
            least = double.MinNative(least, diagonals[j] + (weight == 0 ? 0 : weight * curvatures[j]));
        }

        for (int i = _columns; i < diagonals.Length; i++)
        {
            double inverse = lower[i] < upper[i] ? 1 / weights[i] : 0;
            diagonals[i] = inverse + (Delta / (1 + Math.Abs(z[i])));
            weights[i] = inverse < double.PositiveInfinity ? inverse : 0;
        }

        _leastDiagonal = least;
        program.System.Begin(diagonals, _guard);
    }

    /// <summary>Aims at products of 0, and from how far that gets sets the corrector's aims.</summary>
    [MethodImpl(Compile.Hot)]
    private void Predict()
    {
        Span<Bound> bounds = Bounds;
        double[] aims = _step.Aims, slacks = _step.Slacks, prices = _step.Prices;
        aims.AsSpan(0, _count).Clear();
        Aim(_step, refine: false);
        double primal = Math.Min(1, _step.Primal), dual = Math.Min(1, _step.Dual), gap = 0;
        for (int k = 0; k < bounds.Length; k++)
        {
            gap += (bounds[k].Slack + (primal * slacks[k])) * (bounds[k].Price + (dual * prices[k]));
        }

        // After a very short step, the product of the full moves would only mislead.
        double trust = Math.Min(1, 10 * Math.Min(primal, dual)), target = _target = Math.Clamp(Math.Pow(gap / _gap, 3), 1e-8, 1) * _gap / _count;
        for (int k = 0; k < bounds.Length; k++)
        {
            aims[k] = target - (trust * slacks[k] * prices[k]);
        }

        _correctorsLeft = (int)Math.Clamp(Math.Log2(program.System.FactorWork / program.System.SolveWork), 1, 5);
    }

    /// <summary>
    /// False if the factor must be made again. Rows are lost in it beside a variable with too small a weight, and a kept column
    /// beside a row with too small a pivot. So the one that failed gets more regularisation, which wears off in easy steps.
    /// </summary>
    private bool TryCorrect()
    {
        Sizes excess = Aim(_step, refine: true);
        if (excess.Larger < Unsound || _retriesLeft-- == 0)
        {
            _floor *= excess.Rows < 1 ? 0.3 : 1;
            _guard = Math.Max(KktSystem.LeastGuard, _guard * (excess.Columns < 1 ? 0.3 : 1));
            return true;
        }

        _floor = excess.Columns > excess.Rows ? _floor : 100 * _leastDiagonal;
        _guard = excess.Rows > excess.Columns ? _guard : 100 * _guard;
        return false;
    }

    /// <summary>Tries to lengthen the step by pulling in the products that a longer one would leave far from the target.</summary>
    [MethodImpl(Compile.Hot)]
    private bool TryCentre()
    {
        double primal = Math.Min(1, _step.Primal), dual = Math.Min(1, _step.Dual);
        if (_correctorsLeft-- == 0 || Math.Min(primal, dual) > 0.9)
        {
            return false;
        }

        Span<Bound> bounds = Bounds;
        double[] aims = _step.Aims, slacks = _step.Slacks, prices = _step.Prices, newAims = _trial.Aims;
        double longPrimal = Math.Min(1, (1.5 * primal) + 0.1), longDual = Math.Min(1, (1.5 * dual) + 0.1), low = 0.1 * _target, high = 10 * _target;
        for (int k = 0; k < bounds.Length; k++)
        {
            double product = (bounds[k].Slack + (longPrimal * slacks[k])) * (bounds[k].Price + (longDual * prices[k]));
            newAims[k] = aims[k] + double.MaxNative(double.MinNative(double.MaxNative(product, low), high) - product, -high);
        }

        bool isSound = Aim(_trial, refine: !_refinement.WasIdle).Larger < Unsound;
        double gain = isSound ? Math.Min(1, _trial.Primal) * Math.Min(1, _trial.Dual) / (primal * dual) : 0;
        (_step, _trial) = gain > 1 ? (_trial, _step) : (_step, _trial);
        return gain > 1.1;
    }

    /// <summary>
    /// Finds the direction whose full step gives t p = aims, to first order, and how far it can be followed. Gives its residuals
    /// over those allowed, if it is refined.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private Sizes Aim(Direction direction, bool refine)
    {
        Span<Bound> bounds = Bounds;
        double[] right = _right, z = direction.Z, aims = direction.Aims, slacks = direction.Slacks, prices = direction.Prices, weights = _weights;
        int columns = _columns;
        _residual.CopyTo(right, 0);
        for (int k = 0; k < bounds.Length; k++)
        {
            ref Bound bound = ref bounds[k];
            double pull = bound.Sign * (((aims[k] - (bound.Price * bound.Residual)) * bound.InverseSlack) - bound.Price);
            right[bound.Entry] += bound.Entry < columns ? pull : pull * weights[bound.Entry];
        }

        right.CopyTo(z, 0);
        program.Solve(z);
        Sizes allowed = new((ResidualShare * _residuals.Columns) + (Rounding * _sizes.Columns), (ResidualShare * _residuals.Rows) + (Rounding * _sizes.Rows));
        Sizes excess = refine ? _refinement.Improve(right, z, allowed) : default;
        double primal = 1e-30, dual = 1e-30;
        for (int k = 0; k < bounds.Length; k++)
        {
            ref Bound bound = ref bounds[k];
            int i = bound.Entry;
            double slack = slacks[k] = (bound.Sign * (i < columns ? z[i] : right[i] + (z[i] * weights[i]))) + bound.Residual;
            double price = prices[k] = ((aims[k] - (bound.Price * slack)) * bound.InverseSlack) - bound.Price;
            primal = double.MaxNative(primal, -slack * bound.InverseSlack);
            dual = double.MaxNative(dual, -price * bound.InversePrice);
        }

        (direction.Primal, direction.Dual) = (1 / primal, 1 / dual);
        return excess;
    }

    [MethodImpl(Compile.Hot)]
    private void TakeStep()
    {
        double share = Math.Clamp(1 - Error, 0.995, 0.9999), primal = Math.Min(1, share * _step.Primal), dual = Math.Min(1, share * _step.Dual);

        // Elastic rows hold y, so there unequal lengths would spoil them.
        (primal, dual) = program.System.Elasticity > 0 ? (Math.Min(primal, dual), Math.Min(primal, dual)) : (primal, dual);
        Span<double> x = _z.AsSpan(0, _columns), y = _z.AsSpan(_columns);
        Elementwise.Combine(1, x, primal, _step.Z.AsSpan(0, _columns), x);
        Elementwise.Combine(1, y, dual, _step.Z.AsSpan(_columns), y);
        Span<Bound> bounds = Bounds;
        double[] slacks = _step.Slacks, prices = _step.Prices;
        for (int k = 0; k < bounds.Length; k++)
        {
            bounds[k].Slack += primal * slacks[k];
            bounds[k].Price += dual * prices[k];
        }

        (_step.Primal, _step.Dual) = (primal, dual);
    }

    private struct Bound
    {
        public int Entry;
        public double Sign, Value, Slack, Price, Residual, InverseSlack, InversePrice;
    }

    /// <summary>The moves of z, t and p for some aims, and the longest primal and dual steps that keep t and p positive.</summary>
    private sealed class Direction(int length)
    {
        public double[] Z { get; } = ScaledProgram.Vector(length);

        public double[] Aims { get; } = ScaledProgram.Vector(2 * length);

        public double[] Slacks { get; } = ScaledProgram.Vector(2 * length);

        public double[] Prices { get; } = ScaledProgram.Vector(2 * length);

        public double Primal { get; set; }

        public double Dual { get; set; }
    }
}
