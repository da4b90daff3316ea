namespace HpcSaddle.Solvers;

/// <summary>
/// A solver's own copy of a program, as a minimisation. As a saddle problem it is c'x + x'Qx/2 + y'Ax - (the support
/// function of the row bounds at y) over the box, so y is minus the usual row duals.
/// </summary>
internal sealed class ProgramData<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _givenCosts;

    public ProgramData(LinearProgram<T> program, CsrMatrix<T>? hessian, CancellationToken cancellation)
    {
        (Sense, Constant) = (program.Maximize ? -1 : 1, program.ObjectiveConstant);
        (Rows, Columns) = (program.Matrix.Rows, program.Matrix.Columns);
        MatrixCopy = new(program.Matrix, cancellation);
        (_givenCosts, Costs) = (new(Columns), new(Columns));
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

    /// <summary>The costs that methods see. They are 0 while only feasibility is in question.</summary>
    public Buffer<T> Costs { get; }

    public ReadOnlySpan<T> TrueCosts => _givenCosts;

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

    public void SetCosts(ReadOnlySpan<T> costs) => Elementwise.Scale(T.CreateTruncating(Sense), costs, _givenCosts.Span);

    /// <summary>Brings all that is derived from the vectors up to date, as a run begins.</summary>
    public void Refresh(Span<double> scratch)
    {
        TrueCosts.CopyTo(Costs);
        HasCrossedBounds = false;
        for (int j = 0; j < Columns; j++)
        {
            HasCrossedBounds |= Lower[j] > Upper[j];
            scratch[j] = Costs[j].ToDouble();
        }

        CostScale = 1 + Reduction.Norm<double>(scratch[..Columns]);
        for (int i = 0; i < Rows; i++)
        {
            HasCrossedBounds |= RowLower[i] > RowUpper[i];
            scratch[i] = LargerFiniteBound(RowLower[i], RowUpper[i]);
        }

        BoundScale = 1 + Reduction.Norm<double>(scratch[..Rows]);
    }

    /// <summary>The program as a problem that any fitting method can take.</summary>
    public SaddleProblem<T> ToSaddleProblem() => new(
        new(new VariableCosts<T>(this)) { Smooth = Hessian is null ? null : new QuadraticFunction<T>(Hessian) },
        new(new RowSupport<T>(this)),
        new BilinearCoupling<T>(Matrix));
}
