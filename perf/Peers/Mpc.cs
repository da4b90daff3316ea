using System.IO.Compression;
using System.Text.Json;
using HpcSaddle.Solvers;
using HpcSaddle.Sparse;

namespace HpcSaddle.Peers;

/// <summary>Model predictive control of a quadcopter: one QP over 20 stages, solved again from each new state.</summary>
internal static class Mpc
{
    private const int Stages = 20;

    /// <summary>The mean seconds of an update and a warm solve, the largest error of a first input, and the bytes allocated.</summary>
    public static double[] Run(string path)
    {
        using var file = new GZipStream(File.OpenRead(path), CompressionMode.Decompress);
        JsonElement data = JsonDocument.Parse(file).RootElement;
        double[][] a = Rows("A"), b = Rows("B"), starts = Rows("x0"), goals = Rows("goal"), right = Rows("ref_u");
        double[] q = Numbers(data.GetProperty("q"));

        // Each stage has its inputs u and then the state s that they lead to, with s - A (the state before) - B u = 0.
        int states = a.Length, inputs = b[0].Length, width = inputs + states, columns = Stages * width, rows = Stages * states;
        var matrix = new double[rows, columns];
        var hessian = new double[columns, columns];
        double[] lower = new double[columns], upper = new double[columns], costs = new double[columns], sides = new double[rows];
        for (int j = 0; j < columns; j++)
        {
            (int stage, int k) = Math.DivRem(j, width);
            hessian[j, j] = k < inputs ? 0.1 : q[k - inputs];
            upper[j] = k < inputs ? 2.4084 : k < inputs + 2 ? Math.PI / 6 : double.PositiveInfinity;
            lower[j] = k < inputs ? -0.9916 : -upper[j];
            for (int i = 0; i < states; i++)
            {
                matrix[(stage * states) + i, j] = k < inputs ? -b[i][k] : k - inputs == i ? 1 : 0;
                if (k >= inputs && stage + 1 < Stages)
                {
                    matrix[((stage + 1) * states) + i, j] = -a[i][k - inputs];
                }
            }
        }

        var linear = new LinearProgram<double>(costs, CsrMatrix.FromDense(matrix), sides, sides, lower, upper);
        using ProgramSolver<double> solver = new QuadraticProgram<double>(linear, CsrMatrix.FromDense(hessian)).CreateSolver();
        double worst = 0;
        long bytes = 0;
        Control(..1);
        double seconds = Timing.Seconds(() => Control(1..));
        return [seconds / (starts.Length - 1), worst, bytes];

        void Control(Range steps)
        {
            bytes = -GC.GetAllocatedBytesForCurrentThread();
            for (int step = steps.Start.Value; step < steps.End.GetOffset(starts.Length); step++)
            {
                for (int i = 0; i < states; i++)
                {
                    sides[i] = Kernels.Reduction.Dot<double>(a[i], starts[step]);
                    for (int stage = 0; stage < Stages; stage++)
                    {
                        costs[(stage * width) + inputs + i] = -q[i] * goals[step][i];
                    }
                }

                solver.UpdateCosts(costs);
                solver.UpdateRowBounds(sides, sides);
                worst = solver.Solve().Status == SolveStatus.Optimal ? worst : double.PositiveInfinity;
                for (int k = 0; k < inputs; k++)
                {
                    worst = Math.Max(worst, Math.Abs(solver.X[k] - right[step][k]));
                }
            }

            bytes += GC.GetAllocatedBytesForCurrentThread();
        }

        double[][] Rows(string name) => [.. data.GetProperty(name).EnumerateArray().Select(Numbers)];

        static double[] Numbers(JsonElement list) => [.. list.EnumerateArray().Select(entry => entry.GetDouble())];
    }
}
