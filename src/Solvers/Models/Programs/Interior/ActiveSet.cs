namespace HpcSaddle.Solvers;

/// <summary>
/// Solves a program exactly, given the bound that each entry ends on. Those bounds become equalities and the others are dropped,
/// which leaves one linear system. Proximal steps solve it, so on a degenerate face they end near the point that they began at.
/// An entry that then crosses a bound, or whose price has the wrong sign, changes sides for the next round.
/// </summary>
internal sealed class ActiveSet(ScaledProgram program, SolveContext context)
{
    private const int MaxSteps = 20;
    private const double Delta = 1e-14, Leeway = 1e-10, Dust = 1e-15;

    // Of a polish, in roundings of a row's terms.
    private const double Noise = 0.02;

    private readonly int _columns = program.Columns;
    private readonly double[] _z = ScaledProgram.Vector(program.Length), _image = ScaledProgram.Vector(program.Length);
    private readonly double[] _lack = ScaledProgram.Vector(program.Length);
    private readonly sbyte[] _sides = new sbyte[program.Length], _factoredSides = new sbyte[program.Length];
    private int _steps;
    private double _error, _factoredWeight = double.NaN;

    /// <summary>The scaled (x, y).</summary>
    public Span<double> Point => _z;

    /// <summary>1 for an entry on its lower bound, -1 on its upper, and otherwise 0.</summary>
    public Span<sbyte> Sides => _sides;

    /// <summary>The entries that the last round found on the wrong side.</summary>
    public int Misplaced { get; private set; }

    /// <summary>Whether the last round's equations could be met.</summary>
    public bool IsConsistent => _error < 1e-11;

    /// <summary>Says that the system no longer holds the last round's factor.</summary>
    public void Forget() => _factoredWeight = double.NaN;

    /// <summary>Takes the sides from the point, as an earlier solution left them.</summary>
    [MethodImpl(Compile.Hot)]
    public void ReadSides()
    {
        double[] z = _z, lower = program.Lower, upper = program.Upper;
        for (int i = 0; i < z.Length; i++)
        {
            int side = i < _columns ? (z[i] <= lower[i] ? 1 : z[i] >= upper[i] ? -1 : 0) : (z[i] < 0 ? 1 : z[i] > 0 ? -1 : 0);
            _sides[i] = (sbyte)(double.IsFinite(side > 0 ? lower[i] : upper[i]) ? side : 0);
        }
    }

    /// <summary>Begins a round from <see cref="Point"/> and <see cref="Sides"/>.</summary>
    [MethodImpl(Compile.Hot)]
    public void Begin()
    {
        // The weight must be small beside any curvature. Without any it need not be, and then it magnifies no rounding.
        double[] z = _z, lower = program.Lower, upper = program.Upper, diagonals = program.Diagonals;
        double rho = program.IsLinear ? 1 : 1e-9;
        for (int i = 0; i < z.Length; i++)
        {
            int side = _sides[i] = lower[i] < upper[i] ? _sides[i] : (sbyte)1;
            if (i < _columns)
            {
                z[i] = side == 0 ? z[i] : side > 0 ? lower[i] : upper[i];
                diagonals[i] = side == 0 ? program.Shortfall[i] + (rho / (1 + Math.Abs(z[i]))) : double.PositiveInfinity;
            }
            else
            {
                z[i] = side == 0 ? 0 : z[i];
                diagonals[i] = side == 0 ? double.PositiveInfinity : Delta / (1 + Math.Abs(z[i]));
            }
        }

        if (_factoredWeight != program.System.HessianWeight || !Sides.SequenceEqual(_factoredSides))
        {
            Sides.CopyTo(_factoredSides);
            _factoredWeight = program.System.HessianWeight;
            program.System.Begin(diagonals, KktSystem.LeastGuard);
        }

        (_steps, _error) = (0, double.PositiveInfinity);
    }

    /// <summary>Goes on with the round, until the equations hold to rounding or stop getting better. False on a pause.</summary>
    public bool TryFinish()
    {
        if (!program.TryFactor())
        {
            return false;
        }

        for (double last = _error; Measure() > Dust && (_steps < 2 || _error < 0.5 * last) && _steps++ < MaxSteps; last = _error)
        {
            Move();
            if (context.MustPause())
            {
                return false;
            }
        }

        Review();
        return true;
    }

