using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// What the parts of a factorisation cost, in entries of a sparse matrix-vector product. The figures are those of AVX2, and
/// the same on all hardware, so that a matrix has the same pattern and the same counted work everywhere.
/// </summary>
internal static class LdlCost
{
    /// <summary>One index that the analysis visits.</summary>
    public const int Visit = 4;

    public const double DenseMultiplyAdd = 1.0 / 10, DenseEntry = 0.4, Column = 6, ThinUpdate = 3, Panel = 150, PanelUpdate = 40;

    /// <summary>The entries below the diagonal in neighbouring full columns that share some rows below them.</summary>
    [MethodImpl(Compile.Inline)]
    public static double Entries(double width, double below) => width * (below + (0.5 * (width - 1)));

    /// <summary>The multiply-adds of eliminating such columns.</summary>
    [MethodImpl(Compile.Inline)]
    public static double MultiplyAdds(double width, double below) =>
        width * ((0.5 * below * (below + width)) + (((width * width) - 1) * (1.0 / 6)));

    /// <summary>One panel's update of another.</summary>
    [MethodImpl(Compile.Inline)]
    public static double Update(double depth, double rows, double columns) =>
        PanelUpdate + ((rows - (0.5 * columns)) * columns * (0.7 + (depth * DenseMultiplyAdd))) + (rows * (1 + (depth * DenseEntry)));

    /// <summary>Clearing a panel and eliminating within it.</summary>
    [MethodImpl(Compile.Inline)]
    public static double Finish(double height, double width) =>
        Panel + (width * 4 * Column) + (height * (1 + (width * ((2 * DenseEntry) + (0.5 * width * DenseMultiplyAdd)))));
}
