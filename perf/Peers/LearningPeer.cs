using System.Runtime.InteropServices;
using HpcSaddle.Formats;
using HpcSaddle.Solvers;

namespace HpcSaddle.Peers;

/// <summary>LIBLINEAR on the samples of one file, and a plain evaluation of the objective that judges both sides.</summary>
internal sealed unsafe class LearningPeer : IDisposable
{
    private const int PrimalLogistic = 0, DualHinge = 3, DualLogistic = 7;

    private readonly nint _library = NativePeer.Load("liblinear", "liblinear-dev", "-llinear"), _samples;
    private readonly LibSvmFile _data;
    private readonly double[] _labels;

    public LearningPeer(LibSvmFile data)
    {
        double positive = data.Labels.ToArray().Max();
        (_data, _labels) = (data, [.. data.Labels.ToArray().Select(label => label == positive ? 1.0 : -1.0)]);
        var create = (delegate* unmanaged<int, int, int*, int*, double*, double*, nint>)NativeLibrary.GetExport(_library, "samples_create");
        fixed (int* starts = data.Features.RowStarts, indices = data.Features.ColumnIndices)
        fixed (double* values = data.Features.Values, labels = _labels)
        {
            _samples = create(data.Features.Rows, data.Features.Columns, starts, indices, values, labels);
        }
    }

    /// <summary>LIBLINEAR's solvers for a task, by their numbers.</summary>
    public static int[] Solvers(LearningTask task) => task == LearningTask.Svm ? [DualHinge] : [PrimalLogistic, DualLogistic];

    public double[] Train(int solver, double lambda, double tolerance)
    {
        double[] weights = new double[_data.Features.Columns];
        var train = (delegate* unmanaged<nint, int, double, double, double*, void>)NativeLibrary.GetExport(_library, "samples_train");
        fixed (double* destination = weights)
        {
            train(_samples, solver, 1 / (lambda * _labels.Length), tolerance, destination);
        }

        return weights;
    }

    public double Objective(LearningTask task, double lambda, double[] weights)
    {
        double[] scores = new double[_labels.Length];
        _data.Features.Multiply(weights, scores);
        double loss = scores.Zip(_labels, (score, label) => score * label)
            .Average(margin => task == LearningTask.Svm ? Math.Max(0, 1 - margin) : Math.Max(0, -margin) + Math.Log(1 + Math.Exp(-Math.Abs(margin))));
        return loss + (0.5 * lambda * weights.Sum(weight => weight * weight));
    }

    public void Dispose() => ((delegate* unmanaged<nint, void>)NativeLibrary.GetExport(_library, "samples_destroy"))(_samples);
}
