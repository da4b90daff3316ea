namespace HpcSaddle.Solvers;

/// <summary>
/// Conjugate gradients on the nonzero weights of a squared-loss model, whose objective is a quadratic while their signs
/// hold. Correlated features slow coordinate descent by the condition number, and this only by its root. A weight that
/// reaches 0 stays there, and the line search carries on without it.
/// </summary>
internal sealed class SupportDescent(TrainingSet data, StoredMatrix<double> columns, Buffer<double> squares)
{
    private const int MaxDropsPerStep = 64;

    // The support, and by its places the diagonal and the vectors of the search.
    private readonly int[] _support = new int[data.Variables];
    private readonly Buffer<double> _diagonal = new(data.Variables), _image = new(data.Samples);
    private readonly ConjugateGradients<double> _search = new(data.Variables);
    private bool _hasDirection;

    /// <summary>The weights that still move.</summary>
    public int Count => _search.Length;

    public void Begin(ReadOnlySpan<double> weights)
    {
        _search.Length = 0;
        _hasDirection = false;
        for (int j = 0; j < weights.Length; j++)
        {
            if (weights[j] != 0)
            {
                _diagonal[Count] = squares[j] + data.Penalties(j).L2;
                _support[_search.Length++] = j;
            }
        }
    }

    /// <summary>Takes a step, keeping the residual current. Gives the largest entry of the gradient before it.</summary>
    [MethodImpl(Compile.Hot)]
    public double Step(Span<double> weights, Span<double> residual)
    {
        RowView<double> rows = new(columns);
        Span<double> direction = _search.Direction, downhill = _search.Residual, diagonal = _diagonal[..Count], image = _image;
        double overlap = 0, slope = 0, curvature = 0;
        for (int place = 0; place < downhill.Length; place++)
        {
            int j = _support[place];
            (double l1, double l2) = data.Penalties(j);
            double entry = -(rows.Dot(j, residual) + (l2 * weights[j]) + Math.CopySign(l1, weights[j]));
            overlap += downhill[place] * entry / diagonal[place];
            slope += entry * direction[place];
            downhill[place] = entry;
        }

        slope = _hasDirection ? _search.Turn(diagonal, null, overlap, slope) : _search.Begin(diagonal);
        _hasDirection = true;
        if (!(slope > 0 && double.IsFinite(slope)))
        {
            return 0;
        }

        image.Clear();
        for (int place = 0; place < direction.Length; place++)
        {
            curvature += data.Penalties(_support[place]).L2 * direction[place] * direction[place];
            rows.AddTo(_support[place], direction[place], image);
        }

        double violation = Reduction.MaxNorm<double>(downhill);
        double step = SearchLine(weights, residual, -slope, curvature + Reduction.Dot<double>(image, image));
        Elementwise.Combine(1, residual, step, image, residual);
        for (int place = 0; place < Count; place++)
        {
            weights[_support[place]] += step * direction[place];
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
            double speed = _search.Direction[place], along = rows.Dot(j, _image);
            slope += ((reach - step) * curvature) - (speed * (rows.Dot(j, residual) + (reach * along) + Math.CopySign(l1, weights[j])));
            curvature += speed * ((speed * (squares[j] - l2)) - (2 * along));
            rows.AddTo(j, -weights[j], residual);
            rows.AddTo(j, -speed, _image);
            weights[j] = 0;
            step = reach;
            _support[place] = _support[Count - 1];
            _diagonal[place] = _diagonal[Count - 1];
            _search.Remove(place);
        }

        return step;
    }

    [MethodImpl(Compile.Hot)]
    private (int Place, double Step) FirstZero(ReadOnlySpan<double> weights, double limit)
    {
        ReadOnlySpan<double> direction = _search.Direction;
        int first = -1;
        for (int place = 0; place < direction.Length; place++)
        {
            int j = _support[place];
            if ((weights[j] + (limit * direction[place])) * weights[j] < 0 && data.Penalties(j).L1 > 0)
            {
                (first, limit) = (place, -weights[j] / direction[place]);
            }
        }

        return (first, limit);
    }
}
