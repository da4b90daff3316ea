namespace HpcSaddle.Solvers;

/// <summary>
/// |J| u, for the Jacobian J of <see cref="SaddleOperator{T}"/>'s F: how much each entry of F can change when z moves by
/// about u. With u = |z| that is the size of F's terms, and u / (|J| u) is a safe step for each entry (Pock and Chambolle).
/// It is exact for stored matrices. Other operators and callbacks are probed along random directions, always the same ones,
/// which gives about the 2-norm of a row's terms in place of their sum. Among processes the first adds the terms of a replicated
/// player's own matrices, and each replicated entry is then summed.
/// </summary>
internal sealed class Sensitivity<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int EvenRounds = 12;

    private readonly SaddleProblem<T> _problem;
    private readonly SolveContext _context;
    private readonly int _probes;
    private readonly Spread _spread, _ofHessians;
    private readonly bool _hasMatrices;
    private readonly BlockOperator<T>.Part[] _cross, _hessians;
    private readonly Buffer<T> _even, _direction, _image, _center, _term, _scratch;

    /// <param name="problem">The problem.</param>
    /// <param name="context">Counts the probes.</param>
    /// <param name="probes">How many directions to try. The estimates vary by about one over its root.</param>
    public Sensitivity(SaddleProblem<T> problem, SolveContext context, int probes)
    {
        (_problem, _context, _probes) = (problem, context, probes);
        _spread = context.Over(problem);
        Player<T>? minimizer = context.Over(Split.X).IsCounted ? problem.Minimizer : null;
        Player<T>? maximizer = context.Over(Split.Y).IsCounted ? problem.Maximizer : null;
        _cross =
        [
            .. Place(problem.Bilinear, problem.Y.Start.Value, 0),
            .. PlaceConstraints(minimizer, problem.XMultipliers, problem.X),
            .. PlaceConstraints(maximizer, problem.YMultipliers, problem.Y),
        ];
        _hessians =
        [
            .. Place((minimizer?.Smooth as QuadraticFunction<T>)?.Hessian, 0, 0),
            .. Place((maximizer?.Smooth as QuadraticFunction<T>)?.Hessian, problem.Y.Start.Value, problem.Y.Start.Value),
        ];
        IsCrossExact = _spread.All(_cross.All(part => part.Matrix is CsrMatrix<T> or DenseMatrix<T> or IdentityOperator<T>));
        _hasMatrices = _spread.Any(_cross.Length + _hessians.Length > 0);

        // A split player's Hessian reaches no replicated entry, and so needs no exchange.
        Player<T>? replicated = context.Split == Split.Y ? problem.Minimizer : context.Split == Split.X ? problem.Maximizer : null;
        _ofHessians = replicated?.Smooth is QuadraticFunction<T> ? _spread : default;
        int variables = problem.IsAffine ? 0 : problem.Variables.End.Value;
        (_even, _direction, _image) = (new(problem.Length), new(problem.Length), new(problem.Length));
        (_center, _term) = (new(variables), new(variables));
        _scratch = new(Math.Max(problem.Minimizer.Function.ScratchLength, problem.Maximizer.Function.ScratchLength));
    }

    /// <summary>Sizes for z that even out the matrices, as of the last <see cref="Equilibrate"/>; 1 where no matrix reaches.</summary>
    public ReadOnlySpan<T> Even => _even;

    /// <summary>Whether <see cref="AddCross"/> needs no probes.</summary>
    public bool IsCrossExact { get; }

    /// <summary>Short enough to see the local curvature, and long enough to rise above rounding. At a kink only a long secant means anything.</summary>
    private double Reach => _problem.Coupling.IsSmoothInY ? 1e-3 : 0.5;

    /// <summary>Sinkhorn's iteration towards u (|J| u) = 1, on the matrices alone. The scratch is as long as z.</summary>
    [MethodImpl(Compile.Hot)]
    public void Equilibrate(Span<T> scratch)
    {
        Span<T> even = _even;
        even.Fill(T.One);
        for (int round = 0; round < EvenRounds && _hasMatrices && !_context.Cancellation.IsCancellationRequested; round++)
        {
            scratch.Clear();
            AddCross(even, scratch);
            AddHessians(even, scratch);
            for (int i = 0; i < even.Length; i++)
            {
                T next = T.Sqrt(even[i]) / T.Sqrt(scratch[i]);
                even[i] = T.IsNormal(next * next) ? next : even[i];
            }
        }
    }

    /// <summary>sum += the terms of a bilinear coupling and of the constraints.</summary>
    public void AddCross(ReadOnlySpan<T> sizes, Span<T> sum) => Add(_cross, mirrored: true, sizes, sum, _spread);

    /// <summary>How many terms <see cref="AddCross"/> gives each entry. An operator that is not stored counts as one.</summary>
    [MethodImpl(Compile.Hot)]
    public void CountCross(Span<T> counts)
    {
        counts.Clear();
        foreach ((LinearOperator<T> matrix, int row, int column, _) in _cross)
        {
            Span<T> rows = counts.Slice(row, matrix.Rows), columns = counts.Slice(column, matrix.Columns);
            if (matrix is not (CsrMatrix<T> or DenseMatrix<T>))
            {
                Elementwise.Scale<T>(T.One, rows, rows, b: T.One);
                Elementwise.Scale<T>(T.One, columns, columns, b: T.One);
                continue;
            }

            var view = new RowView<T>((StoredMatrix<T>)matrix);
            for (int i = 0; i < rows.Length; i++)
            {
                ReadOnlySpan<T> entries = view.Entries(i);
                for (int k = 0; k < entries.Length; k++)
                {
                    T count = entries[k] == T.Zero ? T.Zero : T.One;
                    rows[i] += count;
                    columns[view.Column(i, k)] += count;
                }
            }
        }

        _spread.SumReplicated(counts);
    }

    /// <summary>sum += the terms of the players' <see cref="QuadraticFunction{T}"/>s.</summary>
    public void AddHessians(ReadOnlySpan<T> sizes, Span<T> sum) => Add(_hessians, mirrored: false, sizes, sum, _ofHessians);

    /// <summary>sum += the terms of any other coupling and smooth costs, near a z in the domain, which no probe leaves.</summary>
    [MethodImpl(Compile.Hot)]
    public void AddCallbacks(ReadOnlySpan<T> z, ReadOnlySpan<T> sizes, Span<T> sum)
    {
        if (_problem.IsAffine)
        {
            return;
        }

        Range variables = _problem.Variables;
        Span<T> moved = _direction[variables], change = _image[variables];
        var stream = new RandomStream(0);
        Gradients(z, _center);
        for (int probe = 0; probe < _probes; probe++)
        {
            _spread.Draw(ref stream, moved);
            Elementwise.Step<T>(z[variables], (2 * Reach).To<T>(), sizes[variables], moved, moved, _context.Team);
            _problem.Minimizer.Function.Project(moved[_problem.X], _scratch, _context.Team);
            _problem.Maximizer.Function.Project(moved[_problem.Y], _scratch, _context.Team);

            // Half the way stays off a boundary, where a gradient may be infinite.
            Elementwise.Interpolate<T>(z[variables], moved, 0.5.To<T>(), moved, _context.Team);
            Gradients(moved, change);
            Elementwise.Combine(T.One, change, -T.One, _center, change, _context.Team);
            if (_spread.All(double.IsFinite(Reduction.Sum<T>(change, _context.Team))))
            {
                AddProbe(1 / Reach, change, sum[variables]);
            }
        }
    }

    private static IEnumerable<BlockOperator<T>.Part> Place(LinearOperator<T>? matrix, int row, int column) =>
        matrix is null or { Rows: 0 } or { Columns: 0 } ? [] : BlockOperator<T>.Flatten(new(matrix, row, column, T.One));

    private static IEnumerable<BlockOperator<T>.Part> PlaceConstraints(Player<T>? player, Range rows, Range columns) =>
        player?.Constraints.SelectMany((constraint, k) =>
            Place(constraint.Matrix, rows.Start.Value + player.Prices.Parts[k].Entries.Start.Value, columns.Start.Value)) ?? [];

    /// <summary>The terms of each part, and if mirrored, of its transpose on the other side of the diagonal.</summary>
    private void Add(BlockOperator<T>.Part[] parts, bool mirrored, ReadOnlySpan<T> sizes, Span<T> sum, Spread spread)
    {
        // What the sum already holds must count once.
        (int first, int end) = spread.CountedOf(sum.Length);
        sum[..first].Clear();
        sum[end..].Clear();
        var stream = new RandomStream(spread.Rank);
        foreach ((LinearOperator<T> matrix, int row, int column, T factor) in parts)
        {
            Range rows = row..(row + matrix.Rows), columns = column..(column + matrix.Columns);
            if (matrix is StoredMatrix<T> stored and (CsrMatrix<T> or DenseMatrix<T>))
            {
                stored.AddTerms(factor, sizes[columns], sum[rows], mirrored ? sizes[rows] : default, sum[columns]);
                continue;
            }

            if (matrix is IdentityOperator<T> && mirrored)
            {
                Elementwise.AddSizes<T>(sum[rows], T.Abs(factor), sizes[columns], sum[rows], _context.Team);
                Elementwise.AddSizes<T>(sum[columns], T.Abs(factor), sizes[rows], sum[columns], _context.Team);
                continue;
            }

            for (int probe = 0; probe < _probes; probe++)
            {
                _context.Multiply(matrix, Scatter(ref stream, sizes[columns]), _image[rows]);
                AddProbe(Math.Abs(factor.ToDouble()), _image[rows], sum[rows]);
                if (mirrored)
                {
                    _context.MultiplyTransposed(matrix, Scatter(ref stream, sizes[rows]), _image[columns]);
                    AddProbe(Math.Abs(factor.ToDouble()), _image[columns], sum[columns]);
                }
            }
        }

        spread.SumReplicated(sum);
    }

    private Span<T> Scatter(ref RandomStream stream, ReadOnlySpan<T> sizes)
    {
        Span<T> direction = _direction[..sizes.Length];
        stream.Fill(direction);
        Elementwise.Multiply<T>(direction, sizes, direction, _context.Team);
        return direction;
    }

    /// <summary>A direction's entries are half the sizes in the mean.</summary>
    private void AddProbe(double weight, ReadOnlySpan<T> change, Span<T> sum) =>
        Elementwise.AddSizes<T>(sum, (2 * weight / _probes).To<T>(), change, sum, _context.Team);

    /// <summary>The callbacks' part of F.</summary>
    private void Gradients(ReadOnlySpan<T> z, Span<T> result)
    {
        SaddleProblem<T> p = _problem;
        result.Clear();
        if (p.Bilinear is null)
        {
            p.Coupling.Gradients(z[p.X], z[p.Y], result[p.X], result[p.Y]);
            _context.GradientCalls += 2;
            _spread.SumReplicated(result);
            Elementwise.Scale<T>(-T.One, result[p.Y], result[p.Y], _context.Team);
        }

        AddSmooth(p.Minimizer, z[p.X], result[p.X]);
        AddSmooth(p.Maximizer, z[p.Y], result[p.Y]);
    }

    private void AddSmooth(Player<T> player, ReadOnlySpan<T> point, Span<T> sum)
    {
        if (player.Smooth is { } smooth and not QuadraticFunction<T>)
        {
            _context.Gradient(smooth, point, _term[..sum.Length]);
            Elementwise.Combine(T.One, sum, T.One, _term[..sum.Length], sum, _context.Team);
        }
    }
}
