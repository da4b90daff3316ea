namespace HpcSaddle.Solvers;

/// <summary>
/// A solver's own copy of a program, as a minimisation. As a saddle problem it is c'x + x'Qx/2 + y'Ax - (the support
/// function of the row bounds at y) over the box, so y is minus the usual row duals. Among processes it is this one's share.
/// </summary>
internal sealed class ProgramData<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Other tools, and MPS files, write such a bound for none, and no first-order method could travel that far.
    private const double Boundless = 1e20;

    private readonly double[] _evenScales, _scratch, _curvatures = [], _shortfall = [];
    private readonly SizeCounts _sizes = new();

    /// <summary>Copies the data. <see cref="Equilibrate"/> or <see cref="SetMatrix"/> must follow.</summary>
    public ProgramData(LinearProgram<T> program, ConvexityCheck<T>? hessian, CancellationToken cancellation, MatrixSpread spread = default)
    {
        Spread = spread;
        (Sense, Constant) = (program.Maximize ? -1 : 1, program.ObjectiveConstant);
        (Rows, Columns) = (program.Matrix.Rows, program.Matrix.Columns);
        MatrixCopy = OwnedCsr<T>.Of(program.Matrix, cancellation);
        Costs = new(Columns);
        SetCosts(program.Costs);
        (_evenScales, _scratch) = (new double[Columns + Rows], new double[Columns + (spread.Columns.IsSplit ? Rows : 0)]);
        (Lower, Upper, RowLower, RowUpper) = (new(program.Lower), new(program.Upper), new(program.RowLower), new(program.RowUpper));
        if (hessian is not null)
        {
            HessianCopy = OwnedCsr<T>.Of(hessian.Symmetric, cancellation);
            (_curvatures, _shortfall) = (new double[Columns], new double[Columns]);
            SetHessian(hessian);
        }
    }

    public MatrixSpread Spread { get; }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>1 to minimise and -1 to maximise: the factor on the user's costs and Q.</summary>
    public int Sense { get; }

    /// <summary>The objective's constant, in the user's sense.</summary>
    public double Constant { get; }

    public OwnedCsr<T> MatrixCopy { get; }

    public OwnedCsr<T>? HessianCopy { get; }

    public CsrMatrix<T> Matrix => MatrixCopy.Working;

    public CsrMatrix<T>? Hessian => HessianCopy?.Working;

    /// <summary>The diagonal of Q; empty without one.</summary>
    public ReadOnlySpan<double> Curvatures => _curvatures;

    /// <summary>What rounding may have taken off that diagonal, if it left Q indefinite; otherwise zeros.</summary>
    public ReadOnlySpan<double> Shortfall => _shortfall;

    /// <summary>Scales that equilibrate the matrix, laid out like z.</summary>
    public ReadOnlySpan<double> EvenScales => _evenScales;

    public TypicalSizes Typical { get; private set; }

    public Buffer<T> Costs { get; }

    public Buffer<T> Lower { get; }

    public Buffer<T> Upper { get; }

    public Buffer<T> RowLower { get; }

    public Buffer<T> RowUpper { get; }

    /// <summary>Whether some lower bound is above its upper.</summary>
    public bool HasCrossedBounds { get; private set; }

    [MethodImpl(Compile.Inline)]
    public static double LargerFiniteBound(T lower, T upper) =>
        Math.Max(T.IsFinite(lower) ? Math.Abs(lower.ToDouble()) : 0, T.IsFinite(upper) ? Math.Abs(upper.ToDouble()) : 0);

    public void SetCosts(ReadOnlySpan<T> costs) => Elementwise.Scale(T.CreateTruncating(Sense), costs, Costs.Span);

    public void SetMatrix(ReadOnlySpan<T> values, CancellationToken cancellation = default)
    {
        MatrixCopy.Assign(values);
        Equilibrate(cancellation);
    }

    /// <summary>Takes the Q that a check has just accepted.</summary>
    public void SetHessian(ConvexityCheck<T> hessian)
    {
        HessianCopy!.Assign(hessian.Symmetric.Values);
        hessian.Diagonal.CopyTo(_curvatures);
        Array.Clear(_shortfall);
        hessian.Shortfall.CopyTo(_shortfall);
    }

    /// <summary>It gives up once the token is cancelled.</summary>
    public void Equilibrate(CancellationToken cancellation)
    {
        Array.Fill(_evenScales, 1);
        Equilibration.Even(Matrix, Spread, _evenScales.AsSpan(Columns), _evenScales.AsSpan(0, Columns), _scratch, cancellation);
    }

    /// <summary>Brings all that is derived from the vectors up to date, as a run begins.</summary>
    [MethodImpl(Compile.Hot)]
    public void Refresh()
    {
        HasCrossedBounds = false;
        for (int j = 0; j < Columns; j++)
        {
            Review(ref Lower[j], ref Upper[j]);
        }

        for (int i = 0; i < Rows; i++)
        {
            Review(ref RowLower[i], ref RowUpper[i]);
        }

        HasCrossedBounds = Spread.Any(HasCrossedBounds);
        Typical = TypicalSizes.Of(this, _sizes);
    }

    /// <summary>The program as a problem that any fitting method can take.</summary>
    public SaddleProblem<T> ToSaddleProblem(SolveContext context) => new(
        new(new VariableCosts<T>(this, context)) { Smooth = Hessian is null ? null : new QuadraticFunction<T>(Hessian) },
        new(new ConjugateFunction<T>(new RowBox<T>(this))),
        new BilinearCoupling<T>(Matrix));

    /// <inheritdoc cref="Solver{T}.OwnStepper"/>
    public Func<Stepper<T>>? OwnStepper(Method method, SolveContext context, bool mayShare = false) =>
        method switch
        {
            PdhgMethod when context.Options is { Method: null, Restarts: true } && mayShare =>
                () => SharedWorkStepper<T>.Create(this, context),
            PdhgMethod => () => new PdhgStepper<T>(new ProgramForm<T>(this, context), context),
            InteriorPointMethod => () => InteriorPointStepper<T>.Create(this, context),
            _ => null,
        };

    [MethodImpl(Compile.Inline)]
    private void Review(ref T lower, ref T upper)
    {
        HasCrossedBounds |= lower > upper;
        lower = lower <= (-Boundless).To<T>() && lower != upper ? T.NegativeInfinity : lower;
        upper = upper >= Boundless.To<T>() && lower != upper ? T.PositiveInfinity : upper;
    }
}
