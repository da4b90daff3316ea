namespace HpcSaddle.Solvers;

/// <summary>
/// A solver's own copy of a program, as a minimisation. As a saddle problem it is c'x + x'Qx/2 + y'Ax - (the support
/// function of the row bounds at y) over the box, so y is minus the usual row duals.
/// </summary>
internal sealed class ProgramData<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Other tools, and MPS files, write such a bound for none, and no first-order method could travel that far.
    private const double Boundless = 1e20;

    private readonly Buffer<double> _evenScales;
    private bool _hasEvenScales;

    public ProgramData(LinearProgram<T> program, CsrMatrix<T>? hessian, CancellationToken cancellation)
    {
        (Sense, Constant) = (program.Maximize ? -1 : 1, program.ObjectiveConstant);
        (Rows, Columns) = (program.Matrix.Rows, program.Matrix.Columns);
        MatrixCopy = new(program.Matrix, cancellation);
        (Costs, _evenScales) = (new(Columns), new(Columns + Rows));
        SetCosts(program.Costs);
        (Lower, Upper, RowLower, RowUpper) = (new(program.Lower), new(program.Upper), new(program.RowLower), new(program.RowUpper));
        if (hessian is not null)
        {
            HessianCopy = new(hessian, cancellation);
            HessianCopy.Assign(hessian.Values, Sense);
        }
    }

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

    public void SetMatrix(ReadOnlySpan<T> values)
    {
        MatrixCopy.Assign(values);
        _hasEvenScales = false;
    }

    /// <summary>Scales that equilibrate the matrix, laid out like z. They are of no use if the token interrupted the work.</summary>
    public ReadOnlySpan<double> EvenScales(Span<double> scratch, CancellationToken cancellation)
    {
        if (!_hasEvenScales)
        {
            _evenScales.Span.Fill(1);
            Equilibration.Even(Matrix, _evenScales[Columns..], _evenScales[..Columns], scratch, cancellation);
            _hasEvenScales = !cancellation.IsCancellationRequested;
        }

        return _evenScales;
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
    }

    /// <summary>The program as a problem that any fitting method can take.</summary>
    public SaddleProblem<T> ToSaddleProblem(SolveContext context) => new(
        new(new VariableCosts<T>(this, context)) { Smooth = Hessian is null ? null : new QuadraticFunction<T>(Hessian) },
        new(new ConjugateFunction<T>(new RowBox<T>(this))),
        new BilinearCoupling<T>(Matrix));

    /// <inheritdoc cref="Solver{T}.OwnStepper"/>
    public Func<Stepper<T>>? OwnStepper(Method method, SolveContext context) =>
        method is PdhgMethod ? () => new PdhgStepper<T>(new ProgramForm<T>(this, context), context) : null;

    [MethodImpl(Compile.Inline)]
    private void Review(ref T lower, ref T upper)
    {
        HasCrossedBounds |= lower > upper;
        lower = lower <= (-Boundless).To<T>() && lower != upper ? T.NegativeInfinity : lower;
        upper = upper >= Boundless.To<T>() && lower != upper ? T.PositiveInfinity : upper;
    }
}
