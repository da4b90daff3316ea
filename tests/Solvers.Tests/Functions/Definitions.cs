namespace HpcSaddle.Solvers.Tests.Functions;

/// <summary>The longer definitions in the catalogue.</summary>
internal static class Definitions
{
    /// <summary>How far a 3 x 3 matrix is from symmetric, or the shift that gives it positive pivots if that is more.</summary>
    public static double OutsideSemidefinite(double[] m)
    {
        double low = 0, high = 1 + m.Sum(Math.Abs);
        for (int k = 0; k < 60; k++)
        {
            double shift = (low + high) / 2, first = m[0] + shift, second = m[4] + shift - (m[1] * m[1] / first);
            double third = m[8] + shift - (m[2] * m[2] / first) - (Math.Pow(m[5] - (m[1] * m[2] / first), 2) / second);
            (low, high) = first > 0 && second > 0 && third > 0 ? (low, shift) : (shift, high);
        }

        return Math.Max(low, Math.Abs(m[1] - m[3]) + Math.Abs(m[2] - m[6]) + Math.Abs(m[5] - m[7]));
    }
}
