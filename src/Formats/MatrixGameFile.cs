namespace HpcSaddle.Formats;

/// <summary>The game of a CSV, Matrix Market or Gambit .nfg file.</summary>
public sealed class MatrixGameFile : ProblemFile
{
    internal MatrixGameFile(TextInput input, StoredMatrix<double> payoffs, IReadOnlyList<string>? rowNames, IReadOnlyList<string>? columnNames)
        : base(input) => (Game, RowNames, ColumnNames) = (new(payoffs), rowNames, columnNames);

    /// <summary>The game, in the row player's own payoffs.</summary>
    public MatrixGame<double> Game { get; }

    /// <summary>The row player's strategies; null if the file does not name them.</summary>
    public IReadOnlyList<string>? RowNames { get; }

    /// <summary>The column player's strategies; null if the file does not name them.</summary>
    public IReadOnlyList<string>? ColumnNames { get; }
}
