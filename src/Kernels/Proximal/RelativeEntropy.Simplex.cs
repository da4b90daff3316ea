namespace HpcSaddle.Kernels;

// The function on the simplex x >= 0, sum x = radius. NaN or infinity anywhere in a point makes every entry NaN.
internal ref partial struct RelativeEntropy<T>
{
    /// <summary>
    /// With w = step Weight, the prox is x = w omega(point / w + l + shift), for the shift at which it sums to the radius. Newton's
    /// method on the logarithm of that sum takes about five passes. The scratch needs as many entries as the point.
    /// </summary>
    public readonly void SimplexProx(ReadOnlySpan<T> point, double step, T radius, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        Guard.Elementwise(point, destination);
        Guard.Scratch(scratch, point, destination);
        (double least, double most) = Reduction.Range(point, team);
        if (!double.IsFinite(least) || !double.IsFinite(most) || radius == T.Zero)
        {
            destination.Fill(double.IsFinite(least) && double.IsFinite(most) ? T.Zero : T.NaN);
            return;
        }

        // Outside these limits the prox is a softmax, or the projection, to all digits.
        double epsilon = Precision.Epsilon<T>(), width = Math.Max(step * Weight.ToDouble(), radius.ToDouble() * epsilon * epsilon);
        double mass = Math.Max(radius.ToDouble() / width, epsilon), share = mass / point.Length;
        var pass = new Masses { Logits = LogitsOf(point, most, width), Point = point, Result = scratch };
        double top = Formula.Max(pass.Logits, point, team), shift = mass + Math.Log(mass) - top, sum, move;
        var bracket = new Bracket(share + Math.Log(share) - top, shift);
        do
        {
            pass.Logits.Shift = shift.To<T>();
            shift = pass.Logits.Shift.ToDouble();
            (sum, double slope) = Loop.SumRolled<T, Masses>(pass, point.Length, team);
            move = slope > 0 ? (mass - sum) / slope : double.PositiveInfinity;
            if (Math.Abs(move) <= Math.Max(Precision.RootEpsilon<T>(), 2 * epsilon * Math.Abs(shift)))
            {
                break;
            }

            shift = bracket.Next(shift, sum - mass, shift + (Math.Log(mass / sum) * sum / slope));
        }
        while (bracket.IsOpen);

        // The last step is taken on the entries, which have digits that the shift lacks.
        Span<T> masses = scratch[..point.Length];
        Formula.Map(new Corrected(move.To<T>()), masses, masses, team);
        Elementwise.Scale((1 / Reduction.Sum<T>(masses, team)).To<T>(), masses, masses, team);
        Elementwise.Scale(radius, masses, destination, team);
    }

    /// <summary>The conjugate's value, Weight radius (log sum exp(point / Weight + l) + 1 - log radius), in three passes.</summary>
    public readonly double SimplexConjugateValue(ReadOnlySpan<T> point, T radius)
    {
        double most = Reduction.Range(point).Max, weight = Weight.ToDouble(), size = radius.ToDouble();
        Logits logits = LogitsOf(point, most, weight);
        logits.Shift = -Formula.Max(logits, point).To<T>();
        double log = Math.Log(Formula.Sum(new Exponentials { Logits = logits }, point)) - logits.Shift.ToDouble();
        return size * (most + (weight * (log + 1 - (size > 0 ? Math.Log(size) : 0))));
    }

    private readonly Logits LogitsOf(ReadOnlySpan<T> point, double most, double width) => new()
    {
        LogReference = Checked(point).LogReference,
        Most = most.To<T>(),
        Rate = Math.Clamp(1 / width, 1 / Precision.Largest<T>(), Precision.Largest<T>()).To<T>(),
    };

    /// <summary>Measuring from the largest entry keeps the digits of a point with a huge common shift.</summary>
    private ref struct Logits : IFormula<T>
    {
        public Coefficients<T> LogReference;
        public T Most, Rate, Shift;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> =>
            V.MultiplyAdd(x - V.Broadcast(Most), V.Broadcast(Rate), V.Broadcast(Shift)) + LogReference.At<V>(i);
    }

    private ref struct Exponentials : IFormula<T>
    {
        public Logits Logits;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => LaneMath<T>.Decay(Logits.Of(x, i));
    }

    /// <summary>Stores each omega, and sums them and their derivatives.</summary>
    private ref struct Masses : IFold<T>
    {
        public Logits Logits;
        public ReadOnlySpan<T> Point;
        public Span<T> Result;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i, ref V first, ref V second)
            where V : struct, ILanes<V, T>
        {
            V w = Omega<T>.Of(Logits.Of(V.Load(Point, i), i), out _);
            V.Store(w, Result, i);
            first += w;
            second += w / (V.Broadcast(T.One) + w);
        }
    }

    private readonly struct Corrected(T move) : IFormula<T>
    {
        [MethodImpl(Compile.Inline)]
        public V Of<V>(V w, nuint i)
            where V : struct, ILanes<V, T> => V.Max(default, V.MultiplyAdd(V.Broadcast(move), w / (V.Broadcast(T.One) + w), w));
    }
}
