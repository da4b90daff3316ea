namespace HpcSaddle.Modeling;

/// <summary>
/// A model as a <see cref="SaddleProblem{T}"/>, which is solved as a matrix game if it is one. A cost f(a) that is no block becomes
/// u'a - f*(u) with a new u for the opponent, so the coupling stays bilinear unless a smooth term holds both players.
/// </summary>
internal sealed class LoweredSaddle : LoweredModel
{
    // What is left of a ray's image where its terms cancel.
    private const double Dust = 1e-13;

    private readonly LoweredPlayer _first, _second;
    private readonly SaddleProblem<double> _problem;
    private SaddleSolver<double>? _solver;
    private MatrixGameSolver<double>? _game;

    public LoweredSaddle(Restatement from, ObjectiveTerms terms)
        : base(from)
    {
        BlockPlan first = new(from, terms, from.First), second = new(from, terms, from.Second);
        Dualise(first, second, terms);
        Dualise(second, first, terms);
        Coupling<double> coupling = Couple(terms);
        _first = new(from, terms, first, from.First);
        _second = new(from, terms, second, from.Second);
        _problem = new(_first.Player, _second.Player, coupling);
        Bounds = [_first.Bounds, _second.Bounds];
        Constant = terms.Constant;
    }

    public override ModelForm Form =>
        _first.IsMixedStrategy && _second.IsMixedStrategy && _problem.Bilinear is StoredMatrix<double> ? ModelForm.MatrixGame : ModelForm.SaddleProblem;

    public override VariableBounds[] Bounds { get; }

    private SaddleOperator<double> Field => field ??= new(_problem, new(new()));

    private double[] Z => field ??= new double[_problem.Length];

    private double[] Image => field ??= new double[_problem.Length];

    public override string Describe() => Form == ModelForm.MatrixGame
        ? Invariant($"a matrix game: {_second.Player.Dimension} x {_first.Player.Dimension}")
        : $"a saddle problem with a {(_problem.Bilinear is null ? "smooth" : "bilinear")} coupling\n"
            + string.Join('\n', ((Roles[])[Roles.Minimizer, Roles.Maximizer]).Where(role => From.Dimension(role) > 0).Select(
                role => $"{role.ToString().ToLowerInvariant()}: {(role == From.First ? _first : _second).Describe()}"));

    public override Solver<double> CreateSolver(SolverOptions options, CancellationToken cancellation) => Form == ModelForm.MatrixGame
        ? _game = new MatrixGame<double>((StoredMatrix<double>)_problem.Bilinear!).CreateSolver(options, cancellation)
        : _solver = _problem.CreateSolver(options, cancellation);

    public override void Refresh()
    {
        _solver?.Refresh();
        _game?.UpdatePayoffs(_problem.Bilinear is DenseMatrix<double> dense ? dense.Values : ((CsrMatrix<double>)_problem.Bilinear!).Values);
    }

    public override ReadOnlySpan<double> Point(Roles role) => _solver is null
        ? (role == From.First ? _game!.ColumnStrategy : _game!.RowStrategy)
        : (role == From.First ? _solver.X : _solver.Y);

    public override void SetStart(Roles role, ReadOnlySpan<double> point)
    {
        ReadOnlySpan<double> x = role == From.First ? point : default, y = role == From.First ? default : point;
        _solver?.SetStart(x, y);
        _game?.SetStart(y, x);
    }

    public override void ReportMultipliers(Roles role, MultiplierSink sink)
    {
        Span<double> z = Z;
        Point(From.First).CopyTo(z[_problem.X]);
        Point(From.Second).CopyTo(z[_problem.Y]);
        _solver?.XMultipliers.CopyTo(z[_problem.XMultipliers]);
        _solver?.YMultipliers.CopyTo(z[_problem.YMultipliers]);
        Field.Evaluate(z, Image);
        (LoweredPlayer player, Range own, Range multipliers) = Part(role);
        player.Report(z[own], Image.AsSpan(own), z[multipliers], sink);
    }

