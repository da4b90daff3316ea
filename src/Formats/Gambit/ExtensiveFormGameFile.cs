namespace HpcSaddle.Formats;

/// <summary>The game of a Gambit .efg file.</summary>
public sealed class ExtensiveFormGameFile : ProblemFile
{
    internal ExtensiveFormGameFile(TextInput input, string title, List<string> playerNames, ExtensiveFormGame<double> game)
        : base(input) => (Title, PlayerNames, Game) = (title, playerNames, game);

    /// <summary>The game's title; it may be empty.</summary>
    public string Title { get; }

    /// <summary>The names of players 1 and 2.</summary>
    public IReadOnlyList<string> PlayerNames { get; }

    /// <summary>The game, in player 1's own payoffs. An information set without a name is named by its number in the file.</summary>
    public ExtensiveFormGame<double> Game { get; }
}
