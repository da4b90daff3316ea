namespace HpcSaddle.Solvers;

/// <summary>How the mirror-step methods measure distance in a block. See <see cref="Prox.WithGeometry"/>.</summary>
public enum Geometry
{
    /// <summary>Half the squared distance.</summary>
    Euclidean,

    /// <summary>Relative entropy, for a simplex, a product of simplices, or a box within x &gt;= 0 such as the orthant.</summary>
    Entropy,

    /// <summary>The divergence of -sum log x, for a box within x &gt;= 0.</summary>
    Burg,

    /// <summary>The relative entropy of the distances to both bounds, for a finite box.</summary>
    FermiDirac,
}
