using System.Numerics;
using HpcSaddle.Kernels;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

/// <summary>y'Kx + sum exp(x) - sum exp(y), whose gradient is only locally Lipschitz.</summary>
internal sealed class ExponentialCoupling<T>(LinearOperator<T> matrix) : Coupling<T>(matrix.Columns, matrix.Rows)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override void GradientX(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient)
    {
        matrix.MultiplyTransposed(y, gradient);
        for (int i = 0; i < x.Length; i++)
        {
            gradient[i] += T.Exp(x[i]);
        }
    }

    public override void GradientY(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient)
    {
        matrix.Multiply(x, gradient);
        for (int i = 0; i < y.Length; i++)
        {
            gradient[i] -= T.Exp(y[i]);
        }
    }

    public override double Value(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> scratch)
    {
        matrix.Multiply(x, scratch[..y.Length]);
        double sum = Reduction.Dot(y, scratch[..y.Length]);
        for (int i = 0; i < x.Length + y.Length; i++)
        {
            sum += i < x.Length ? Math.Exp(x[i].ToDouble()) : -Math.Exp(y[i - x.Length].ToDouble());
        }

        return sum;
    }
}

/// <summary>A coupling of one x and one y, from formulas.</summary>
internal sealed class ScalarCoupling(
    Func<double, double, double> value, Func<double, double, double> slopeX, Func<double, double, double> slopeY, bool smooth = true)
    : Coupling<double>(1, 1)
{
    public override bool IsSmoothInY => smooth;

    public override void GradientX(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient) => gradient[0] = slopeX(x[0], y[0]);

    public override void GradientY(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient) => gradient[0] = slopeY(x[0], y[0]);

    public override double Value(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> scratch) => value(x[0], y[0]);
}
