using HpcSaddle.Solvers;
using HpcSaddle.Sparse;

namespace HpcSaddle.Micro;

/// <summary>What is built on an operator. The operators are diagonal, so that their products hide little of the rest.</summary>
internal static class OperatorContests
{
    public static Contest[] All { get; } =
    [
        Of("block-operator", Blocks, (matrix, d) => matrix.Multiply(d.Point, d.Result), d =>
        {
            for (int i = 0; i < d.Result.Length; i++)
            {
                d.Result[i] = 2 * d.Other[i] * d.Point[i];
            }
        }),
        Of("weighted-loss", Loss, (coupling, d) => coupling.GradientX(d.Point, d.Positive, d.Result), d =>
        {
            for (int i = 0; i < d.Result.Length; i++)
            {
                double signed = d.Labels[i] * d.Other[i];
                d.Result[i] = -d.Positive[i] * signed / (1 + Math.Exp(signed * d.Point[i]));
            }
        }),
    ];

    private static Contest Of<TSubject>(string name, Func<Data, TSubject> create, Action<TSubject, Data> kernel, Action<Data> rival)
    {
        (Data? Data, TSubject Subject) last = default;
        void Kernel(Data d)
        {
            if (last.Data != d)
            {
                last = (d, create(d));
            }

            kernel(last.Subject, d);
        }

        return new(name, Kernel, rival);
    }

    private static Coupling<double> Loss(Data d) => WeightedLoss.Logistic<double>(LinearOperator.Diagonal<double>(d.Other), d.Labels);

    /// <summary>Twice a diagonal, as its upper rows stacked on its lower ones.</summary>
    private static LinearOperator<double> Blocks(Data d)
    {
        int n = d.Other.Length;
        CsrMatrix<double> Rows(int first, int count) =>
            CsrMatrix.FromTriplets(count, n, Enumerable.Range(0, count).Select(i => (i, first + i, d.Other[first + i])));
        return LinearOperator.Scale(LinearOperator.Stack<double>(Rows(0, n / 2), Rows(n / 2, n - (n / 2))), 2);
    }
}
