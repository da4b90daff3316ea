namespace HpcSaddle.Solvers;

// The starting point, after Mehrotra: the nearest x and y that meet the equations, with slacks and prices shifted well inside.
internal sealed partial class CentralPath
{
    private readonly double[] _hint = ScaledProgram.Vector(program.Length);
    private double _boldness;
    private bool _hasHint;

    /// <summary>Begins again, with the program's present bounds.</summary>
    /// <param name="hint">A scaled point near the solution, or empty.</param>
    /// <param name="boldness">A factor on the shifts. A start that is far too small can jam against the bounds.</param>
    [MethodImpl(Compile.Hot)]
    public void Start(ReadOnlySpan<double> hint, double boldness = 1)
    {
        double[] lower = program.Lower, upper = program.Upper;
        _count = 0;
        for (int i = 0; i < lower.Length; i++)
        {
            if (lower[i] < upper[i] && double.IsFinite(lower[i]))
            {
                _bounds[_count++] = new() { Entry = i, Sign = 1, Value = lower[i] };
            }

            if (lower[i] < upper[i] && double.IsFinite(upper[i]))
            {
                _bounds[_count++] = new() { Entry = i, Sign = -1, Value = upper[i] };
            }
        }

        hint.CopyTo(_hint);
        (_hasHint, _boldness) = (!hint.IsEmpty, boldness);
        (_floor, _guard) = (0, KktSystem.LeastGuard);
        _records = (double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity);
        IdleSteps = 0;
        _stage = Stage.Unstarted;
    }

    [MethodImpl(Compile.Hot)]
    private void BeginStart()
    {
        double[] lower = program.Lower, upper = program.Upper, diagonals = program.Diagonals;
        for (int i = 0; i < diagonals.Length; i++)
        {
            bool isFixed = lower[i] >= upper[i], isFree = double.IsInfinity(lower[i]) && double.IsInfinity(upper[i]);
            diagonals[i] = i < _columns
                ? (isFixed ? double.PositiveInfinity : program.Shortfall[i] + (isFree ? 1e-4 : 1))
                : (isFixed ? 1e-8 : isFree ? double.PositiveInfinity : 1);
        }

        program.System.Begin(diagonals, _guard);
    }

    [MethodImpl(Compile.Hot)]
    private void FindStart()
    {
        double[] z = _z, image = _image, lower = program.Lower, upper = program.Upper, primal = _step.Z, dual = _trial.Z;
        for (int i = 0; i < z.Length; i++)
        {
            z[i] = i < _columns ? double.MaxNative(lower[i], double.MinNative(upper[i], 0)) : 0;
        }

        program.Multiply(z, image);
        for (int i = 0; i < z.Length; i++)
        {
            primal[i] = i < _columns ? 0 : double.MaxNative(lower[i], double.MinNative(upper[i], image[i])) - image[i];
        }

        program.Solve(primal);
        Elementwise.Combine<double>(1, z.AsSpan(0, _columns), 1, primal.AsSpan(0, _columns), z.AsSpan(0, _columns));
        program.Multiply(z, image);
        for (int i = 0; i < z.Length; i++)
        {
            dual[i] = i < _columns ? -program.Costs[i] - image[i] : 0;
        }

        program.Solve(dual);
        foreach (ref Bound bound in Bounds)
        {
            int i = bound.Entry;
            bound.Slack = bound.Sign * ((i < _columns ? z[i] : image[i]) - bound.Value);
            bound.Price = double.MaxNative(-bound.Sign * dual[i], double.IsFinite(upper[i] - lower[i]) ? 0 : double.NegativeInfinity);
        }

        Shift();
        dual.AsSpan(_columns).CopyTo(z.AsSpan(_columns));
        if (_hasHint)
        {
            FollowHint();
        }

        // No step has been taken, and a step of no length says so.
        _step.Slacks.AsSpan(0, _count).Clear();
        _step.Prices.AsSpan(0, _count).Clear();
        _step.Primal = _step.Dual = 0;
    }

    /// <summary>Makes slacks and prices positive, and their products alike. A distant bound has no say, and gets a small price.</summary>
    [MethodImpl(Compile.Hot)]
    private void Shift()
    {
        double slackShift = 0, priceShift = 0, products = 0, slacks = 0, prices = 0;
        foreach (ref Bound bound in Bounds)
        {
            (slackShift, priceShift) = (double.MaxNative(slackShift, -1.5 * bound.Slack), double.MaxNative(priceShift, -1.5 * bound.Price));
        }

        double far = 1e3 * (1 + slackShift + Reduction.MaxNorm<double>(_z));
        foreach (ref Bound bound in Bounds)
        {
            if (bound.Slack < far)
            {
                products += (bound.Slack + slackShift) * (bound.Price + priceShift);
                (slacks, prices) = (slacks + bound.Slack + slackShift, prices + bound.Price + priceShift);
            }
        }

        slackShift = _boldness * Math.Max(1, slackShift + (products > 0 ? 0.5 * products / prices : 0));
        priceShift = _boldness * Math.Max(1, priceShift + (products > 0 ? 0.5 * products / slacks : 0));
        foreach (ref Bound bound in Bounds)
        {
            bound.Slack += slackShift;
            bound.Price = (bound.Price + priceShift) * double.MinNative(1, _boldness * far / bound.Slack);
        }
    }

    /// <summary>Moves nearly all the way to the hint, which keeps every product positive (Skajaa, Andersen and Ye).</summary>
    [MethodImpl(Compile.Hot)]
    private void FollowHint()
    {
        const double Share = 0.99;
        program.Multiply(_hint, _image);
        Elementwise.Interpolate<double>(_z, _hint, Share, _z);
        foreach (ref Bound bound in Bounds)
        {
            int i = bound.Entry;
            (double value, double price) = i < _columns ? (_hint[i], program.Costs[i] + _image[i]) : (_image[i], -_hint[i]);
            bound.Slack += Share * (Math.Max(0, bound.Sign * (value - bound.Value)) - bound.Slack);
            bound.Price += Share * (Math.Max(0, bound.Sign * price) - bound.Price);
        }
    }
}
