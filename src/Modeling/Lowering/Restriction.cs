namespace HpcSaddle.Modeling;

/// <summary>
/// A constraint as a solver takes it, with affine sides: Lesser &lt;= Greater, or ==, or Lesser in a set. If the set is a ball that
/// stands for a bound on a norm, Greater is its radius.
/// </summary>
internal readonly record struct Restriction(Expression Lesser, Expression? Greater, bool IsEqual, ProxFunction<double>? Set, Origin Origin)
{
    public bool IsLinear => Set is null && !Lesser.IsMatrixFree && !Greater!.IsMatrixFree;

    /// <summary>The entries that share one dual.</summary>
    public int Group => Set is BlockSet<double> ball && Greater is not null ? ball.BlockLength : 1;
}

/// <summary>The constraint of the model that a restriction serves.</summary>
/// <param name="Relation">Its place in the model; -1 for the objective.</param>
/// <param name="Price">The rate of its player's cost for each unit of multiplier; 0 if the restriction only defines a new variable.</param>
/// <param name="Factor">A further factor on the price, if any.</param>
internal readonly record struct Origin(int Relation, double Price = 0, Expression? Factor = null);

/// <summary>Takes the multiplier of one row, or one ball, of a restriction on a player.</summary>
internal delegate void MultiplierSink(in Restriction restriction, int row, double multiplier);
