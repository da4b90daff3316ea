namespace HpcSaddle.Modeling;

/// <summary>A model as one of the library's problems, with the way back from that problem's solver.</summary>
internal abstract class LoweredModel(Restatement from)
{
    public Recipe Recipe => from.Recipe;

    public abstract ModelForm Form { get; }

    /// <summary>The bounds of each player.</summary>
    public abstract VariableBounds[] Bounds { get; }

    protected Restatement From => from;

    /// <summary>The objective's constant, which the solver does not see. It must stay finite.</summary>
    protected Number Constant
    {
        get;
        init
        {
            field = value;
            Recipe.Watch([value], ObjectiveTerms.Place, _ => { });
        }
    }

    public static LoweredModel Of(Statement statement)
    {
        var from = new Restatement(statement);
        if (from.Dimension(from.First) == 0)
        {
            throw new ModelException("The model has no variable to choose. Add one with Minimizer or Maximizer.");
        }

        var terms = new ObjectiveTerms(statement.Objective, from);
        return from.IsProgram ? new LoweredProgram(from, terms) : new LoweredSaddle(from, terms);
    }

    /// <summary>A result with the model's own objective.</summary>
    public SolveResult Translate(SolveResult result) =>
        result with { Objective = ((result.Objective + Recipe.Value(Constant)) * (from.First == Roles.Minimizer ? 1 : -1)) + 0 };

    public abstract string Describe();

    public abstract Solver<double> CreateSolver(SolverOptions options, CancellationToken cancellation);

    /// <summary>Tells the solver whatever the replay of the recipe has not.</summary>
    public abstract void Refresh();

    public abstract ReadOnlySpan<double> Point(Roles role);

    public abstract void SetStart(Roles role, ReadOnlySpan<double> point);

    /// <summary>Reports each restriction's multipliers, in its own player's minimisation.</summary>
    public abstract void ReportMultipliers(Roles role, MultiplierSink sink);

    /// <summary>Reports the rows that a proof of infeasibility uses.</summary>
    public abstract void ReportConflict(MultiplierSink sink, CancellationToken cancellation);
}
