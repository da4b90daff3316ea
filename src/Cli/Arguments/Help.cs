namespace HpcSaddle.Cli;

internal static class Help
{
    public const string Models = "lasso, ridge, elastic-net, svm or logistic";

    public static string Version => typeof(Help).Assembly.GetName().Version!.ToString(3);

    public static string Text => $"""
        hpcsaddle {Version}: saddle-point problems, solved with a certificate

        Usage:
          hpcsaddle solve FILE [options]
              A zero-sum game (.csv, .mtx, .nfg, .efg), whose row player maximises,
              or a linear or quadratic program (.mps, .qps). Any may be gzipped.
          hpcsaddle fit FILE --model MODEL --lambda L [options]
              A linear model for LIBSVM data.

        Examples:
          hpcsaddle solve blotto.csv
          hpcsaddle solve plan.mps.gz --tol 1e-8 --time-limit 60 --output plan.json
          hpcsaddle solve poker.efg --json --plot convergence.svg
          hpcsaddle fit spam.libsvm --model logistic --lambda 0.001 --intercept
          mpirun -n 8 hpcsaddle solve plan.mps --distributed --checkpoint point.json

        Solving:
          --tol T               relative tolerance (default 1e-6)
          --test TEST           what optimal means: norms, unit-free or both (default)
          --time-limit SECONDS  stop with the best point so far (default: no limit)
          --max-iterations N    likewise; Ctrl-C does the same at any time
          --threads N           default: all cores; the answer is the same for any N
          --method NAME         one of the methods below (default: the best that fits)
          --factor-memory MB    the most for a sparse factor (default 1024; 0 for none)
          --start FILE          begin at an answer or a checkpoint that was saved
          --distributed         under mpirun: split an LP or a fit among the processes

        Output:
          --json                print one JSON object instead of the summary
          --output FILE         save the whole answer as .json or .csv
          --plot FILE.svg       draw the convergence on a log scale
          --checkpoint FILE     keep saving the best point, as --output would
          --checkpoint-every S  the seconds between checkpoints (default 60)

        Fitting:
          --model MODEL         {Models}
          --lambda L            the weight of the penalty, above 0
          --l1-ratio R          the elastic net's share of L1 (default 0.5)
          --intercept           fit an unpenalised intercept (default: none)

        Reading, for what a file leaves open:
          --format FORMAT       csv, mtx, nfg, efg, mps or qps (default: by extension)
          --encoding NAME       such as windows-1251 (default: detected)
          --header yes|no       CSV: whether the first row holds names
          --labels yes|no       CSV: whether the first column holds names
          --delimiter D         CSV: comma, semicolon, tab, bar or space
          --decimal point|comma CSV: the decimal mark
          --missing zero        CSV: read empty cells as 0

        Methods (one that does not fit the problem says which do):
        {string.Join(Environment.NewLine, Method.All.Select(Entry))}

        Exit status: 0 if optimal, 1 for any other outcome, 2 for bad input or options.
        """;

    /// <summary>A method's description, wrapped to 80 columns.</summary>
    private static string Entry(Method method)
    {
        const int Indent = 23, Width = 80;
        List<string> lines = [$"  {method.Name}".PadRight(Indent)];
        foreach (string word in method.Description.Split(' '))
        {
            if (lines[^1].Length + word.Length >= Width)
            {
                lines.Add(new(' ', Indent));
            }

            lines[^1] += " " + word;
        }

        return string.Join(Environment.NewLine, lines);
    }
}
