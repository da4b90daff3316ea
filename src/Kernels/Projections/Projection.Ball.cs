namespace HpcSaddle.Kernels;

public static partial class Projection
{
    /// <summary>
    /// destination = point min(1, radius / |point|), in two passes. NaN or infinity anywhere makes every entry NaN.
    /// </summary>
    public static void L2Ball<T>(ReadOnlySpan<T> point, T radius, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(point, destination);
        Guard.NonNegative(radius);
        double norm = Reduction.Norm(point, team);
        if (norm <= radius.ToDouble())
        {
            point.CopyTo(destination);
        }
        else
        {
            Resize(point, norm, radius.ToDouble(), destination, team);
        }
    }

    /// <summary>
    /// Projects (t, x) onto { |x| &lt;= t }, where t is the first entry, in two passes. NaN or infinity anywhere makes every
    /// entry NaN.
    /// </summary>
    public static void SecondOrderCone<T>(ReadOnlySpan<T> point, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(point, destination);
        if (point.IsEmpty)
        {
            return;
        }

        double height = point[0].ToDouble(), norm = Reduction.Norm(point[1..], team);
        if (!double.IsFinite(height) || !double.IsFinite(norm))
        {
            destination.Fill(T.NaN);
        }
        else if (norm <= height)
        {
            point.CopyTo(destination);
        }
        else if (norm <= -height)
        {
            destination.Clear();
        }
        else
        {
            double middle = (0.5 * height) + (0.5 * norm);
            Resize(point[1..], norm, middle, destination[1..], team);
            destination[0] = middle.To<T>();
        }
    }

    /// <summary>Scales a nonzero point from its Euclidean norm to the wanted one.</summary>
    internal static void Resize<T>(ReadOnlySpan<T> point, double norm, double wanted, Span<T> destination, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T factor = (wanted / norm).To<T>();
        if (T.IsNormal(factor))
        {
            Elementwise.Scale(factor, point, destination, team);
            return;
        }

        // The norm or the ratio is out of range, so go by way of a vector whose largest entry is 1.
        Formula.Map(new Dividing<T>(Reduction.MaxNorm(point, team).To<T>()), point, destination, team);
        Elementwise.Scale((wanted / Reduction.Norm<T>(destination, team)).To<T>(), destination, destination, team);
    }

    private readonly struct Dividing<T>(T divisor) : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => x / V.Broadcast(divisor);
    }
}
