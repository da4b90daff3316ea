namespace HpcSaddle.Modeling;

/// <summary>
/// How all of a solver's data follow from the parameters. Lowering does its arithmetic here, which notes each step that involves a
/// parameter. <see cref="Replay"/> repeats those steps, in order and without allocating.
/// </summary>
internal sealed class Recipe
{
    private readonly List<double> _slots = [1];
    private readonly List<Instruction> _instructions = [];
    private readonly List<(int InstructionsBefore, Action Run)> _steps = [];
    private readonly Dictionary<Expression, Buffer<double>> _values = [];
    private readonly Dictionary<Expression, int> _firstSlots = [];

    public static ModelException NotFinite(object place) => new($"A number in {place} is not finite. Only a bound may be infinite.");

    /// <summary>The values of an expression, with any variables at 0. They are kept up to date, and a parameter's may be written.</summary>
    public Buffer<double> ValuesOf(Expression node) =>
        node is Constant constant ? constant.Values : _values.TryGetValue(node, out Buffer<double> values) ? values : _values[node] = Evaluate(node);

    /// <summary>The entries of <see cref="ValuesOf"/>, to calculate with.</summary>
    public Numbers NumbersOf(Expression node) => node switch
    {
        Constant constant => new(constant.Values, 0),
        Derived derived => new(default, 0, derived.Numbers),
        _ => new(default, _firstSlots.TryGetValue(node, out int first) ? first : _firstSlots[node] = GiveSlots(ValuesOf(node))),
    };

    public double Value(Number number) => number.Factor * _slots[number.Slot];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Number Times(Number a, Number b) =>
        a.Factor == 0 || b.Factor == 0 ? default
        : a.IsFixed || b.IsFixed ? new(a.Factor * b.Factor, a.Slot + b.Slot)
        : Note(new(_slots.Count, a, b, default));

    public Number Plus(Number a, Number b) =>
        a.Slot == b.Slot ? (a.Factor + b.Factor is var sum && sum == 0 ? default : new(sum, a.Slot))
        : a.Factor == 0 ? b
        : b.Factor == 0 ? a
        : Note(new(_slots.Count, a, new(1), b));

    /// <summary>The values of numbers. Whenever an update changes them, the same array is brought up to date and handed on.</summary>
    /// <param name="numbers">What to follow.</param>
    /// <param name="place">Where in the model they come from, for an error.</param>
    /// <param name="apply">What takes changed values.</param>
    /// <param name="mayBeInfinite">Whether they are bounds.</param>
    public double[] Watch(Number[] numbers, object place, Action<double[]> apply, bool mayBeInfinite = false)
    {
        double[] values = new double[numbers.Length];
        bool mayChange = Read(numbers, values);
        Check(values, place, mayBeInfinite);
        if (!mayChange)
        {
            return values;
        }

        int[] changing = [.. Enumerable.Range(0, numbers.Length).Where(k => !numbers[k].IsFixed)];
        bool isOwed = false;
        _steps.Add((_instructions.Count, Follow));
        return values;

        void Follow()
        {
            foreach (int k in changing)
            {
                double value = Value(numbers[k]);
                isOwed |= value != values[k];
                values[k] = value;
            }

            if (isOwed)
            {
                Check(values, place, mayBeInfinite);
                Apply(values, place, apply);
                isOwed = false;
            }
        }
    }

    /// <summary>Like <see cref="Watch"/>, but the first values are handed on too.</summary>
    public double[] Demand(Number[] numbers, object place, Action<double[]> apply)
    {
        double[] values = Watch(numbers, place, apply);
        Apply(values, place, apply);
        return values;
    }

    public void Replay()
    {
        int done = 0;
        foreach ((int instructionsBefore, Action run) in _steps)
        {
            Redo(done, instructionsBefore);
            done = instructionsBefore;
            run();
        }

        Redo(done, _instructions.Count);
    }

    private static void Check(ReadOnlySpan<double> values, object place, bool mayBeInfinite)
    {
        if (!values.IsEmpty && (mayBeInfinite ? TensorPrimitives.IsNaNAny(values) : !TensorPrimitives.IsFiniteAll(values)))
        {
            throw NotFinite(place);
        }
    }

    private static void Apply(double[] values, object place, Action<double[]> apply)
    {
        try
        {
            apply(values);
        }
        catch (ArgumentException refusal) when (refusal is not ModelException)
        {
            throw new ModelException($"The parameters do not suit {place}: {refusal.Message}", refusal);
        }
    }

    private Buffer<double> Evaluate(Expression node)
    {
        if (node is Parameter parameter)
        {
            return new(parameter.First.Span);
        }

        if (node is Derived derived)
        {
            var values = new Buffer<double>(node.Length);
            Do(() => Read(derived.Numbers, values));
            return values;
        }

        var tape = new Tape(node, this, TapeUse.Data);
        Do(() => tape.Forward());
        return tape.Value;
    }

    private int GiveSlots(Buffer<double> values)
    {
        int first = _slots.Count;
        CollectionsMarshal.SetCount(_slots, first + values.Length);
        Do(() => values.Span.CopyTo(CollectionsMarshal.AsSpan(_slots)[first..]));
        return first;
    }

    private void Redo(int first, int end)
    {
        for (int k = first; k < end; k++)
        {
            _slots[_instructions[k].Slot] = Result(_instructions[k]);
        }
    }

    private void Do(Action step)
    {
        step();
        _steps.Add((_instructions.Count, step));
    }

    /// <summary>Gives whether any of them follows a parameter.</summary>
    private bool Read(Number[] numbers, Span<double> values)
    {
        int slots = 0;
        for (int k = 0; k < numbers.Length; k++)
        {
            values[k] = Value(numbers[k]);
            slots |= numbers[k].Slot;
        }

        return slots != 0;
    }

    private Number Note(Instruction instruction)
    {
        _instructions.Add(instruction);
        _slots.Add(Result(instruction));
        return new(1, instruction.Slot);
    }

    private double Result(Instruction instruction) => (Value(instruction.A) * Value(instruction.B)) + Value(instruction.C);

    /// <summary>slot = A B + C.</summary>
    private readonly record struct Instruction(int Slot, Number A, Number B, Number C);
}
