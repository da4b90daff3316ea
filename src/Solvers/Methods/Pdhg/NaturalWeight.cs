namespace HpcSaddle.Solvers;

/// <summary>
/// A first guess at |y| / |x| for a <see cref="StackedForm{T}"/>, in the scaled norms, that follows the problem's own units.
/// </summary>
/// <remarks>
/// The scaled matrix has the norm 1, and at a solution its product with one side balances the slope of the other side's costs.
/// So each side is about as long as the other's slope, as far as its domain allows. For an LP these are the right-hand sides and
/// the costs. Other slopes depend on where they are taken, so the guess goes round a few times. It sees the blocks only through
/// their prox, and uses up the sides' points, anchors, moves and steps.
/// </remarks>
internal static class NaturalWeight<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Rounds = 3, MostTrials = 8;

    // Far beyond any length or step that a problem is likely to have.
    private const double Far = 1e12;

    public static double Of(StackedSide<T> x, StackedSide<T> y, LearntScales<T> scaling, WorkerTeam? team)
    {
        Probe ofX = new(x, scaling.Columns, 1 / scaling.Norm, team), ofY = new(y, scaling.Rows, 1 / scaling.Norm, team);
        double weight = 1, earlier = 1;
        for (int round = 0; round < Rounds; round++)
        {
            double xSlope = ofX.Slope(ofY.Length), ySlope = ofY.Slope(ofX.Length);
            ofX.Face(ySlope, weight);
            ofY.Face(xSlope, 1 / weight);
            earlier = weight;
            weight = ofY.Length / ofX.Length;
        }

        x.Vectors.Restart();
        y.Vectors.Restart();

        // Between two quadratics the guess swings to and fro about the best weight.
        weight = Math.Sqrt(weight) * Math.Sqrt(earlier);
        return double.IsNormal(weight) ? weight : 1;
    }

    /// <summary>A random point of one side's domain, at which its costs are looked at.</summary>
    private ref struct Probe
    {
        private readonly StackedSide<T> _side;
        private readonly ReadOnlySpan<double> _scales;
        private readonly double _unitStep;
        private readonly WorkerTeam? _team;
        private double _bounds = double.NaN;

        public Probe(StackedSide<T> side, ReadOnlySpan<double> scales, double unitStep, WorkerTeam? team)
        {
            _side = side;
            _scales = scales;
            _unitStep = unitStep;
            _team = team;
            Place(1);
        }

        public double Length { get; private set; }

        private readonly Span<T> Point => _side.Vectors.Point;

        private readonly Span<T> Gradient => _side.Vectors.Anchor;

        private readonly Span<T> Spare => _side.Vectors.Move;

        /// <summary>The slope over a step that moves the point by a fair share of its length; 0 if none moves it.</summary>
        public readonly double Slope(double guess)
        {
            double step = 0.2 * Length / guess, slope = 0;
            for (int trial = 0; trial < MostTrials && _side.HasCosts; trial++)
            {
                Elementwise.Combine<T>(T.One, After(step), -T.One, Point, Spare, _team);
                double share = Norm(Spare) / Length;
                if (share is > 0.05 and < 0.4)
                {
                    return share * Length / step;
                }

                bool isSeen = share > 100 * Precision.Epsilon<T>();
                slope = isSeen ? Math.Max(slope, share * Length / step) : slope;
                step *= !isSeen ? 1e3 : share < 0.4 ? Math.Min(1e3, 0.2 / share) : 0.02 / share;
            }

            return slope;
        }

        /// <summary>
        /// Takes the length that the other side's slope asks for. Without one its own bounds must tell, or else its cheapest
        /// point. A strongly convex side also keeps near that point in all directions that the matrix does not see.
        /// </summary>
        public void Face(double slope, double weight)
        {
            double length = slope > 0 ? slope : double.IsNaN(_bounds) ? _bounds = Bounds() : _bounds;
            if (_side.HasCosts && (length == 0 || _side.IsStronglyConvex))
            {
                double cheapest = Norm(After(Far / weight));
                bool isReached = Math.Abs(Norm(After(0.01 * Far / weight)) - cheapest) < 0.1 * cheapest;
                length = isReached ? Math.Max(length, cheapest) : length;
            }

            if (double.IsNormal(length) && Math.Abs(length - Length) > 0.1 * Length)
            {
                Place(length);
            }
        }

        /// <summary>Draws a point of this length, or of that which the domain allows, and takes the gradient there.</summary>
        private void Place(double length)
        {
            Draw(length, Point);
            Elementwise.Scale<T>(-T.One, Point, Spare, _team);
            _side.Project(Point);
            _side.Project(Spare);
            if (Norm(Spare) > 10 * Norm(Point))
            {
                // By chance the whole point fell on the edge of a cone.
                Spare.CopyTo(Point);
            }

            Length = Norm(Point) is var placed && double.IsNormal(placed) ? placed : length;
            if (_side.HasCosts)
            {
                // On the boundary a slope may be infinite. The opposite point leads away from it.
                Elementwise.Interpolate<T>(Point, Spare, 0.25.To<T>(), Point, _team);
                Gradient.Clear();
                _side.AddCosts(Point, T.One, Gradient);
                if (!_side.Spread.IsFinite<T>(Gradient, _team))
                {
                    Gradient.Clear();
                    _side.AddCosts(_side.Vectors.Proposal, T.One, Gradient);
                }
            }
        }

        /// <summary>The length of those entries of a far point that the domain holds back.</summary>
        [MethodImpl(Compile.Hot)]
        private readonly double Bounds()
        {
            Span<T> far = _side.Vectors.Steps, held = Spare;
            Draw(Far, far);
            far.CopyTo(held);
            _side.Project(held);
            for (int i = 0; i < far.Length; i++)
            {
                held[i] = T.Abs(held[i]) < 1e-3.To<T>() * T.Abs(far[i]) ? held[i] : T.Zero;
            }

            // A barrier holds a point just off its edge, which says nothing of a length.
            return Norm(held) is var length && double.IsNormal(length) && length > 1 / Far ? length : 0;
        }

        private readonly Span<T> After(double step)
        {
            _side.SetPlainSteps(_scales, _unitStep * step);
            _side.ProxStep(Point, T.One, Gradient, Spare);
            return Spare;
        }

        [MethodImpl(Compile.Hot)]
        private readonly void Draw(double length, Span<T> point)
        {
            _side.Spread.Draw(point);
            double factor = length * Math.Sqrt(3 * _unitStep / _side.Spread.WholeLength(point.Length));
            for (int i = 0; i < point.Length; i++)
            {
                point[i] = (factor * _scales[i] * point[i].ToDouble()).To<T>();
            }
        }

        [MethodImpl(Compile.Hot)]
        private readonly double Norm(ReadOnlySpan<T> vector)
        {
            double squares = 0;
            for ((int i, int end) = _side.Spread.CountedOf(vector.Length); i < end; i++)
            {
                double entry = vector[i].ToDouble() / _scales[i];
                squares += entry * entry;
            }

            return Math.Sqrt(_side.Spread.Sum(squares) / _unitStep);
        }
    }
}
