using System.Globalization;
using static System.FormattableString;

namespace HpcSaddle.Formats;

/// <summary>Reads Gambit's extensive form: a node at a time in prefix order. A set or an outcome that returns may omit its details.</summary>
internal ref struct EfgParser(TextInput input)
{
    // Old files print probabilities to six decimals, or fewer.
    private const double ProbabilityRounding = 1e-4;

    private readonly GameTreeBuilder _tree = new();
    private readonly Dictionary<long, InformationSet> _sets = [];
    private readonly Dictionary<long, double[]> _chanceSets = [];
    private readonly Dictionary<long, Outcome> _outcomes = [];

    // For each node on the path from the root: the payoffs so far, and the children still to come.
    private readonly Stack<(Outcome Paid, int Children)> _path = [];
    private GambitTokens _tokens = new(input);
    private Outcome? _firstLeaf;

    public ExtensiveFormGameFile Read()
    {
        List<string> players = _tokens.ReadPrologue("EFG", "2", out string title);
        _tokens.SkipString();
        _path.Push((default, 1));
        for (int nodes = 0; _path.TryPop(out (Outcome Paid, int Children) parent);)
        {
            if (parent.Children > 0)
            {
                Limits.CheckEntries(input, nodes++);
                _path.Push((parent.Paid, parent.Children - 1));
                ReadNode(parent.Paid);
            }
        }

        return _tokens.AtEnd ? new(input, title, players, _tree.Build<double>()) : throw _tokens.Unexpected("the end of the file after the last leaf");
    }

    private void ReadNode(Outcome paid)
    {
        ReadOnlySpan<byte> word = _tokens.ReadWord("a node (p, c or t)");
        char type = word is [byte letter] ? (char)(letter | 0x20) : '?';
        if (type is not ('p' or 'c' or 't'))
        {
            throw input.Error($"expected a node (p, c or t), but found {TextInput.Show(word)}");
        }

        _tokens.SkipString();
        int children = type == 'p' ? ReadDecision() : type == 'c' ? ReadChance() : 0;
        paid = paid.Plus(ReadOutcome());
        if (children == 0)
        {
            paid.CheckConstantSum(input, ref _firstLeaf);
            _tree.AddLeaf(paid.First);
            return;
        }

        _path.Push(_path.Count <= Limits.TreeDepth ? (paid, children) : throw input.Error($"the tree passes the limit of {Limits.TreeDepth} levels"));
    }

    private int ReadDecision()
    {
        long player = _tokens.ReadCount("the player"), number = _tokens.ReadCount("the information set's number");
        if (player is not (1 or 2))
        {
            throw input.Error($"the player must be 1 or 2, not {player}");
        }

        string name = _tokens.AtString ? _tokens.ReadString("the information set") : "";
        List<string>? actions = _tokens.AtList ? _tokens.ReadNames("the actions") : null;
        if (!_sets.TryGetValue((2 * number) + player, out InformationSet? set))
        {
            set = _sets[(2 * number) + player] = actions is { Count: > 0 }
                ? new((int)player, name.Length > 0 ? name : number.ToString(CultureInfo.InvariantCulture), actions)
                : throw input.Error($"{Describe(player, number)} has no actions");
        }
        else if (actions is not null && actions.Count != set.Actions.Count)
        {
            throw input.Error($"{Describe(player, number)} has {actions.Count} actions here, but {set.Actions.Count} before");
        }
        else if (actions is not null && !actions.SequenceEqual(set.Actions))
        {
            input.Warn("actions", $"{Describe(player, number)} names its actions differently here; they are matched by position");
        }

        try
        {
            _tree.AddDecision(set);
            return set.Actions.Count;
        }
        catch (ArgumentException)
        {
            throw input.Error($"the game has imperfect recall: {Describe(player, number)} is reached after different moves of that player");
        }
    }

    private static string Describe(long player, long number) => $"information set {number} of player {player}";

    private int ReadChance()
    {
        long number = _tokens.ReadCount("the chance move's number");
        _tokens.SkipString();
        double[]? known = _chanceSets.GetValueOrDefault(number);
        double[] probabilities = (_tokens.TryTake('{') ? ReadProbabilities() : known) ?? throw input.Error($"chance move {number} has no actions");
        if (known is not null && !known.AsSpan().SequenceEqual(probabilities))
        {
            throw input.Error($"chance move {number} has other probabilities here than before");
        }

        _chanceSets[number] = probabilities;
        _tree.AddChance(probabilities);
        return probabilities.Length;
    }

    private double[] ReadProbabilities()
    {
        List<double> probabilities = [];
        double sum = 0;
        while (!_tokens.TryTake('}'))
        {
            _tokens.ReadString("a chance action");
            double probability = _tokens.ReadNumber("a probability");
            probabilities.Add(probability >= 0 ? probability : throw input.Error("a probability is negative"));
            sum += probabilities.Count <= Limits.Actions ? probability : throw input.Error($"the actions pass the limit of {Limits.Actions}");
        }

        if (Math.Abs(sum - 1) > 1e-12)
        {
            string fault = Invariant($"the probabilities add up to {sum:G15}");
            bool rounded = Math.Abs(sum - 1) <= 1.001 * ProbabilityRounding;
            input.Warn("probabilities", rounded ? $"{fault}, and were scaled to 1" : throw input.Error($"{fault}, not to 1"));
        }

        return [.. probabilities.ConvertAll(probability => probability / sum)];
    }

    private Outcome ReadOutcome()
    {
        long number = _tokens.ReadCount("an outcome's number");
        _tokens.SkipString();
        bool known = _outcomes.TryGetValue(number, out Outcome before) || number == 0;
        if (!_tokens.TryTake('{'))
        {
            return known ? before : throw input.Error($"outcome {number} has no payoffs");
        }

        Outcome outcome = _tokens.ReadPayoffs();
        _tokens.Expect('}', "the end of an outcome's two payoffs");
        if (known && outcome != before)
        {
            throw input.Error(
                number == 0 ? "outcome 0 stands for no outcome, and cannot have payoffs" : $"outcome {number} has other payoffs here than before");
        }

        return _outcomes[number] = outcome;
    }
}
