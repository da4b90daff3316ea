namespace HpcSaddle.Formats;

/// <summary>Reads Gambit's strategic form, with payoffs listed directly or through numbered outcomes.</summary>
internal static class NfgParser
{
    public static MatrixGameFile Read(TextInput input)
    {
        var tokens = new GambitTokens(input);
        tokens.ReadPrologue("NFG", "1", out _);
        tokens.Expect('{', "the strategies");
        int rows = ReadStrategies(input, ref tokens, out List<string>? rowNames);
        int columns = ReadStrategies(input, ref tokens, out List<string>? columnNames);
        tokens.Expect('}', "the end of the two players' strategies");
        if ((long)rows * columns > Limits.Entries)
        {
            throw input.Error($"a {rows} x {columns} game passes the limit of {Limits.Entries} entries");
        }

        tokens.SkipString();
        List<Outcome>? outcomes = tokens.TryTake('{') ? ReadOutcomes(input, ref tokens) : null;
        List<double> listed = [];
        Outcome? first = null;
        while (listed.Count < rows * columns)
        {
            Outcome outcome = outcomes is null ? tokens.ReadPayoffs() : Pick(input, outcomes, tokens.ReadCount("an outcome's number"));
            outcome.CheckConstantSum(input, ref first);
            listed.Add(outcome.First);
        }

        if (!tokens.AtEnd)
        {
            throw tokens.Unexpected($"the end of the file after the payoffs of a {rows} x {columns} game");
        }

        // In the file, player 1's strategy varies fastest.
        double[] payoffs = new double[listed.Count];
        for (int k = 0; k < payoffs.Length; k++)
        {
            payoffs[(k % rows * columns) + (k / rows)] = listed[k];
        }

        return new(input, new DenseMatrix<double>(rows, columns, payoffs), rowNames, columnNames);
    }

    private static int ReadStrategies(TextInput input, ref GambitTokens tokens, out List<string>? names)
    {
        names = tokens.AtList ? tokens.ReadNames("a player's strategies") : null;
        long count = names?.Count ?? tokens.ReadCount("a player's number of strategies");
        return count > 0 ? (int)count : throw input.Error("each player needs at least one strategy");
    }

    private static List<Outcome> ReadOutcomes(TextInput input, ref GambitTokens tokens)
    {
        // Outcome 0 pays nothing.
        List<Outcome> outcomes = [default];
        while (!tokens.TryTake('}'))
        {
            Limits.CheckEntries(input, outcomes.Count);
            tokens.Expect('{', "an outcome");
            tokens.SkipString();
            outcomes.Add(tokens.ReadPayoffs());
            tokens.Expect('}', "the end of an outcome's two payoffs");
        }

        return outcomes;
    }

    private static Outcome Pick(TextInput input, List<Outcome> outcomes, long number) =>
        number < outcomes.Count ? outcomes[(int)number] : throw input.Error($"outcome {number} is used, but only {outcomes.Count - 1} are listed");
}
