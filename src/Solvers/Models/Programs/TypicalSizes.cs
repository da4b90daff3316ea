namespace HpcSaddle.Solvers;

/// <summary>
/// How large a variable and a cost typically are in the equilibrated program. They are lower quartiles of the data, so
/// neither some huge numbers nor a few tiny ones move them.
/// </summary>
internal readonly record struct TypicalSizes(double Point, double Slope)
{
    [MethodImpl(Compile.Hot)]
    public static TypicalSizes Of<T>(ProgramData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ReadOnlySpan<double> scales = data.EvenScales;
        var sizes = new Quantile(stackalloc int[Quantile.Bins]);
        ReadOnlySpan<T> costs = data.Costs, lower = data.RowLower, upper = data.RowUpper;
        for (int i = 0; i < lower.Length; i++)
        {
            sizes.Add(lower[i].ToDouble() * scales[costs.Length + i]);
            sizes.Add(upper[i].ToDouble() * scales[costs.Length + i]);
        }

        // Any one kind may be all stand-ins for none, as when every variable is bounded by 1e9. So the smallest kind counts.
        double point = sizes.Take();
        lower = data.Lower;
        upper = data.Upper;
        for (int j = 0; j < costs.Length; j++)
        {
            sizes.Add(lower[j].ToDouble() / scales[j]);
            sizes.Add(upper[j].ToDouble() / scales[j]);
        }

        point = Math.Min(point, sizes.Take());
        ReadOnlySpan<double> curvatures = data.Curvatures;
        for (int j = 0; j < curvatures.Length && point == double.PositiveInfinity; j++)
        {
            sizes.Add(costs[j].ToDouble() / (curvatures[j] * scales[j]));
        }

        point = Finite(Math.Min(point, sizes.Take()));
        for (int j = 0; j < costs.Length; j++)
        {
            sizes.Add((Math.Abs(costs[j].ToDouble()) + (curvatures.IsEmpty ? 0 : curvatures[j] * scales[j] * point)) * scales[j]);
        }

        return new(point, Finite(sizes.Take()));

        static double Finite(double size) => double.IsFinite(size) ? size : 1;
    }

    /// <summary>Counts sizes by their power of two. Zeros and infinities have none.</summary>
    private ref struct Quantile(Span<int> counts)
    {
        public const int Bins = 2048;

        private readonly Span<int> _counts = counts;
        private int _total, _least = Bins, _most;

        [MethodImpl(Compile.Inline)]
        public void Add(double value)
        {
            int exponent = (int)(BitConverter.DoubleToUInt64Bits(value) >> 52) & (Bins - 1);
            if (exponent is > 0 and < Bins - 1)
            {
                _counts[exponent]++;
                _total++;
                (_least, _most) = (Math.Min(_least, exponent), Math.Max(_most, exponent));
            }
        }

        /// <summary>The power of two that a quarter of the sizes reaches, or infinity without any. It forgets them.</summary>
        public double Take()
        {
            double size = double.PositiveInfinity;
            for (int exponent = _least, below = 0; exponent <= _most; exponent++)
            {
                below += _counts[exponent];
                size = 4L * below >= _total ? Math.Min(size, Math.ScaleB(1, exponent - 1023)) : size;
                _counts[exponent] = 0;
            }

            (_total, _least, _most) = (0, Bins, 0);
            return size;
        }
    }
}
