namespace HpcSaddle.Modeling;

/// <summary>The vectors of one node on a tape.</summary>
internal readonly record struct Frame(Buffer<double>[] Inputs, Buffer<double> Value, Buffer<double> Adjoint, Buffer<double> Scratch);

/// <summary>An expression as a list of vector operations: forwards for its value, and backwards for a gradient. Neither allocates.</summary>
internal sealed class Tape
{
    private readonly Step[] _steps;
    private readonly (Variable Variable, Frame Frame)[] _variables;
    private readonly Buffer<double> _seed;

    public Tape(Expression root, Recipe recipe, TapeUse use)
    {
        Dictionary<Expression, Frame> frames = [];
        List<Step> steps = [];
        bool hasAdjoints = use >= TapeUse.Gradient;
        Walk.Up(root, frames.ContainsKey, node => frames[node] = Record(node), IsData);
        _steps = [.. steps];
        _variables = [.. frames.Where(pair => pair.Key is Variable).Select(pair => ((Variable)pair.Key, pair.Value))];
        (Value, _seed) = (frames[root].Value, frames[root].Adjoint);

        // What depends on parameters alone is worked out by the recipe, once for each update.
        bool IsData(Expression node) => node.Roles == Roles.None
            && (hasAdjoints || node.Operands.Length == 0 || (use == TapeUse.Data && node.Length > root.Length));

        Frame Record(Expression node)
        {
            if (IsData(node))
            {
                return new([], recipe.ValuesOf(node), new(hasAdjoints && ReferenceEquals(node, root) ? node.Length : 0), default);
            }

            if (node is Composite)
            {
                return frames[node.Operands[0]];
            }

            bool dropsOffsets = use == TapeUse.LinearPart && node is WeightedSum or Concatenation;
            Buffer<double>[] inputs = Array.ConvertAll(node.Operands, each => dropsOffsets && IsData(each) ? new(each.Length) : frames[each].Value);
            var frame = new Frame(inputs, new(node.Length), new(hasAdjoints ? node.Length : 0), new(node.ScratchLength));
            steps.Add(new(node, frame, Array.ConvertAll(node.Operands, each => frames[each].Adjoint)));
            return frame;
        }
    }

    /// <summary>As of the last <see cref="Forward"/>.</summary>
    public Buffer<double> Value { get; }

    public IEnumerable<Variable> Variables => _variables.Select(pair => pair.Variable);

    /// <summary>Sets the variables of a role. Until then they are 0.</summary>
    public void Load(Roles role, ReadOnlySpan<double> point)
    {
        foreach ((Variable variable, Frame frame) in _variables)
        {
            if (variable.Roles == role)
            {
                point.Slice(variable.Offset, variable.Length).CopyTo(frame.Value);
            }
        }
    }

    public ReadOnlySpan<double> Forward()
    {
        foreach (ref readonly Step step in _steps.AsSpan())
        {
            step.Node.Forward(step.Frame);
        }

        return Value;
    }

    /// <summary>Finds the gradient of seed'Value for some roles, at the point of the last <see cref="Forward"/>.</summary>
    public void Backward(ReadOnlySpan<double> seed, Roles roles)
    {
        foreach (ref readonly Step step in _steps.AsSpan())
        {
            step.Frame.Adjoint.Span.Clear();
        }

        seed.CopyTo(_seed);
        for (int s = _steps.Length - 1; s >= 0; s--)
        {
            ref readonly Step step = ref _steps[s];
            for (int k = 0; k < step.Sums.Length; k++)
            {
                if ((step.Node.Operands[k].Roles & roles) != 0)
                {
                    step.Node.Backward(step.Frame, k, step.Sums[k]);
                }
            }
        }
    }

    /// <summary>A role's part of what <see cref="Backward"/> found.</summary>
    public void Store(Roles role, Span<double> gradient)
    {
        gradient.Clear();
        foreach ((Variable variable, Frame frame) in _variables)
        {
            if (variable.Roles == role)
            {
                frame.Adjoint.Span.CopyTo(gradient[variable.Offset..]);
            }
        }
    }

    /// <summary>A node, with the adjoints of its operands.</summary>
    private readonly record struct Step(Expression Node, Frame Frame, Buffer<double>[] Sums);
}

internal enum TapeUse
{
    /// <summary>Values alone. The tape adds nothing to the recipe.</summary>
    Value,

    /// <summary>Values for the recipe itself. A longer part goes to the recipe too, so that all its entries share one evaluation.</summary>
    Data,
    Gradient,

    /// <summary>An affine expression less its offset, as a linear map and its transpose.</summary>
    LinearPart,
}