    /// <summary>
    /// One more step, on careful sums. It serves entries far smaller than the largest. Where terms are huge, only some roundings of
    /// the solution meet the rows well enough, so a noise far below the terms' last digit makes each seed try another.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void Polish(int seed)
    {
        Measure();
        Span<double> noise = _image;
        new RandomStream(seed).Fill(noise);
        for (int i = _columns; i < _lack.Length; i++)
        {
            if (_sides[i] != 0)
            {
                double bound = (_sides[i] > 0 ? program.Lower[i] : program.Upper[i]) + (program.System.Elasticity * _z[i]);
                (double excess, double terms) = CarefulSum.Of(program.System.Matrix, i - _columns, _z, -bound);
                _lack[i] = (Noise * Precision.Epsilon<double>() * terms * noise[i]) - excess;
            }
        }

        Move();
    }

    /// <summary>
    /// Moves towards the origin among the solutions, short of any new bound. Where they reach to infinity the path ends far out,
    /// and there rounding alone can break a row.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void Shrink()
    {
        Span<double> x = _z.AsSpan(0, _columns), move = _lack, xMove = move[.._columns];

        // The way to the origin is projected on the face, and then its large entries again, or small ones would soon meet a bound.
        Elementwise.Scale<double>(-1, x, xMove);
        for (int pass = 0; pass < 3; pass++)
        {
            double least = pass == 0 ? 0 : 1e-3 * Reduction.MaxNorm<double>(xMove);
            for (int i = 0; i < move.Length; i++)
            {
                move[i] = i < _columns && _sides[i] == 0 && Math.Abs(move[i]) > least ? program.Diagonals[i] * move[i] : 0;
            }

            program.Solve(move);
        }

        var rows = new RowView<double>(program.System.Matrix);
        double length = 1;
        for (int i = 0; i < move.Length; i++)
        {
            (double value, double change) = i < _columns ? (x[i], move[i]) : (rows.Dot(i - _columns, x), rows.Dot(i - _columns, xMove));
            double room = change > 0 ? program.Upper[i] - value : value - program.Lower[i];
            length = _sides[i] == 0 && Math.Abs(change) > Leeway ? Math.Clamp(room / Math.Abs(change), 0, length) : length;
        }

        Elementwise.Combine<double>(1, x, 0.9 * length, xMove, x);
    }

    /// <summary>Finds what the equations lack, and gives its size against that of the point.</summary>
    [MethodImpl(Compile.Hot)]
    private double Measure()
    {
        double[] lack = _lack, image = _image, costs = program.Costs, lower = program.Lower, upper = program.Upper;
        sbyte[] sides = _sides;
        program.Multiply(_z, image);
        for (int j = 0; j < costs.Length; j++)
        {
            lack[j] = sides[j] == 0 ? -costs[j] - image[j] : 0;
        }

        for (int i = _columns; i < lack.Length; i++)
        {
            lack[i] = sides[i] == 0 ? 0 : (sides[i] > 0 ? lower[i] : upper[i]) - image[i];
        }

        Sizes point = program.Largest(_z);
        return _error = (program.Largest(lack) / new Sizes(1 + point.Rows, 1 + point.Columns)).Larger;
    }

    private void Move()
    {
        program.Solve(_lack);
        Elementwise.Combine<double>(1, _z, 1, _lack, _z);
    }

    [MethodImpl(Compile.Hot)]
    private void Review()
    {
        double[] z = _z, lower = program.Lower, upper = program.Upper;
        Misplaced = 0;
        for (int i = 0; i < z.Length; i++)
        {
            (double value, double price) = i < _columns ? (z[i], program.Costs[i] + _image[i]) : (_image[i], -z[i]);
            double leeway = Leeway * (1 + Math.Abs(value));
            int side = _sides[i] == 0 ? (value < lower[i] - leeway ? 1 : value > upper[i] + leeway ? -1 : 0)
                : lower[i] < upper[i] && _sides[i] * price < -Leeway ? 0 : _sides[i];
            Misplaced += side == _sides[i] ? 0 : 1;
            _sides[i] = (sbyte)side;
            z[i] = Math.Abs(z[i]) < Dust ? 0 : z[i];
        }
    }
}
