namespace HpcSaddle.Modeling;

/// <summary>
/// A problem as it reads on paper: the minimum over some variables, and the maximum over others, of an objective, with constraints on
/// each player's own variables. Either player may be absent. One thread may build it at a time.
/// </summary>
public sealed class Model
{
    private readonly OrderedDictionary<string, Expression> _named = [];
    private readonly List<Relation> _relations = [];
    private readonly Dictionary<int, string> _relationNames = [];
    private readonly HashSet<string> _takenNames = [];
    private readonly int[] _dimensions = new int[(int)Roles.All];

    // A bound that is still to come may give a variable its sign, so this refuses only what none could mend.
    private readonly Rules _hopeful = new(null);

    /// <summary>A scalar that is convex in the minimizer's variables and concave in the maximizer's; 0 until it is set.</summary>
    /// <exception cref="ModelException">It breaks a rule.</exception>
    public Expression Objective
    {
        get;
        set
        {
            Adopt(Expression.Given(value));
            if (value.Length != 1 || (value.Roles & Roles.Uncertain) != 0)
            {
                throw new ModelException(value.Length != 1
                    ? $"The objective {value} is {value.Shape}, but must be a scalar. Sum adds up its entries."
                    : $"The objective {value} holds an uncertain variable. For its worst case, make that a Maximizer.");
            }

            _hopeful.CheckObjective(value);
            field = value;
        }
    } = 0;

    /// <summary>Adds a scalar that the minimizer chooses. It is free until a constraint bounds it.</summary>
    public Variable Minimizer(string name) => Add(name, Roles.Minimizer, Shape.Scalar);

    /// <summary>Adds a vector that the minimizer chooses.</summary>
    public Variable Minimizer(string name, int length) => Add(name, Roles.Minimizer, Shape.Vector(length));

    /// <summary>Adds a matrix that the minimizer chooses.</summary>
    public Variable Minimizer(string name, int rows, int columns) => Add(name, Roles.Minimizer, Shape.Matrix(rows, columns));

    /// <summary>Adds a scalar that the maximizer chooses. It is free until a constraint bounds it.</summary>
    public Variable Maximizer(string name) => Add(name, Roles.Maximizer, Shape.Scalar);

    /// <summary>Adds a vector that the maximizer chooses.</summary>
    public Variable Maximizer(string name, int length) => Add(name, Roles.Maximizer, Shape.Vector(length));

    /// <summary>Adds a matrix that the maximizer chooses.</summary>
    public Variable Maximizer(string name, int rows, int columns) => Add(name, Roles.Maximizer, Shape.Matrix(rows, columns));

    /// <summary>Adds a scalar for <see cref="Relation.ForAll"/>. Nobody chooses it, so it gets no value.</summary>
    public Variable Uncertain(string name) => Add(name, Roles.Uncertain, Shape.Scalar);

    /// <summary>Adds a vector for <see cref="Relation.ForAll"/>.</summary>
    public Variable Uncertain(string name, int length) => Add(name, Roles.Uncertain, Shape.Vector(length));

    /// <summary>Adds a matrix for <see cref="Relation.ForAll"/>.</summary>
    public Variable Uncertain(string name, int rows, int columns) => Add(name, Roles.Uncertain, Shape.Matrix(rows, columns));

    /// <summary>Adds data that <see cref="ModelSolver.Update(Parameter, ReadOnlySpan{double})"/> can change.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="value">Its first value, which gives its shape: a finite number, array, span or tensor.</param>
    /// <param name="nonnegative">Whether it will never be negative. The weight of a nonlinear term must say so.</param>
    public Parameter Parameter(string name, Expression value, bool nonnegative = false)
    {
        Constant first = Expression.Given(value) as Constant ?? throw new ModelException($"The value of {name} must be plain numbers, but is {value}.");
        var parameter = new Parameter(this, Unused(name), first, nonnegative);
        _named.Add(name, parameter);
        return parameter;
    }

    /// <summary>The same for a vector, such as <c>[1, 2]</c>.</summary>
    public Parameter Parameter(string name, ReadOnlySpan<double> values, bool nonnegative = false) => Parameter(name, (Expression)values, nonnegative);

    /// <summary>Adds a constraint on one player's variables, and returns it for <see cref="ModelSolver.Dual(Relation)"/>.</summary>
    /// <exception cref="ModelException">It breaks a rule.</exception>
    public Relation Require(Relation constraint)
    {
        Check(constraint);
        _relations.Add(constraint);
        return constraint;
    }

