using System.Numerics;
using HpcSaddle.Kernels;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

/// <summary>Small data in either precision.</summary>
internal static class Typed<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static double Tolerance => typeof(T) == typeof(float) ? 1e-4 : 1e-7;

    public static T[] Vector(params IEnumerable<double> entries) => [.. entries.Select(entry => entry.To<T>())];

    public static DenseMatrix<T> Matrix(int rows, params double[] entries) => new(rows, entries.Length / rows, Vector(entries));

    public static double[] Wide(ReadOnlySpan<T> entries) => [.. entries.ToArray().Select(entry => entry.ToDouble())];

    /// <summary>A sum over entries, whose terms are given the index and the entry.</summary>
    public sealed class Sum(int dimension, Func<int, double, double> value, Func<int, double, double> slope, double? modulus = null)
        : SmoothFunction<T>(dimension)
    {
        public override double? StrongConvexity => modulus;

        /// <summary>The extremes of all entries that the gradient was asked for.</summary>
        public (double Least, double Most) Seen { get; private set; } = (double.PositiveInfinity, double.NegativeInfinity);

        public override void Gradient(ReadOnlySpan<T> point, Span<T> gradient)
        {
            for (int i = 0; i < point.Length; i++)
            {
                Seen = (Math.Min(Seen.Least, point[i].ToDouble()), Math.Max(Seen.Most, point[i].ToDouble()));
                gradient[i] = slope(i, point[i].ToDouble()).To<T>();
            }
        }

        public override double Value(ReadOnlySpan<T> point, Span<T> scratch)
        {
            double sum = 0;
            for (int i = 0; i < point.Length; i++)
            {
                sum += value(i, point[i].ToDouble());
            }

            return sum;
        }
    }
}
