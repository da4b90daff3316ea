namespace HpcSaddle.Solvers;

/// <summary>
/// Checks that the processes' problems are shares of one. What each holds whole, they must hold alike: a replicated player, and
/// every constraint's right-hand side and set. Functions and operators are compared by what they do to a few random points.
/// </summary>
internal sealed class SaddleShare<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Processes _processes;
    private readonly Side[] _sides;
    private readonly Buffer<T> _point, _image, _scratch;

    public SaddleShare(SaddleProblem<T> share, SolveContext context, Processes processes)
    {
        _processes = processes;
        processes.RequireSame("the players that are split", context.Split switch
        {
            Split.X => "the minimizer",
            Split.Y => "the maximizer",
            _ => "both",
        });
        if (!share.Coupling.IsSmoothInY || share.Coupling is BlockTermCoupling<T>)
        {
            throw new ArgumentException("A coupling with block terms, or with kinks in y, cannot be split across processes.");
        }

        processes.RequireSame("whether the coupling is a BilinearCoupling", share.Bilinear is not null);
        _sides =
        [
            new("the minimizer", share.Minimizer, context.Over(Split.X).IsSplit),
            new("the maximizer", share.Maximizer, context.Over(Split.Y).IsSplit),
        ];
        Array.ForEach(_sides, RequireSameShape);
        int longest = _sides.Max(side => Math.Max(side.Player.MultiplierCount, side.IsSplit ? 0 : side.Player.Dimension));
        _point = new(longest);
        _image = new(longest);
        _scratch = new(
            _sides.Max(side => Math.Max(side.Player.Prices.ScratchLength, side.IsSplit ? 0 : side.Player.Function.ScratchLength)));
        RequireSameData();
    }

    // A near point shows a function's weights, and a far one its bounds.
    private static ReadOnlySpan<double> Reaches => [1e-3, 1, 1e12, -1e12];

    /// <summary>Throws on every process unless their present data agree. Only a difference allocates.</summary>
    public void RequireSameData()
    {
        foreach (Side side in _sides)
        {
            Player<T> player = side.Player;
            foreach (Constraint<T> constraint in player.ConstraintSpan)
            {
                _processes.RequireSameEntries(side.RightHandSide, constraint.RightHandSide);
            }

            RequireSame(side.Sets, player.Prices);
            if (!side.IsSplit)
            {
                RequireSame(side.Blocks, player.Function);
                RequireSameOperators(side);
            }
        }
    }

    private void RequireSameShape(Side side)
    {
        (string name, Player<T> player, bool isSplit) = side;
        if (!isSplit)
        {
            _processes.RequireSame($"the number of variables of {name}, which is not split", player.Dimension);
            _processes.RequireSame($"the Smooth cost of {name}, which is not split", player.Smooth?.GetType().Name ?? "none");
        }

        _processes.RequireSame($"the number of {name}'s constraints", player.ConstraintSpan.Length);
        for (int k = 0; k < player.ConstraintSpan.Length; k++)
        {
            Constraint<T> constraint = player.ConstraintSpan[k];
            if (isSplit && !constraint.SplitsByColumns)
            {
                throw new ArgumentException($"Constraint {k} of {name} cannot be split across processes, since it is quadratic or a set on "
                    + "all variables together. A split player's constraints need a matrix, of which each process gives its own columns.");
            }

            _processes.RequireSame($"the kind of {name}'s constraint {k}", constraint.Kind);
            _processes.RequireSame($"the rows of {name}'s constraint {k}", constraint.Matrix.Rows);
        }
    }

    private void RequireSame(string what, ProxFunction<T> function)
    {
        foreach (double reach in function.Dimension == 0 ? default : Reaches)
        {
            Span<T> point = Draw(function.Dimension, reach);
            function.Apply(point, T.One, point, _scratch, null);
            _processes.RequireSameEntries<T>(what, point);
        }
    }

    private void RequireSameOperators(Side side)
    {
        Player<T> player = side.Player;
        Span<T> point = Draw(player.Dimension, 1);
        player.Function.Project(point, _scratch, null);
        if (player.Smooth is { } smooth)
        {
            smooth.Gradient(point, _image[..point.Length]);
            _processes.RequireSameEntries<T>(side.Smooth, _image[..point.Length]);
        }

        // The projection may have cleared entries, and with them columns.
        Draw(player.Dimension, 1);
        foreach (Constraint<T> constraint in player.ConstraintSpan)
        {
            constraint.Matrix.Multiply(point, _image[..constraint.Matrix.Rows]);
            _processes.RequireSameEntries<T>(side.Matrix, _image[..constraint.Matrix.Rows]);
        }
    }

    private Span<T> Draw(int length, double reach)
    {
        Span<T> point = _point[..length];
        new RandomStream(0).Fill(point);
        Elementwise.Scale<T>(reach.To<T>(), point, point);
        return point;
    }

    /// <summary>A player, with the names of its parts made beforehand.</summary>
    private sealed record Side(string Name, Player<T> Player, bool IsSplit)
    {
        public string RightHandSide { get; } = $"the right-hand side of a constraint of {Name}";

        public string Sets { get; } = $"the set of a constraint of {Name}";

        public string Matrix { get; } = $"the matrix of a constraint of {Name}";

        public string Blocks { get; } = $"the blocks of {Name}";

        public string Smooth { get; } = $"the Smooth cost of {Name}";
    }
}
