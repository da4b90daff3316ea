namespace HpcSaddle.Solvers;

/// <summary>
/// The exact ADMM step of a group whose blocks are quadratics without bounds, under equalities. With their curvatures q, the
/// proximal weight h and the linearised step u from x, which has the inverse length s, it is one Newton step:
/// <code>
/// (q + h / D^2 + gamma A'S^2 A) (x+ - x) = (q + s / D^2) (u - x)
/// </code>
/// </summary>
internal sealed class LinearGroup<T>(IPiecewiseQuadratic<T>[] blocks, Range entries, QuasiDefinite<T> system)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly double[] _curvatures = new double[system.Upper.Length];
    private (double Weight, double Penalty) _factored;

    /// <summary>False while a block has a bound, which an update may add or remove.</summary>
    public bool Applies { get; private set; }

    public static LinearGroup<T>? TryCreate(SaddleProblem<T> problem, Range blocks, Range entries, SolveContext context)
    {
        IPiecewiseQuadratic<T>?[] forms = [.. problem.Minimizer.Blocks.Take(blocks).Select(Form)];
        LinearOperator<T>[] matrices = [.. problem.Minimizer.Constraints.Select(constraint => constraint.Matrix)];
        return problem.Coupling is not BlockTermCoupling<T> && ProxAdmm<T>.HasOnlyEqualities(problem.Minimizer) && !forms.Contains(null)
            && QuasiDefinite<T>.TryCreate(matrices, entries, context) is { } system
            ? new(forms!, entries, system)
            : null;

        static IPiecewiseQuadratic<T>? Form(ProxFunction<T> block) =>
            block is TiltedFunction<T> or ShiftedFunction<T> ? Form(block.Inner!)
            : block is L1Penalty<T> ? null : block as IPiecewiseQuadratic<T>;
    }

    public void Prepare()
    {
        system.Refresh();
        Applies = true;
        int next = 0;
        foreach (IPiecewiseQuadratic<T> block in blocks)
        {
            PiecewiseQuadratic<T> terms = block.Terms;
            for (int i = 0; i < ((ProxFunction<T>)block).Dimension; i++)
            {
                Applies &= T.IsInfinity(terms.Lower[i]) && T.IsInfinity(terms.Upper[i]);
                _curvatures[next++] = terms.Curvature[i].ToDouble();
            }
        }
    }

    /// <summary>Drops the factor, whose units may have changed.</summary>
    public void Forget() => _factored = default;

    /// <summary>Factors, unless h and gamma are those of the last step. False means a pause.</summary>
    public bool TryFactor(double weight, double penalty, double inverseStep, ConstraintScaling<T> units)
    {
        if (_factored != (weight, penalty))
        {
            // A little proximal weight keeps the step unique where A has dependent columns.
            _factored = (weight, penalty);
            Span<double> upper = system.UpperDiagonal;
            Elementwise.Convert(units.Variables.InverseSquares[entries], upper);
            Elementwise.Combine<double>(1, _curvatures, Math.Max(weight, Precision.RootEpsilon<T>() * inverseStep), upper, upper);
            Elementwise.Convert(units.Rows.InverseSquares, system.LowerDiagonal);
            Elementwise.Scale(-1 / penalty, system.LowerDiagonal, system.LowerDiagonal);
            system.Begin();
        }

        return system.TryFactor();
    }

    /// <summary>Turns u - x into x+ - x.</summary>
    public void Correct(double inverseStep, Scale<T> units, Span<T> move)
    {
        Span<double> upper = system.Upper;
        for (int i = 0; i < upper.Length; i++)
        {
            upper[i] = (_curvatures[i] + (inverseStep * units.InverseSquares[entries][i].ToDouble())) * move[i].ToDouble();
        }

        system.Lower.Clear();
        system.Solve();
        Elementwise.Convert<double, T>(upper, move);
    }
}
