namespace HpcSaddle.Formats;

/// <summary>
/// Judges whether the first row of a table of numbers is a numeric header, or, transposed, whether its first column holds labels.
/// </summary>
internal readonly struct CsvNumbering(DenseMatrix<double> payoffs, bool transposed)
{
    private int Length => transposed ? payoffs.Rows : payoffs.Columns;

    private int Lines => transposed ? payoffs.Columns : payoffs.Rows;

    private double this[int line, int place] => transposed ? payoffs[place, line] : payoffs[line, place];

    /// <summary>Whether the first row and the first column both count upwards from the cell after the corner.</summary>
    public static bool FramesTheTable(DenseMatrix<double> payoffs)
    {
        CsvNumbering row = new(payoffs, transposed: false), column = new(payoffs, transposed: true);
        return row.CountsAfterCorner() && column.CountsAfterCorner() && !row.IsPatterned();
    }

    /// <summary>
    /// The signs of names are that the line counts in ones, that the other side has names, and that the table would be square
    /// without it. A count too long for chance is enough alone, unless a formula has filled the table.
    /// </summary>
    public CsvDoubt Judge(bool otherSideNamed)
    {
        if (Lines < 2 || Length < 2)
        {
            return CsvDoubt.None;
        }

        double start = this[0, 0], step = StepFrom(0);
        bool index = step == 1 && start <= 1, years = step == 1 && start is >= 1900 and <= 2100, squareWithout = Lines == Length + 1;
        bool likely = Length == 2 ? (index && squareWithout && otherSideNamed) || (years && !IsPatterned())
            : step > 0 && ((squareWithout ? step == 1 || otherSideNamed : otherSideNamed && index && Lines != Length)
                || (step == 1 && (Length > 3 || years) && !IsPatterned()));
        bool possible = Length == 2 ? index && squareWithout && !IsPatterned() : step == 1 || (step > 0 && (squareWithout || otherSideNamed));

        // "bid,5,9" over two named rows.
        possible |= !transposed && otherSideNamed && squareWithout && Rises();
        return likely ? CsvDoubt.Likely : possible ? CsvDoubt.Possible : CsvDoubt.None;
    }

    private bool CountsAfterCorner() => Length > 3 ? StepFrom(1) > 0 : Length == 3 && (this[0, 0], this[0, 1], this[0, 2]) == (0, 1, 2);

    /// <summary>The whole step by which the first line counts upwards from a place, or 0.</summary>
    private double StepFrom(int place)
    {
        double start = this[0, place], step = Step(0, place + 1);
        bool counts = double.IsInteger(start) && start >= 0 && double.IsInteger(step) && step > 0;
        for (int k = place + 2; counts && k < Length; k++)
        {
            counts = Step(0, k) == step;
        }

        return counts ? step : 0;
    }

    private bool Rises()
    {
        bool rises = this[0, 0] >= 0;
        for (int k = 1; rises && k < Length; k++)
        {
            rises = Step(0, k) > 0;
        }

        return rises;
    }

    /// <summary>Whether every line moves in at most two kinds of step, as those of i - j, |i - j|, ij, max(i, j) and (i + j) mod n do.</summary>
    private bool IsPatterned()
    {
        for (int line = 1; line < Lines; line++)
        {
            // Short lines have so few steps that they must show more.
            double first = Step(line, 1);
            bool patterned = Length == 2 ? first == Step(0, 1)
                : Length == 3 ? Math.Abs(first) == Math.Abs(Step(line, 2)) || first * Step(line, 2) == 0
                : HasTwoKindsOfStep(line);
            if (!patterned)
            {
                return false;
            }
        }

        return true;
    }

    private bool HasTwoKindsOfStep(int line)
    {
        double first = Step(line, 1), second = first;
        for (int k = 2; k < Length; k++)
        {
            double step = Step(line, k);
            second = second == first ? step : second;
            if (step != first && step != second)
            {
                return false;
            }
        }

        return true;
    }

    private double Step(int line, int place) => this[line, place] - this[line, place - 1];
}
