namespace HpcSaddle.Solvers;

public static partial class Prox
{
    /// <summary>
    /// The symmetric positive semidefinite matrices of an order, or <paramref name="count"/> of them one after another. Each is
    /// stored whole and row by row, in order^2 variables.
    /// </summary>
    public static ProxFunction<T> SemidefiniteCone<T>(int order, int count = 1)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(order);
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        int blockLength = Guard.Fits((long)order * order, nameof(order));
        return new SemidefiniteConeSet<T>(Guard.Fits((long)blockLength * count, nameof(count)), order);
    }
}
