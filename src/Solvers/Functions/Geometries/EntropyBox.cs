namespace HpcSaddle.Solvers;

/// <summary>A box measured by one of the entropies that act on each coordinate alone.</summary>
internal sealed class EntropyBox<T>(BoxSet<T> box, Geometry geometry) : GeometricFunction<T>(box)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    internal override double GeometryModulus
    {
        get
        {
            double reach = 0;
            for (int i = 0; i < Dimension; i++)
            {
                reach = Math.Max(reach, (geometry == Geometry.FermiDirac ? box.Upper[i] - box.Lower[i] : box.Upper[i]).ToDouble());
            }

            return reach == 0 ? 1 : (geometry == Geometry.FermiDirac ? 4 : geometry == Geometry.Burg ? 1 / reach : 1) / reach;
        }
    }

    internal override double Divergence(ReadOnlySpan<T> point, ReadOnlySpan<T> center, WorkerTeam? team) => geometry switch
    {
        Geometry.Entropy => Bregman.EntropyDivergence(point, center, team),
        Geometry.Burg => Bregman.BurgDivergence(point, center, team),
        _ => Bregman.FermiDiracDivergence(point, center, box.Lower, box.Upper, team),
    };

    internal override void MoveInside(Span<T> point)
    {
        T half = 0.5.To<T>();
        for (int i = 0; i < point.Length; i++)
        {
            T middle = (half * box.Lower[i]) + (half * box.Upper[i]);
            bool stuck = geometry == Geometry.FermiDirac ? point[i] <= box.Lower[i] || point[i] >= box.Upper[i] : point[i] <= T.Zero;
            point[i] = !stuck ? point[i] : T.IsFinite(middle) ? middle : box.Lower[i] + T.One;
        }
    }

    protected override void Step(ReadOnlySpan<T> center, ReadOnlySpan<T> gradient, T step, Span<T> destination, WorkerTeam? team)
    {
        switch (geometry)
        {
            case Geometry.Entropy:
                Bregman.EntropyOrthant(center, gradient, step, destination, team);
                break;
            case Geometry.Burg:
                Bregman.Burg(center, gradient, step, destination, team);
                break;
            default:
                Bregman.FermiDirac(center, gradient, step, box.Lower, box.Upper, destination, team);
                return;
        }

        // In one dimension the minimiser over an interval is the free one, clamped.
        box.Apply(destination, step, destination, default, team);
    }
}
