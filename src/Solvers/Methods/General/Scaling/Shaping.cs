namespace HpcSaddle.Solvers;

/// <summary>
/// Finds the proportions within each part's <see cref="Scale{T}"/>. With a size u for each entry, D^2 is u over the
/// <see cref="Sensitivity{T}"/> to moves of u. The sizes first even out the Jacobian, and then follow the distances travelled.
/// </summary>
/// <param name="problem">The problem.</param>
/// <param name="scales">Those of x, y and their multipliers, in the order of z.</param>
/// <param name="context">The solver's context.</param>
internal sealed class Shaping<T>(SaddleProblem<T> problem, Scale<T>[] scales, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double Gain = 0.5, Floor = 0.05, LargestChange = 1e4;

    private readonly Sensitivity<T> _sensitivity = new(problem, context, probes: 12);
    private readonly Buffer<T> _sizes = new(problem.Length), _terms = new(problem.Length);

    private static double Extreme => typeof(T) == typeof(float) ? 1e15 : 1e60;

    private ReadOnlySpan<SeparableSum<T>.Part> Parts => problem.Costs.Parts;

    /// <summary>Leaves the variables as they are, and the rows too unless they are to be made equally long.</summary>
    [MethodImpl(Compile.Hot)]
    public void Reset(bool evenRows)
    {
        _sizes.Span.Clear();
        _sizes[problem.Variables].Fill(T.One);
        _terms.Span.Clear();
        if (evenRows && problem.HasConstraints)
        {
            _sensitivity.AddCross(_sizes, _terms);
            problem.Costs.Tie(_terms);
        }

        for (int k = 0; k < scales.Length; k++)
        {
            scales[k].Reset();
            Span<T> squares = k < 2 ? default : scales[k].Squares, lengths = _terms[Parts[k].Entries];
            for (int row = 0; row < squares.Length; row++)
            {
                // An empty row, or one whose scale cannot be squared, is left as it is.
                T square = lengths[row] * lengths[row];
                squares[row] = T.IsNormal(square) && T.IsNormal(T.One / square) ? T.One / square : T.One;
            }

            scales[k].Multiply(1);
        }

        Even();
    }

    /// <summary>Makes each size its entry's unit. With <see cref="Fit"/>, that is a round of Sinkhorn's iteration.</summary>
    public void Even()
    {
        for (int k = 0; k < scales.Length; k++)
        {
            scales[k].Roots(1, _sizes[Parts[k].Entries]);
        }
    }

    /// <summary>Moves the sizes towards the distances between two points, each relative to the mean in its part.</summary>
    [MethodImpl(Compile.Hot)]
    public void Learn(ReadOnlySpan<T> from, ReadOnlySpan<T> to)
    {
        for (int k = 0; k < scales.Length; k++)
        {
            Range part = Parts[k].Entries;
            Span<T> sizes = _sizes[part], moves = _terms[part], squares = scales[k].Squares;
            Elementwise.Combine(T.One, to[part], -T.One, from[part], moves, context.Team);
            double moved = 0, sized = 0, count = 0;
            for (int i = 0; i < sizes.Length; i++)
            {
                T unit = T.Sqrt(squares[i]);
                moved += Math.Abs((moves[i] / unit).ToDouble());
                sized += (sizes[i] / unit).ToDouble();
                count += moves[i] == T.Zero ? 0 : 1;
            }

            Spread spread = scales[k].Spread;
            (moved, sized, count) = (spread.Sum(moved), spread.Sum(sized), spread.Sum(count));
            if (scales[k].Travel(to[part], from[part]) > 0)
            {
                for (int i = 0; i < sizes.Length; i++)
                {
                    // The floor leaves an entry that stood still a step with which to start moving.
                    double target = (Math.Abs(moves[i].ToDouble()) * count / moved) + (Floor * Math.Sqrt(squares[i].ToDouble()));
                    sizes[i] = ((Gain * target) + ((1 - Gain) * sizes[i].ToDouble() * count / sized)).To<T>();
                }
            }
        }
    }

    /// <summary>Sets the scales near z, for parts that travel these lengths. Each part's sizes keep their length in its scale.</summary>
    [MethodImpl(Compile.Hot)]
    public void Fit(ReadOnlySpan<T> z, ReadOnlySpan<double> lengths, ReadOnlySpan<bool> fixedParts)
    {
        // The common factor only keeps the probes near the size of the point.
        double reach = 0;
        for (int k = 0; k < 2; k++)
        {
            double share = Math.Sqrt(scales[k].SquaredNorm(z[Parts[k].Entries])) / lengths[k];
            reach = share > 0 && (reach == 0 || share < reach) ? share : reach;
        }

        BlockTermCoupling<T>.Tie(problem, _sizes);
        for (int k = 0; k < scales.Length; k++)
        {
            Span<T> sizes = _sizes[Parts[k].Entries];
            double factor = (reach > 0 ? reach : 1) * lengths[k] / Math.Sqrt(scales[k].SquaredNorm(sizes));
            Elementwise.Scale<T>(T.IsNormal(factor.To<T>()) ? factor.To<T>() : T.One, sizes, sizes, context.Team);
        }

        _terms.Span.Clear();
        _sensitivity.AddCross(_sizes, _terms);
        _sensitivity.AddHessians(_sizes, _terms);
        _sensitivity.AddCallbacks(z, _sizes, _terms);
        BlockTermCoupling<T>.Tie(problem, _terms);
        for (int k = 0; k < scales.Length; k++)
        {
            Span<T> sizes = _sizes[Parts[k].Entries], terms = _terms[Parts[k].Entries], squares = scales[k].Squares;
            double common = scales[k].Spread.Dot<T>(sizes, terms, context.Team) / scales[k].SquaredNorm(sizes);
            for (int i = 0; i < sizes.Length && double.IsNormal(common) && !fixedParts[k]; i++)
            {
                // An entry on which nothing depends can take any step, so its step keeps growing.
                double old = squares[i].ToDouble(), square = terms[i] > T.Zero ? common * sizes[i].ToDouble() / terms[i].ToDouble() : 4 * old;
                squares[i] = Math.Clamp(Math.Clamp(square, old / LargestChange, old * LargestChange), 1 / Extreme, Extreme).To<T>();
            }

            scales[k].Multiply(1);
        }
    }
}
