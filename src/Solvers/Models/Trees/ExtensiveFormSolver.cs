namespace HpcSaddle.Solvers;

/// <summary>
/// Solves an <see cref="ExtensiveFormGame{T}"/>. Optimal means that the two best responses to the behaviour strategies differ
/// by at most the tolerance times the spread of the payoffs in play. The game's value lies between them, and the objective is
/// their midpoint. At an information set that a player's own moves never reach, any probabilities are as good as any others.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class ExtensiveFormSolver<T> : Solver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SequenceForm<T> _form;
    private readonly TreeCertifier<T> _certifier;

    internal ExtensiveFormSolver(ExtensiveFormGame<T> game, SolverOptions? options, CancellationToken cancellation)
        : base(options, cancellation)
    {
        _form = new(game, cancellation, posesLate: Context.Options is { Method: null, Restarts: true });
        _certifier = new(_form, Context);
        Initialize(_form.Program.ToSaddleProblem(Context), _certifier, new PdhgMethod());
    }

    /// <summary>The probability of each action at an information set of the game.</summary>
    public ReadOnlySpan<T> Strategy(InformationSet informationSet)
    {
        ArgumentNullException.ThrowIfNull(informationSet);
        Sequences sequences = _form.Game.Of(informationSet.Player);
        int set = sequences.Find(informationSet);
        if (set < 0)
        {
            Guard.Throw(nameof(informationSet), "is not part of this game");
        }

        return Readable(_certifier).Behaviour(informationSet.Player)[sequences.Start(set)..sequences.End(set)];
    }

    /// <summary>The probabilities of all of player 1's or 2's actions, set by set in the order of <see cref="ExtensiveFormGame{T}.InformationSets"/>.</summary>
    public ReadOnlySpan<T> Strategy(int player)
    {
        InformationSet.CheckPlayer(player);
        return Readable(_certifier).Behaviour(player)[1..];
    }

    /// <summary>
    /// Begins a new run from strategies laid out as <see cref="Strategy(int)"/> gives them. Each set's weights are scaled to
    /// add up to 1, negative ones counting as 0. A strategy left empty keeps its present value.
    /// </summary>
    public void SetStart(ReadOnlySpan<T> firstStrategy, ReadOnlySpan<T> secondStrategy)
    {
        using Use use = Enter();
        CheckStart(firstStrategy, _form.Game.First.Count - 1);
        CheckStart(secondStrategy, _form.Game.Second.Count - 1);

        // Only the ratios within each set are taken from a starting plan, so behaviour can stand in for one.
        Span<T> start = BeginRun(Changes.None);
        firstStrategy.CopyTo(start[_form.FirstPlan][1..]);
        secondStrategy.CopyTo(start[_form.SecondPlan][1..]);
    }

    /// <summary>Replaces the payoffs, in the order of <see cref="ExtensiveFormGame{T}.Payoffs"/>. The next run starts warm.</summary>
    public void UpdatePayoffs(ReadOnlySpan<T> payoffs)
    {
        using Use use = Enter();
        Guard.Length(payoffs, _form.Game.Payoffs.Length);
        Guard.Finite(payoffs);
        _form.Assign(payoffs);
        BeginRun(Changes.Operators);
    }

    private protected override Func<Stepper<T>>? OwnStepper(Method method) =>
        _form.PosesLate && method is PdhgMethod ? () => new OpeningStepper<T>(_form, Context) : _form.Program.OwnStepper(method, Context);
}
