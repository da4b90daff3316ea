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
        (Costs, Scratch, _evenScales) = (new(Columns), new(Columns + Rows), new(Columns + Rows));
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

    /// <summary>The factor on the costs that methods see: 1, or 0 while only feasibility is in question.</summary>
    public T CostWeight { get; set; }

    /// <summary>As long as z. The certifier and the method share it to save memory, so it keeps nothing between their calls.</summary>
    public Buffer<double> Scratch { get; }

    public Buffer<T> Lower { get; }

    public Buffer<T> Upper { get; }

    public Buffer<T> RowLower { get; }

    public Buffer<T> RowUpper { get; }

    /// <summary>1 + |c|, which the dual residual is measured against.</summary>
    public double CostScale { get; private set; }

    /// <summary>1 + |b|, where b holds each row's larger finite bound, which the primal residual is measured against.</summary>
    public double BoundScale { get; private set; }

    /// <summary>By what factor the best ray of the last search proves any solution to be longer than the iterate.</summary>
    public double RayEvidence { get; set; }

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
    public ReadOnlySpan<double> EvenScales(CancellationToken cancellation)
    {
        if (!_hasEvenScales)
        {
            _evenScales.Span.Fill(1);
            Equilibration.Even(Matrix, _evenScales[Columns..], _evenScales[..Columns], Scratch, cancellation);
            _hasEvenScales = !cancellation.IsCancellationRequested;
        }

        return _evenScales;
    }

    /// <summary>Brings all that is derived from the vectors up to date, as a run begins.</summary>
    [MethodImpl(Compile.Hot)]
    public void Refresh()
    {
        Span<double> scratch = Scratch;
        CostWeight = T.One;
        HasCrossedBounds = false;
        for (int j = 0; j < Columns; j++)
        {
            Review(ref Lower[j], ref Upper[j]);
            scratch[j] = Costs[j].ToDouble();
        }

        CostScale = 1 + Reduction.Norm<double>(scratch[..Columns]);
        for (int i = 0; i < Rows; i++)
        {
            Review(ref RowLower[i], ref RowUpper[i]);
            scratch[i] = LargerFiniteBound(RowLower[i], RowUpper[i]);
        }

        BoundScale = 1 + Reduction.Norm<double>(scratch[..Rows]);
    }

    /// <summary>The program as a problem that any fitting method can take.</summary>
    public SaddleProblem<T> ToSaddleProblem() => new(
        new(new VariableCosts<T>(this)) { Smooth = Hessian is null ? null : new QuadraticFunction<T>(Hessian) },
        new(new RowSupport<T>(this)),
        new BilinearCoupling<T>(Matrix));

    [MethodImpl(Compile.Inline)]
    private void Review(ref T lower, ref T upper)
    {
        HasCrossedBounds |= lower > upper;
        lower = lower <= (-Boundless).To<T>() && lower != upper ? T.NegativeInfinity : lower;
        upper = upper >= Boundless.To<T>() && lower != upper ? T.PositiveInfinity : upper;
    }
}
