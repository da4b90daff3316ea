namespace HpcSaddle.Solvers;

/// <summary>
/// A training set as the saddle problem min over w, max over y of penalty(w) + y'Aw - sum loss*(y), in the solver's
/// precision. In double it shares the set's matrix and labels.
/// </summary>
internal sealed class LearningProblem<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly TrainingSet _data;
    private readonly StoredMatrix<T> _matrix;
    private readonly Buffer<T> _labels;

    /// <param name="data">The data, which the problem follows.</param>
    /// <param name="blocks">The most blocks to cut the samples into.</param>
    /// <param name="cancellation">Stops the copying.</param>
    public LearningProblem(TrainingSet data, int blocks, CancellationToken cancellation)
    {
        StoredMatrix<double> design = data.Design.Matrix;
        _matrix = design as StoredMatrix<T> ?? (StoredMatrix<T>?)(design as CsrMatrix<double>)?.Copy<T>(cancellation)
            ?? new DenseMatrix<T>(design.Rows, design.Columns);
        _data = data;
        _labels = data.LabelStore is Buffer<T> shared ? shared : new(data.Samples);
        TakeLabels();
        TakeFeatures(cancellation);
        var losses = new ProxFunction<T>[Math.Clamp(data.Samples, 1, blocks)];
        for (int k = 0, first = 0; k < losses.Length; first += losses[k++].Dimension)
        {
            losses[k] = new LossConjugate<T>(data.Task, _labels, first, (data.Samples - first) / (losses.Length - k));
        }

        Saddle = new(new(new WeightPenalty<T>(data)), new(losses), new BilinearCoupling<T>(_matrix));
    }

    public SaddleProblem<T> Saddle { get; }

    public void TakeLabels()
    {
        if (typeof(T) != typeof(double))
        {
            Elementwise.Convert<double, T>(_data.Labels, _labels);
        }
    }

    public void TakeFeatures(CancellationToken cancellation = default)
    {
        if (typeof(T) != typeof(double))
        {
            Pieces.Convert<double, T>(new RowView<double>(_data.Design.Matrix).Values, new RowView<T>(_matrix).Values, cancellation);
        }
    }
}
