namespace HpcSaddle.Solvers;

/// <summary>
/// One side of a <see cref="SaddleProblem{T}"/>: its variables in consecutive blocks, and the convex costs that it pays
/// whatever the other side does.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class Player<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Constraint<T>[] _constraints = [];

    /// <summary>Gives the player one block of variables for each function, in order.</summary>
    public Player(params IEnumerable<ProxFunction<T>> blocks)
    {
        ProxFunction<T>[] copy = Guard.Copy(blocks);
        Blocks = Array.AsReadOnly(copy);
        Sum = new SeparableSum<T>(copy);
        Function = copy.Length == 1 ? copy[0] : Sum;
    }

    /// <summary>The cost or set of each block.</summary>
    public IReadOnlyList<ProxFunction<T>> Blocks { get; }

    /// <summary>The number of variables in all blocks.</summary>
    public int Dimension => Function.Dimension;

    /// <summary>A smooth cost on all of the player's variables, if any.</summary>
    public SmoothFunction<T>? Smooth
    {
        get;
        init
        {
            Match(value?.Dimension ?? Dimension, nameof(Smooth));
            field = value;
        }
    }

    /// <summary>Constraints on all of the player's variables together.</summary>
    public IReadOnlyList<Constraint<T>> Constraints
    {
        get => Array.AsReadOnly(_constraints);
        init
        {
            _constraints = Guard.Copy(value, nameof(Constraints));
            foreach (Constraint<T> constraint in _constraints)
            {
                Match(constraint.Matrix.Columns, nameof(Constraints));
                MultiplierCount = Guard.Fits((long)MultiplierCount + constraint.Matrix.Rows, nameof(Constraints), "multipliers");
            }
        }
    }

    /// <summary>The blocks with their places.</summary>
    internal SeparableSum<T> Sum { get; }

    /// <summary>All blocks as one function.</summary>
    internal ProxFunction<T> Function { get; }

    internal ReadOnlySpan<Constraint<T>> ConstraintSpan => _constraints;

    internal int MultiplierCount { get; private init; }

    /// <summary>The cost of all the constraints' multipliers.</summary>
    internal SeparableSum<T> Prices => field ??= new([.. _constraints.Select(constraint => constraint.Price)]);

    private void Match(int dimension, string name)
    {
        if (dimension != Dimension)
        {
            Guard.Throw(name, $"takes {dimension} variables, but the player's blocks have {Dimension}");
        }
    }
}
