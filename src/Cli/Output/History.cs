namespace HpcSaddle.Cli;

/// <summary>A run's certificates, for its plot. Every second one is dropped whenever there are too many, so memory stays bounded.</summary>
internal sealed class History
{
    private const int MostPoints = 2000;

    private List<SolveResult> _points = [];
    private long _seen, _stride = 1;

    public void Add(in SolveResult result)
    {
        if (_seen++ % _stride == 0)
        {
            _points.Add(result);
        }

        if (_points.Count == MostPoints)
        {
            (_points, _stride) = ([.. _points.Where((_, index) => index % 2 == 0)], 2 * _stride);
        }
    }

    public void Plot(Answer answer, TextWriter writer)
    {
        // The result is the best point, which after a limit may be an early one. It ends the curve only if it is new.
        List<SolveResult> points = answer.Result is { } last && _points.TrueForAll(point => last.Error < point.Error) ? [.. _points, last] : _points;
        List<Curve> curves = [Of("relative error", point => point.Error), Of("gap", point => point.Gap)];
        if (answer.Kind == ProblemKind.Program)
        {
            curves.AddRange(Of("primal residual", point => point.PrimalResidual), Of("dual residual", point => point.DualResidual));
        }

        ConvergencePlot.Write(writer, answer.FileName, $"{answer.Description}; {answer.Method}: {answer.Status}", curves, answer.Tolerance);

        Curve Of(string name, Func<SolveResult, double> measure) => new(name, [.. points.Select(point => (point.Iterations, measure(point)))]);
    }
}
