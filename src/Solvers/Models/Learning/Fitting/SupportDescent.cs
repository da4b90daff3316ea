namespace HpcSaddle.Solvers;

/// <summary>
/// Conjugate gradients on the nonzero weights of a squared-loss model, whose objective is a quadratic while their signs
/// hold. Correlated features slow coordinate descent by the condition number, and this only by its root. A weight that
/// reaches 0 stays there, and the line search carries on without it.
/// </summary>
internal sealed class SupportDescent(TrainingSet data, StoredMatrix<double> columns, Buffer<double> squares)
{
    private const int MaxDropsPerStep = 64;

    private readonly int[] _support = new int[data.Variables];
    private readonly Buffer<double> _direction = new(data.Variables), _gradient = new(data.Variables), _image = new(data.Samples);
    private int _count;
    private double _energy;

    /// <summary>The weights that still move.</summary>
    public int Count => _count;

    public void Begin(ReadOnlySpan<double> weights)
    {
        (_count, _energy) = (0, double.PositiveInfinity);
        _direction.Span.Clear();
        _gradient.Span.Clear();
        for (int j = 0; j < weights.Length; j++)
        {
            if (weights[j] != 0)
            {
                _support[_count++] = j;
            }
        }
    }

    /// <summary>Takes a step, keeping the residual current. Gives the largest entry of the gradient before it.</summary>
    [MethodImpl(Compile.Hot)]
    public double Step(Span<double> weights, Span<double> residual)
    {
        RowView<double> rows = new(columns);
        ReadOnlySpan<int> support = _support.AsSpan(0, _count);
        Span<double> direction = _direction, gradient = _gradient, image = _image;
        double energy = 0, overlap = 0, slope = 0, violation = 0;
        foreach (int j in support)
        {
            (double l1, double l2) = data.Penalties(j);
            double entry = rows.Dot(j, residual) + (l2 * weights[j]) + Math.CopySign(l1, weights[j]), scaled = entry / (squares[j] + l2);
            (energy, overlap, slope) = (energy + (entry * scaled), overlap + (gradient[j] * scaled), slope + (entry * direction[j]));
            (gradient[j], violation) = (entry, Math.Max(violation, Math.Abs(entry)));
        }

        // Polak and Ribiere's weight, which forgets the old direction when dropped weights have spoilt it.
        double memory = Math.Max(0, (energy - overlap) / _energy), curvature = 0;
        memory = memory * slope < 0.5 * energy ? memory : 0;
        _energy = energy;
        image.Clear();
        foreach (int j in support)
        {
            double l2 = data.Penalties(j).L2;
            direction[j] = (memory * direction[j]) - (gradient[j] / (squares[j] + l2));
            curvature += l2 * direction[j] * direction[j];
            rows.AddTo(j, direction[j], image);
        }

        if (!(energy > 0 && double.IsFinite(energy)))
        {
            return 0;
        }

        double step = SearchLine(weights, residual, (memory * slope) - energy, curvature + Reduction.Dot<double>(image, image));
        Elementwise.Combine(1, residual, step, image, residual);
        foreach (int j in _support.AsSpan(0, _count))
        {
            weights[j] += step * direction[j];
        }

        return violation;
    }

    /// <summary>The first minimum along the path, which bends at each weight that it brings to 0.</summary>
    [MethodImpl(Compile.Hot)]
    private double SearchLine(Span<double> weights, Span<double> residual, double slope, double curvature)
    {
        RowView<double> rows = new(columns);
        double step = 0, leastCurvature = 1e-10 * curvature;
        for (int drops = 0; drops < MaxDropsPerStep && slope < 0 && curvature > leastCurvature; drops++)
        {
            (int place, double reach) = FirstZero(weights, step - (slope / curvature));
            if (place < 0)
            {
                return reach;
            }

            int j = _support[place];
            (double l1, double l2) = data.Penalties(j);
            double speed = _direction[j], along = rows.Dot(j, _image);
            slope += ((reach - step) * curvature) - (speed * (rows.Dot(j, residual) + (reach * along) + Math.CopySign(l1, weights[j])));
            curvature += speed * ((speed * (squares[j] - l2)) - (2 * along));
            rows.AddTo(j, -weights[j], residual);
            rows.AddTo(j, -speed, _image);
            (weights[j], step, _support[place]) = (0, reach, _support[--_count]);
        }

        return step;
    }

    [MethodImpl(Compile.Hot)]
    private (int Place, double Step) FirstZero(ReadOnlySpan<double> weights, double limit)
    {
        ReadOnlySpan<double> direction = _direction;
        int first = -1;
        for (int place = 0; place < _count; place++)
        {
            int j = _support[place];
            if ((weights[j] + (limit * direction[j])) * weights[j] < 0 && data.Penalties(j).L1 > 0)
            {
                (first, limit) = (place, -weights[j] / direction[j]);
            }
        }

        return (first, limit);
    }
}
