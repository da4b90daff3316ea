namespace HpcSaddle.Cli;

internal sealed class TreeJob(Request request, ExtensiveFormGameFile file) : Job
{
    private ExtensiveFormSolver<double> _solver = null!;

    public override Answer Describe()
    {
        string size = Invariant($"{file.Game.InformationSets(1).Count:N0} and {file.Game.InformationSets(2).Count:N0} information sets");
        return new(request, ProblemKind.Game, "extensive-form game, " + size) { Meaning = $"to {Name(1)}, who maximises" };
    }

    public override double[][] ReadStart(StartFile start) => start.Vectors(Strategy(1), Strategy(2));

    public override Solver<double> CreateSolver(SolverOptions options, CancellationToken cancellation) =>
        _solver = file.Game.CreateSolver(options, cancellation);

    public override void SetStart(double[][] parts) => _solver.SetStart(parts[0], parts[1]);

    public override void Collect(Answer answer)
    {
        answer.Sections.Add(Strategy(1) with { Values = [.. _solver.Strategy(1)] });
        answer.Sections.Add(Strategy(2) with { Values = [.. _solver.Strategy(2)] });
    }

    private Section Strategy(int player)
    {
        List<string> actions = [];
        List<Group> groups = [];
        foreach (InformationSet set in file.Game.InformationSets(player))
        {
            groups.Add(new(set.Name, actions.Count, actions.Count + set.Actions.Count));
            actions.AddRange(set.Actions);
        }

        string side = player == 1 ? "row" : "column";
        return new(side + "_strategy", actions.Count)
        {
            Heading = "Strategy of " + Name(player),
            Names = actions,
            NamesKey = side + "_names",
            Groups = groups,
        };
    }

    private string Name(int player) =>
        file.PlayerNames[player - 1] is { Length: > 0 } name ? PlainText.Short(name, 40) : Invariant($"player {player}");
}