    public override void ReportConflict(MultiplierSink sink, CancellationToken cancellation)
    {
        double[] ray = [.. _solver!.InfeasibilityRay], image = new double[ray.Length];
        if (ray.AsSpan(_problem.Y.Start.Value, From.OwnDimension(From.Second)).ContainsAnyExcept(0))
        {
            // The maximizer gains without bound, and no constraint is to blame.
            return;
        }

        _problem.Bilinear?.MultiplyTransposed(ray.AsSpan(_problem.Y), image.AsSpan(_problem.X));
        Field.X.AddTransposed(ray.AsSpan(_problem.XMultipliers), image.AsSpan(_problem.X), Image);
        Field.Y.AddTransposed(ray.AsSpan(_problem.YMultipliers), image.AsSpan(_problem.Y), Image);
        double least = Dust * Reduction.MaxNorm<double>(image);
        image = Array.ConvertAll(image, value => Math.Abs(value) > least ? value : 0);
        foreach ((LoweredPlayer player, Range own, Range multipliers) in ((Roles[])[From.First, From.Second]).Select(Part))
        {
            player.ReportConflict(image.AsSpan(own), ray.AsSpan(multipliers), sink);
        }
    }

    private (LoweredPlayer Player, Range Own, Range Multipliers) Part(Roles role) =>
        role == From.First ? (_first, _problem.X, _problem.XMultipliers) : (_second, _problem.Y, _problem.YMultipliers);

    private void Dualise(BlockPlan own, BlockPlan opponent, ObjectiveTerms terms)
    {
        foreach (ProxTerm term in own.Dualised)
        {
            int length = term.Argument.Source.Length, sign = terms.SignFor(term.Role);
            Variable u = From.Fresh(sign > 0 ? From.Second : From.First, term.Argument.Source.Shape);
            ProxFunction<double> function = term.Atom.IsHomogeneous ? term.Atom.Function!(length) : own.Weighted(term);
            opponent.Claim(new(u.Offset, Prox.Conjugate(function), $"conjugate of {term.Atom.Name}"));
            Number[] weights = [.. Enumerable.Range(0, length).Select(k => sign * (term.Atom.IsHomogeneous ? term.Weights[k / term.Atom.Group] : new(1)))];
            var map = new AffineMap(u, From.Extractor);
            terms.Bilinear.Add(sign > 0 ? new(term.Argument, map, weights) : new(map, term.Argument, weights));
        }
    }

    private Coupling<double> Couple(ObjectiveTerms terms)
    {
        (int n, int m) = (From.Dimension(From.First), From.Dimension(From.Second));
        List<BilinearTerm> products = terms.Bilinear;
        Expression[] mixed = [.. terms.Smooth.Where(term => term.Roles == (Roles.Minimizer | Roles.Maximizer))];
        if (mixed.Length > 0)
        {
            Expression sum = Atoms.Sum([.. mixed, .. products.Select(term => Atoms.Dot(Weighted(term), term.Second.Source.Flatten()))]);
            return new TapeCoupling(new(sum, Recipe, TapeUse.Gradient), From.First, n, From.Second, m);
        }

        products.ForEach(term => terms.AddOffsets(term.First, term.Second, term.Weights));
        terms.Sort();
        if (!products.TrueForAll(term => term is { First.Form: { } a, Second.Form: { } b } && SparseForm.HaveSmallProduct(a, b)))
        {
            return new BilinearCoupling<double>(new CrossOperator(
                new AffineMap(Concatenation.Of(products.Select(term => term.Second.Source)), From.Extractor).ToOperator(m, ObjectiveTerms.Place),
                new AffineMap(Concatenation.Of(products.Select(Weighted)), From.Extractor).ToOperator(n, ObjectiveTerms.Place)));
        }

        List<Term> entries = [];
        products.ForEach(term => SparseForm.AddProduct(term.Second.Form!, term.Weights, term.First.Form!, entries, Recipe));
        return new BilinearCoupling<double>(SparseForm.Of(entries, new Number[m], Recipe).ToMatrix(n, Recipe, ObjectiveTerms.Place));

        static Expression Weighted(BilinearTerm term) => Atoms.Multiply(Derived.Of(Shape.Vector(term.Weights.Length), term.Weights), term.First.Source.Flatten());
    }
}
