using HpcSaddle.Solvers;
using HpcSaddle.Sparse;

namespace HpcSaddle.Peers;

/// <summary>
/// A seeded covering program: the least c'x with Ax >= b and x in [0, 1]. Each entry follows from its place alone, so a process
/// draws only its own columns, and the whole is the same for any number of processes.
/// </summary>
internal readonly record struct CoveringProgram(int Rows, int Columns, int PerColumn)
{
    public double Entries => (double)Columns * PerColumn;

    public LinearProgram<double> Share(int rank, int count)
    {
        int first = (int)((long)Columns * rank / count), columns = (int)((long)Columns * (rank + 1) / count) - first;
        int stretch = Rows / PerColumn;
        int[] starts = new int[columns + 1], indices = new int[columns * PerColumn];
        double[] values = new double[indices.Length], costs = new double[columns];
        for (int j = 0, k = 0; j < columns; starts[++j] = k)
        {
            costs[j] = 1 + (9 * Uniform(first + j, 0));
            for (int entry = 0; entry < PerColumn; entry++, k++)
            {
                // The first columns reach every row, since an empty one could not be covered.
                indices[k] = (entry * stretch) + (first + j < stretch ? first + j : (int)(stretch * Uniform(first + j, (2 * entry) + 1)));
                values[k] = 0.5 + Uniform(first + j, (2 * entry) + 2);
            }
        }

        // A row asks for about a tenth of what all of its columns would give.
        double demand = 0.1 * Entries / Rows;
        double[] lower = [.. Generate.Uniform(Rows, new(0)).Select(draw => demand * (0.5 + draw))];
        double[] upper = [.. lower.Select(_ => double.PositiveInfinity)];
        CsrMatrix<double> matrix = new CsrMatrix<double>(columns, Rows, starts, indices, values).Transpose();
        return new(costs, matrix, lower, upper, new double[columns], [.. costs.Select(_ => 1.0)]);
    }

    /// <summary>A column's numbers in [0, 1), by the mixing function of SplitMix64.</summary>
    private static double Uniform(int column, int index)
    {
        ulong bits = (((ulong)column << 32) + (ulong)index + 1) * 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return Math.ScaleB((bits ^ (bits >> 31)) >> 11, -53);
    }
}
