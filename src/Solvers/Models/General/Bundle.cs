namespace HpcSaddle.Solvers;

/// <summary>
/// Cuts (g_j, e_j), each saying that the maximizer's cost at v is at least its cost at y plus g_j'(v - y) - e_j. Any convex
/// mixture of cuts is a cut. The weights move towards the mixture whose prox step from y solves the cutting-plane model.
/// </summary>
internal sealed class Bundle<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Many cuts are needed where many pieces meet, but a large problem cannot afford them.
    private const int MaxCapacity = 128, MaxEntries = 1 << 16;

    private readonly PlayerOperator<T> _player;
    private readonly SolveContext _context;
    private readonly Buffer<T> _slopes, _mixture, _point, _move, _difference;
    private readonly double[] _weights, _excesses;
    private int _count;
    private double _step;

    public Bundle(PlayerOperator<T> player, SolveContext context)
    {
        (_player, _context) = (player, context);
        int length = player.Player.Dimension, capacity = Math.Clamp(Math.Min(length + 4, MaxEntries / Math.Max(length, 1)), 3, MaxCapacity);
        _slopes = new(Guard.Fits((long)capacity * length, "maximizer", "entries for its cuts"));
        (_mixture, _point, _move, _difference) = (new(length), new(length), new(length), new(length));
        (_weights, _excesses) = (new double[capacity], new double[capacity]);
    }

    public int Capacity => _weights.Length;

    /// <summary>prox(y - step times the mixture's slope).</summary>
    public ReadOnlySpan<T> Point => _point;

    public ReadOnlySpan<T> Mixture => _mixture;

    /// <summary>The mixture's e.</summary>
    public double Excess => Reduction.Dot<double>(_weights.AsSpan(.._count), _excesses.AsSpan(.._count));

    /// <summary>Starts from the cut at y itself.</summary>
    public void Begin(ReadOnlySpan<T> y, ReadOnlySpan<T> slope, double step)
    {
        _step = step;
        slope.CopyTo(Slope(0));
        slope.CopyTo(_mixture);
        (_weights[0], _excesses[0], _count) = (1, 0, 1);
        Project(y);
    }

    /// <summary>Takes in a cut made at <see cref="Point"/>. False if it shows the model to be accurate there already.</summary>
    public bool Add(ReadOnlySpan<T> y, ReadOnlySpan<T> slope, double excess)
    {
        double gain = Excess - Reduction.Dot<T>(_mixture, _move, _context.Team) - excess + Reduction.Dot<T>(slope, _move, _context.Team);
        if (!(gain * _step > 0.01 * Reduction.Dot<T>(_move, _move, _context.Team)))
        {
            return false;
        }

        int place = _count < Capacity ? _count++ : MakeRoom();
        slope.CopyTo(Slope(place));
        (_weights[place], _excesses[place]) = (0, excess);
        int shifts = 0;
        while (Shift(y) > 0.25 * gain && shifts < _count)
        {
            shifts++;
        }

        // Summed afresh, so that the slope and the excess belong to exactly the same weights.
        _mixture.Span.Clear();
        for (int j = 0; j < _count; j++)
        {
            Elementwise.Combine(T.One, _mixture, _weights[j].To<T>(), Slope(j), _mixture.Span, _context.Team);
        }

        Project(y);
        return true;
    }

    /// <summary>Moves weight from the cut that binds least at the point to the one that binds most. Gives how far they differed.</summary>
    [MethodImpl(Compile.Hot)]
    private double Shift(ReadOnlySpan<T> y)
    {
        (int from, double lowest, int to, double highest) = (0, double.PositiveInfinity, 0, double.NegativeInfinity);
        for (int j = 0; j < _count; j++)
        {
            double height = Reduction.Dot<T>(Slope(j), _move, _context.Team) - _excesses[j];
            (from, lowest) = _weights[j] > 0 && height < lowest ? (j, height) : (from, lowest);
            (to, highest) = height > highest ? (j, height) : (to, highest);
        }

        if (!(highest > lowest))
        {
            return 0;
        }

        // A prox is nonexpansive, so this share never passes the best one.
        Elementwise.Combine(T.One, Slope(to), -T.One, Slope(from), _difference.Span, _context.Team);
        double share = Math.Min(_weights[from], (highest - lowest) / _step / Reduction.Dot<T>(_difference, _difference, _context.Team));
        (_weights[from], _weights[to]) = (_weights[from] - share, _weights[to] + share);
        Elementwise.Combine(T.One, _mixture, share.To<T>(), _difference, _mixture.Span, _context.Team);
        Project(y);
        return highest - lowest;
    }

    /// <summary>Folds the lightest cut into the next lightest, which keeps the mixture, and gives its place.</summary>
    private int MakeRoom()
    {
        int lightest = Lightest(except: -1), next = Lightest(except: lightest);
        double share = _weights[lightest] > 0 ? _weights[lightest] / (_weights[lightest] + _weights[next]) : 0;
        Elementwise.Interpolate<T>(Slope(next), Slope(lightest), share.To<T>(), Slope(next), _context.Team);
        _excesses[next] += share * (_excesses[lightest] - _excesses[next]);
        _weights[next] += _weights[lightest];
        return lightest;
    }

    private int Lightest(int except)
    {
        int lightest = except == 0 ? 1 : 0;
        for (int j = 0; j < _count; j++)
        {
            lightest = j != except && _weights[j] < _weights[lightest] ? j : lightest;
        }

        return lightest;
    }

    private void Project(ReadOnlySpan<T> y)
    {
        _player.ProxStep(y, _mixture, _step, _point);
        Elementwise.Combine(T.One, _point, -T.One, y, _move.Span, _context.Team);
    }

    private Span<T> Slope(int cut) => _slopes.Slice(cut * _mixture.Length, _mixture.Length);
}
