// A solution z has -F(z) in the domain of R*. Where F(z) = Mz + c along a direction d, there is therefore none if
//
//     (the support of dom R at M'd) + (the support of dom R* at d) + c'd < 0.
//
// Both supports come from projections. With v = P(u + t w), the vector n = (u + t w - v) / t is normal to the set at v, so the
// support at n is n'v. For dom R*, that n takes the place of d. For dom R, what is left of M'd is the ray's flaw.
namespace HpcSaddle.Solvers;

/// <summary>Weighs directions as proofs that a general problem has no solution.</summary>
internal sealed class FarkasTest<T>(SaddleProblem<T> problem, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Passes = 3;

    // A normal that is a smaller share of its direction may be nothing but rounding.
    private const double LeastNormal = 1e-5;

    private readonly Spread _spread = context.Over(problem);
    private readonly SaddleOperator<T> _operator = new(problem, context);
    private readonly Buffer<T> _scales = new(problem.Length), _constant = new(problem.Length), _slack = new(problem.Length);
    private readonly Buffer<T> _ray = new(problem.Length), _image = new(problem.Length);
    private readonly Buffer<T> _foot = new(problem.Length), _far = new(problem.Length);
    private readonly Buffer<T> _normal = new(problem.Length), _scratch = new(problem.Length + problem.Costs.ScratchLength);

    /// <summary>A point this many times the data's size is projected. Further would lose its digits, and nearer would miss a curved set.</summary>
    public static double Reach => Math.Pow(Precision.Epsilon<T>(), -0.4);

    /// <summary>The last direction weighed, laid out as z.</summary>
    public Span<T> Ray => _ray;

    /// <summary>Takes in the present data, and sizes that even out the matrices.</summary>
    public void Prepare(ReadOnlySpan<T> even)
    {
        even.CopyTo(_scales);
        problem.Costs.Tie(_scales);
        _constant.Span.Clear();
        ReadConstants(problem.Minimizer, _constant[problem.X], _constant[problem.XMultipliers]);
        ReadConstants(problem.Maximizer, _constant[problem.Y], _constant[problem.YMultipliers]);
    }

    /// <summary>Takes in the iterate.</summary>
    public void Look(ReadOnlySpan<T> z)
    {
        _operator.Evaluate(z, _slack);
        Elementwise.Scale<T>(-T.One, _slack, _slack, context.Team);
    }

    /// <summary>Weighs some parts of a candidate, less its entries below a share of the largest.</summary>
    public RayTally Weigh(ReadOnlySpan<T> candidate, Parts parts, double dust, ReadOnlySpan<T> z, Sensitivity<T> sensitivity)
    {
        Span<T> ray = _ray, image = _image, foot = _foot, scales = _scales, constant = _constant;
        RayTally tally = default;
        Take(candidate, parts, dust);
        double size = FindNormal(parts, conjugate: true, _slack, ray), largest = _spread.MaxNorm<T>(ray, context.Team);
        if (!double.IsNormal(largest))
        {
            return default;
        }

        Elementwise.Scale<T>((1 / largest).To<T>(), ray, ray, context.Team);
        (int first, int end) = _spread.CountedOf(ray.Length);
        for (int i = first; i < end; i++)
        {
            if (ray[i] != T.Zero)
            {
                double d = ray[i].ToDouble(), scale = scales[i].ToDouble(), side = foot[i].ToDouble() + constant[i].ToDouble();
                tally.Earn(-d * side);
                tally.Length += Square(d / scale);
                tally.DataSize += Square(side * scale);
            }
        }

        RayTally whole = tally.Sum(_spread);
        whole.Terms += size * Math.Sqrt(whole.Length);
        whole.Flaw = whole.Length * Square(Bending(parts, sensitivity));

        // The first process carries that into the next sum.
        tally = _spread.Rank == 0 ? whole : default;
        Parts across = MultiplySkew(parts);
        Span<T> normal = _normal;
        image.CopyTo(normal);
        size = FindNormal(across, conjugate: false, z, normal, Math.Sqrt(whole.DataSize));
        double normals = 0;
        for (int i = first; i < end; i++)
        {
            if (image[i] != T.Zero || normal[i] != T.Zero)
            {
                double n = normal[i].ToDouble(), scale = scales[i].ToDouble();
                tally.Earn(-n * foot[i].ToDouble());
                tally.Flaw += Square((image[i].ToDouble() - n) * scale);
                tally.PointSize += Square(z[i].ToDouble() / scale);
                normals += Square(n * scale);
            }
        }

        tally = tally.Sum(_spread);
        tally.Terms += size * Math.Sqrt(_spread.Sum(normals));
        return tally;
    }

    /// <summary>
    /// Whether -F at the iterate is in the domain of R* on some parts: whether their constraints hold. Along a ray the iterate
    /// is large enough to excuse anything, so each entry is measured by its terms at the origin, or else by the least that there are.
    /// </summary>
    public bool IsFeasible(ReadOnlySpan<T> z, Parts parts)
    {
        Look(z);
        Span<T> origin = _far, terms = _image, near = _foot, scales = _scales, slack = _slack;
        origin.Clear();
        Project(Parts.X | Parts.Y, conjugate: false, origin);
        _operator.Evaluate(origin, terms);
        Elementwise.Scale<T>(-T.One, terms, terms, context.Team);
        terms.CopyTo(near);
        Project(parts, conjugate: true, near);
        double least = double.PositiveInfinity;
        for (int i = 0; i < terms.Length; i++)
        {
            terms[i] = Has(parts, i) ? T.Max(T.Abs(terms[i]), T.Abs(terms[i] - near[i])) * scales[i] : T.Zero;
            least = terms[i] > T.Zero ? Math.Min(least, terms[i].ToDouble()) : least;
        }

        // Without any, the origin is feasible and nothing gives a unit.
        least = _spread.Min(least);
        least = double.IsFinite(least) ? least : 1;
        slack.CopyTo(near);
        Project(parts, conjugate: true, near);
        bool holds = true;
        for (int i = 0; holds && i < terms.Length; i++)
        {
            holds = (T.Abs(slack[i] - near[i]) * scales[i]).ToDouble() <= context.Options.Tolerance * Math.Max(terms[i].ToDouble(), least);
        }

        return _spread.All(holds);
    }

    private static void ReadConstants(Player<T> player, Span<T> variables, Span<T> multipliers)
    {
        (player.Smooth as QuadraticFunction<T>)?.Linear.CopyTo(variables);
        for (int k = 0; k < player.ConstraintSpan.Length; k++)
        {
            player.ConstraintSpan[k].RightHandSide.CopyTo(multipliers[player.Prices.Parts[k].Entries]);
        }
    }

    /// <summary>sum += the sizes of the shifts that a projection makes on its way, beside which a short move would be lost.</summary>
    private static void AddOffsets(ProxFunction<T>? function, bool conjugate, T factor, Span<T> sum)
    {
        for (; function is not null; function = function.Wrapped)
        {
            switch (function)
            {
                case SeparableSum<T> blocks:
                    foreach (SeparableSum<T>.Part part in blocks.Parts)
                    {
                        AddOffsets(part.Function, conjugate, factor, sum[part.Entries]);
                    }

                    break;
                case ConjugateFunction<T>:
                    conjugate = !conjugate;
                    break;
                case ScaledFunction<T> scaled when conjugate:
                    factor *= scaled.Weight;
                    break;
                case TiltedFunction<T> tilted when conjugate:
                    Elementwise.AddSizes(sum, factor, tilted.Linear, sum);
                    break;
                case ShiftedFunction<T> shifted when !conjugate:
                    Elementwise.AddSizes(sum, factor, shifted.Offset, sum);
                    break;
            }
        }
    }

    [MethodImpl(Compile.Inline)]
    private static double Square(double value) => value * value;

    [MethodImpl(Compile.Inline)]
    private bool Has(Parts parts, int entry) => (parts & (
        entry < problem.X.End.Value ? Parts.X
        : entry < problem.Y.End.Value ? Parts.Y
        : entry < problem.XMultipliers.End.Value ? Parts.P
        : Parts.Q)) != 0;

    [MethodImpl(Compile.Hot)]
    private void Take(ReadOnlySpan<T> candidate, Parts parts, double dust)
    {
        Span<T> ray = _ray, scales = _scales;
        for (int i = 0; i < ray.Length; i++)
        {
            ray[i] = Has(parts, i) ? candidate[i] / scales[i] : T.Zero;
        }

        T largest = _spread.MaxNorm<T>(ray, context.Team).To<T>(), least = dust.To<T>() * largest;
        for (int i = 0; i < ray.Length; i++)
        {
            ray[i] = T.Abs(ray[i]) > least ? ray[i] / largest * scales[i] : T.Zero;
        }
    }

    /// <summary>
    /// Replaces a direction, which is 0 outside some parts, by the normal to the domain of R or R* at the foot that it leads to from
    /// an anchor. Gives the size of the points concerned, which their rounding is a share of.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private double FindNormal(Parts parts, bool conjugate, ReadOnlySpan<T> anchor, Span<T> direction, double leastSize = 0)
    {
        Span<T> foot = _foot, far = _far, scales = _scales, constant = _constant;
        anchor.CopyTo(foot);
        Project(parts, conjugate, foot);
        far.Clear();
        AddOffsets(problem.Costs, conjugate, T.One, far);
        double size = 0, length = 0, kept = 0;
        (int first, int end) = _spread.CountedOf(foot.Length);
        for (int i = first; i < end; i++)
        {
            if (direction[i] != T.Zero)
            {
                double unit = Unit(scales[i], conjugate);
                size += Square((far[i] + T.Abs(foot[i]) + (conjugate ? T.Abs(anchor[i]) + T.Abs(constant[i]) : T.Zero)).ToDouble() / unit);
                length += Square(direction[i].ToDouble() * unit);
            }
        }

        size = Math.Max(Math.Sqrt(_spread.Sum(size)), leastSize);
        length = _spread.Sum(length);
        double step = Reach * size / Math.Sqrt(length);
        if (!double.IsNormal(step))
        {
            direction.Clear();
            return 0;
        }

        for (int pass = 0; pass < Passes; pass++)
        {
            for (int i = 0; i < foot.Length; i++)
            {
                foot[i] = far[i] = (foot[i].ToDouble() + (step * Square(Unit(scales[i], conjugate)) * direction[i].ToDouble())).To<T>();
            }

            Project(parts, conjugate, foot);
        }

        // Neither the last digit of a distant foot may pass for a normal, nor the pull of the short step that stands in for none.
        foot.CopyTo(direction);
        Project(parts, conjugate, direction);
        T digits = (4 * Precision.Epsilon<T>()).To<T>();
        for (int i = 0; i < foot.Length; i++)
        {
            T back = far[i] - foot[i], noise = (digits * T.Abs(far[i])) + (4.0.To<T>() * T.Abs(direction[i] - foot[i]));
            double unit = Unit(scales[i], conjugate), normal = T.Abs(back) <= noise ? 0 : back.ToDouble() / step / unit;
            direction[i] = (normal / unit).To<T>();
            kept += i >= first && i < end ? Square(normal) : 0;
        }

        if (!(_spread.Sum(kept) >= Square(LeastNormal) * length))
        {
            direction.Clear();
        }

        return size;
    }

    [MethodImpl(Compile.Inline)]
    private static double Unit(T scale, bool conjugate) => conjugate ? 1 / scale.ToDouble() : scale.ToDouble();

    private void Project(Parts parts, bool conjugate, Span<T> point)
    {
        for (int k = 0; k < problem.Costs.Parts.Length; k++)
        {
            (ProxFunction<T> function, Range entries, _) = problem.Costs.Parts[k];
            bool isWanted = ((int)parts & (1 << k)) != 0;
            if (isWanted && conjugate)
            {
                function.ProjectSlope(point[entries], _scratch, context.Team);
            }
            else if (isWanted)
            {
                function.Project(point[entries], _scratch, context.Team);
            }
        }
    }

    /// <summary>The image is M'd without the Hessians' part. Gives the parts that it may reach.</summary>
    private Parts MultiplySkew(Parts parts)
    {
        SaddleProblem<T> p = problem;
        Span<T> ray = _ray, image = _image;
        image.Clear();
        Parts across = 0;
        if ((parts & Parts.X) != 0)
        {
            context.Multiply(p.Bilinear!, ray[p.X], image[p.Y]);
            context.Against(Split.Y).Sum(image[p.Y]);
            _operator.X.Multiply(ray[p.X], image[p.XMultipliers]);
            across |= Parts.Y | Parts.P;
        }

        if ((parts & Parts.Y) != 0)
        {
            context.MultiplyTransposed(p.Bilinear!, ray[p.Y], image[p.X]);
            context.Against(Split.X).Sum(image[p.X]);
            Elementwise.Scale<T>(-T.One, image[p.X], image[p.X], context.Team);
            _operator.Y.Multiply(ray[p.Y], image[p.YMultipliers]);
            across |= Parts.X | Parts.Q;
        }

        Elementwise.Scale<T>(-T.One, ray, _far, context.Team);
        if ((parts & Parts.P) != 0)
        {
            _operator.X.AddTransposed(_far[p.XMultipliers], image[p.X], _scratch);
            across |= Parts.X;
        }

        if ((parts & Parts.Q) != 0)
        {
            _operator.Y.AddTransposed(_far[p.YMultipliers], image[p.Y], _scratch);
            across |= Parts.Y;
        }

        return across;
    }

    /// <summary>The largest share of its own terms that an entry of Qd has. However small Q is, it ends a ray that it bends.</summary>
    private double Bending(Parts parts, Sensitivity<T> sensitivity)
    {
        (Player<T> player, Range entries) = (parts & Parts.X) != 0 ? (problem.Minimizer, problem.X) : (problem.Maximizer, problem.Y);
        if ((parts & (Parts.X | Parts.Y)) == 0 || !_spread.Any(player.Smooth is QuadraticFunction<T>))
        {
            return 0;
        }

        Span<T> sizes = _far, terms = _image, bend = default;
        terms.Clear();
        Elementwise.AddSizes<T>(terms, T.One, _ray, sizes, context.Team);
        sensitivity.AddHessians(sizes, terms);
        if (player.Smooth is QuadraticFunction<T> quadratic)
        {
            bend = _scratch[..player.Dimension];
            context.Multiply(quadratic.Hessian, _ray[entries], bend);
        }

        terms = terms[entries];
        double largest = 0;
        for (int i = 0; i < bend.Length; i++)
        {
            largest = bend[i] == T.Zero ? largest : Math.Max(largest, Math.Min(1, (T.Abs(bend[i]) / terms[i]).ToDouble()));
        }

        return _spread.Max(largest);
    }
}

/// <summary>Parts of z, in their order: the players' variables, and the multipliers of the minimizer and of the maximizer.</summary>
[Flags]
internal enum Parts
{
    X = 1,
    Y = 2,
    P = 4,
    Q = 8,
}