    /// <summary>Adds a constraint under a name, by which its dual is found and a conflict reports it.</summary>
    /// <exception cref="ModelException">It breaks a rule.</exception>
    public Relation Require(string name, Relation constraint)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        Check(constraint);
        _relationNames[_relations.Count] = _takenNames.Add(name) ? name : throw new ModelException($"The model already has a constraint named {name}.");
        _relations.Add(constraint);
        return constraint;
    }

    /// <summary>Adds all of these constraints, or none if one breaks a rule.</summary>
    /// <exception cref="ModelException">One breaks a rule.</exception>
    public void Require(params IEnumerable<Relation> constraints)
    {
        Relation[] copy = Guard.Copy(constraints);
        Array.ForEach(copy, Check);
        _relations.AddRange(copy);
    }

    /// <summary>Checks the model, lowers it, and allocates everything that solving needs. The solver sees no later change to the model.</summary>
    /// <param name="options">The settings. Unless they name a test, it is <see cref="OptimalityTest.UnitFree"/>.</param>
    /// <param name="cancellationToken">Stops the set-up.</param>
    /// <exception cref="ModelException">The model breaks a rule.</exception>
    public ModelSolver CreateSolver(SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        new(Snapshot(), options ?? new(), cancellationToken);

    /// <summary>Checks and lowers the model, and says what a solver would be given: a matrix game, an LP, a QP, or a saddle problem.</summary>
    /// <exception cref="ModelException">The model breaks a rule.</exception>
    public string Explain() => LoweredModel.Of(Snapshot()).Describe();

    /// <summary>The model as it was written.</summary>
    public override string ToString() => string.Join('\n', (IEnumerable<string>)
    [
        .. Declare("minimize over", Roles.Minimizer),
        .. Declare("maximize over", Roles.Maximizer),
        .. Declare("uncertain", Roles.Uncertain),
        .. Declare("given", Roles.None),
        $"objective {Objective}",
        .. _relations.Select((relation, k) => $"subject to {(_relationNames.TryGetValue(k, out string? name) ? $"{name}: " : "")}{relation}"),
    ]);

    internal static Model? Common(Model? model, Expression part) => model is null || part.Owner is null || part.Owner == model
        ? model ?? part.Owner
        : throw new ModelException($"{part} belongs to another model.");

    private IEnumerable<string> Declare(string words, Roles role)
    {
        string[] names = [.. _named.Values.Where(each => each.Roles == role).Select(each => each.Shape.Rank switch
        {
            0 => $"{each}",
            1 => Invariant($"{each}[{each.Rows}]"),
            _ => Invariant($"{each}[{each.Rows}, {each.Columns}]"),
        })];
        return names.Length == 0 ? [] : [$"{words} {string.Join(", ", names)}"];
    }

    private Statement Snapshot() => new(this, Objective, [.. _relations], new(_relationNames), new(_named), [.. _dimensions]);

    private Variable Add(string name, Roles role, Shape shape)
    {
        var variable = new Variable(this, Unused(name), role, shape, _dimensions[(int)role]);
        _dimensions[(int)role] = Guard.Fits((long)variable.Offset + shape.Length, name, "entries with its player's others");
        _named.Add(name, variable);
        return variable;
    }

    private string Unused(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        return _named.ContainsKey(name) ? throw new ModelException($"The model already has a variable or parameter named {name}.") : name;
    }

    private void Adopt(Expression part) => Common(this, part);

    private void Adopt(Relation relation)
    {
        Adopt(relation.Left);
        Adopt(relation.Right);
        Adopt(relation.Before?.Left ?? relation.Left);
    }

    private void Check(Relation constraint)
    {
        ArgumentNullException.ThrowIfNull(constraint);
        Adopt(constraint);
        if ((constraint.Roles & ~Roles.Uncertain) == (Roles.Minimizer | Roles.Maximizer))
        {
            throw new ModelException($"{constraint} ties the two players together, but each may constrain only its own variables. "
                + "To make it hold whatever happens, use an Uncertain variable and ForAll.");
        }

        if (constraint.Uncertainty is null && (constraint.Roles & Roles.Uncertain) != 0)
        {
            throw new ModelException($"{constraint} holds an uncertain variable, so it needs ForAll, or belongs inside one.");
        }

        foreach (Relation part in constraint.Uncertainty ?? [])
        {
            Adopt(part);
            if (part.Roles != Roles.Uncertain || part.Uncertainty is not null)
            {
                throw new ModelException($"In {constraint}, the set may constrain only uncertain variables, which {part} does not.");
            }
        }

        _hopeful.Check(constraint);
    }
}

/// <summary>A model at one moment. Dimensions counts the entries of each role.</summary>
internal sealed record Statement(
    Model Model, Expression Objective, Relation[] Relations, Dictionary<int, string> Names, Dictionary<string, Expression> Named, int[] Dimensions)
{
    public string NameOf(int relation) => Names.GetValueOrDefault(relation) ?? Relations[relation].ToString();
}
