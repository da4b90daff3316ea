namespace HpcSaddle.Formats.Tests;

public class CsvTests
{
    [Theory]
    [InlineData("1.5,-2000\n0,4")]
    [InlineData("1.5, -2000 \n\n 0 ,4\n,\n")]
    [InlineData("1,5;-2000\n;\n0;4")]
    [InlineData("1,5;-2.000\n0;4")]
    [InlineData("1,5;-2\u202F000,00\n0;4")]
    [InlineData("1.5;-2'000\n0;4")]
    [InlineData("1.5\t-2,000\n0\t4")]
    [InlineData("1,5\t\u22122 000\n0\t4")]
    [InlineData("1.5|-2e3\n0|4")]
    [InlineData("  1.5   -2000\n  0     +4\n")]
    [InlineData("\"1.5\",\"-2,000\"\n\"0\",\"4\"")]
    [InlineData("\"1,5\",-2.000\n0,4")]
    [InlineData("150%,\"($2,000.00)\"\n$0,4")]
    [InlineData("1,50 €;-2.000,00 €\n0,00 €;4,00 €")]
    [InlineData("1.5,\u20132000\n0,4")]
    [InlineData("1.5,\u200E-2000\n0,4")]
    [InlineData("\" $1.50 \",\" $(2,000.00)\"\n\" $-   \",\" $4.00 \"")]
    [InlineData("1,50 ₽;-2.000,00 ₽\n -   ₽;4,00 ₽")]
    [InlineData("3/2,-2000\n0,4")]
    [InlineData("sep=;\n1,5;-2000\n0;4")]
    public void EverySpellingGivesTheCleanTable(string text)
    {
        Assert.Equal("1.5 -2000 / 0 4||", Describe(Csv(text)));
        Assert.Empty(Csv(text).Warnings);
    }

    [Theory]
    [InlineData("7", "7||")]
    [InlineData("7\n2", "7 / 2||")]
    [InlineData("1,2\n3,4\n5,6", "1 2 / 3 4 / 5 6||")]
    [InlineData("1.234,5.678", "1.234 5.678||")]
    [InlineData("a\n7\n2", "7 / 2||a")]
    [InlineData(",a\nu,7", "7|u|a")]
    [InlineData("a,b\n7,2", "7 2||a,b")]
    [InlineData("3|0|0,7,2,-1\n0|3|0,3,4,-1", "7 2 -1 / 3 4 -1|3|0|0,0|3|0|")]
    [InlineData("u,7,2\nd,3,4", "7 2 / 3 4|u,d|")]
    [InlineData(",a,b\nu,7,2", "7 2|u|a,b")]
    [InlineData("move,a,b\nu,7,2", "7 2|u|a,b")]
    [InlineData("\"a\" \"b\"\n\"u\" 7 2", "7 2|u|a,b")]
    [InlineData(";a, x;b, y\nu, 1;7;2", "7 2|u, 1|a, x,b, y")]
    [InlineData(",\"a\n\"\"x\"\"\",=1+1,NA\n@u,7,2,1", "7 2 1|@u|a\n\"x\",=1+1,NA")]
    public void NamesAreToldFromPayoffs(string text, string expected)
    {
        Assert.Equal(expected, Describe(Csv(text)));
        Assert.Empty(Csv(text).Warnings);
    }

    [Theory]
    [InlineData("Payoffs\n7,2\n3,-4", "7 2 / 3 -4||", "'Payoffs'")]
    [InlineData("Payoffs; 2024,,\n,,\n,a,b\nu,7,2", "7 2|u|a,b", "above the table")]
    [InlineData("Payoffs, by move\nSeason,2024\n,a,b\nu,7,2", "7 2|u|a,b", "above the table")]
    [InlineData(",,a,b,\n,u,7,2,", "7 2|u|a,b", "empty columns")]
    [InlineData("7,2,\n3,4,", "7 2 / 3 4||", "empty columns")]
    [InlineData(",a,b\n0,7,2\n1,3,4", "7 2 / 3 4|0,1|a,b", "--labels no")]
    [InlineData("0,1\n3,-1\n-2,4", "0 1 / 3 -1 / -2 4||", "--header yes")]
    [InlineData("bid,5,9\nu,7,2\nd,3,4", "5 9 / 7 2 / 3 4|bid,u,d|", "--header yes")]
    [InlineData("7,5\n2,25\n-3,75", "7 5 / 2 25 / -3 75||", "--delimiter ';'")]
    [InlineData("# name: A\n# rows: 2\n 7 2\n 3 4", "7 2 / 3 4||", "comment lines")]
    [InlineData("1,2,3\n4,5,6", "1 2 3 / 4 5 6||", "--header yes")]
    public void WhatIsSkippedOrDoubtfulIsReported(string text, string expected, string warning)
    {
        Assert.Equal(expected, Describe(Csv(text)));
        AssertWarned(Csv(text), warning);
    }

    [Theory]
    [InlineData(",1,2\n1,7,2\n2,3,4", 1, "--header yes --labels yes", "7 2 / 3 4|1,2|1,2")]
    [InlineData(",5,9\nu,7,2", 1, "--header yes", "7 2|u|5,9")]
    [InlineData("row\\col,5,9\nu,7,2", 1, "--header yes", "7 2|u|5,9")]
    [InlineData("move,1,2\nu,7,2\nd,3,4", 1, "--header yes", "7 2 / 3 4|u,d|1,2")]
    [InlineData("0,1,2\n7,2,1\n3,4,1\n0,0,5", 1, "--header yes", "7 2 1 / 3 4 1 / 0 0 5||0,1,2")]
    [InlineData("0,1,2\n7,2,1\n3,4,1\n0,0,5", 1, "--header no", "0 1 2 / 7 2 1 / 3 4 1 / 0 0 5||")]
    [InlineData("0,1,2\n1,7,2\n2,3,4", 1, "--header yes --labels yes", "7 2 / 3 4|1,2|1,2")]
    [InlineData("0;10;20;30\n5;0;-1;1\n6;1;0;-1\n7;-1;1;0", 1, "--header yes --labels yes", "0 -1 1 / 1 0 -1 / -1 1 0|5,6,7|10,20,30")]
    [InlineData("0,1,2,3\n7,2,1,5\n3,4,0,9", 1, "--header yes", "7 2 1 5 / 3 4 0 9||0,1,2,3")]
    [InlineData("2021,2022,2023\n7,2,1\n3,4,0", 1, "--header yes", "7 2 1 / 3 4 0||2021,2022,2023")]
    [InlineData("1,7,2\n2,3,4\n3,0,9\n4,5,1\n5,8,8", 1, "--labels yes", "7 2 / 3 4 / 0 9 / 5 1 / 8 8|1,2,3,4,5|")]
    [InlineData("\"9\",\"5\"\n7,2\n3,4", 1, "--header yes", "7 2 / 3 4||9,5")]
    [InlineData("10%,25%\n7,2\n3,4", 1, "--header yes", "7 2 / 3 4||10%,25%")]
    [InlineData("$9,7,2\n$5,3,4", 1, "--labels yes", "7 2 / 3 4|$9,$5|")]
    [InlineData("7,5\n2,05", 2, "--delimiter ';'", "7.5 / 2.05||")]
    [InlineData("7,5\n2", 2, "--delimiter ';'", "7.5 / 2||")]
    [InlineData("7,5\n2,05", 2, "--delimiter ,", "7 5 / 2 5||")]
    [InlineData(",a,b,Row min\nu,7,2,2", 1, "--header yes", "7 2 2|u|a,b,Row min")]
    [InlineData("5,b\n7,2", 1, "--header yes", "7 2||5,b")]
    [InlineData("id,a,b\n1,7,2\n2,3,4", 2, "--labels yes", "7 2 / 3 4|1,2|a,b")]
    [InlineData("id,a,b\n1,7,2\n2,3,4", 2, "--labels no", "1 7 2 / 2 3 4||id,a,b")]
    [InlineData("5,7,2\nd,3,4", 2, "--labels yes", "7 2 / 3 4|5,d|")]
    [InlineData("a,b\n5,7,2", 1, "--labels yes", "7 2|5|a,b")]
    [InlineData("u,7,2\nTotal,7,2", 2, "--labels yes", "7 2 / 7 2|u,Total|")]
    [InlineData("7,,2\n3,4,5", 1, "--missing zero", "7 0 2 / 3 4 5||")]
    [InlineData("7,2\n3", 2, "--missing zero", "7 2 / 3 0||")]
    [InlineData(",2\n3,4", 1, "--missing zero", "0 2 / 3 4||")]
    [InlineData("a,b,c\n7,2,", 1, "--missing zero", "7 2 0||a,b,c")]
    [InlineData("7;2\n1.234;4", 2, "--decimal .", "7 2 / 1.234 4||")]
    [InlineData("7;2\n1.234;4", 2, "--decimal ,", "7 2 / 1234 4||")]
    [InlineData("7,\"1,234\"", 1, "--decimal .", "7 1234||")]
    public void AnAmbiguityNamesTheFlagThatSettlesIt(string text, int line, string flags, string expected)
    {
        AssertRefused(() => Csv(text), line, flags);
        bool? YesOrNo(string flag) => flags.Contains(flag, StringComparison.Ordinal) ? flags.Contains($"{flag} yes", StringComparison.Ordinal) : null;
        var options = new ReadOptions
        {
            HasColumnNames = YesOrNo("--header"),
            HasRowNames = YesOrNo("--labels"),
            Delimiter = flags.StartsWith("--delimiter", StringComparison.Ordinal) ? flags.TrimEnd('\'')[^1] : null,
            MissingAsZero = flags == "--missing zero",
            DecimalMark = flags.StartsWith("--decimal", StringComparison.Ordinal) ? flags[^1] : null,
        };
        Assert.Equal(expected, Describe(Csv(text, options)));
    }

    [Theory]
    [InlineData("", 1, "empty")]
    [InlineData("a,b", 1, "no row holds a number")]
    [InlineData("7,2\n3,x", 2, "column 2 holds 'x'")]
    [InlineData("NaN,NaN\n3,4", 1, "'NaN'")]
    [InlineData("u,#DIV/0!,#N/A\nd,3,4", 1, "'#DIV/0!'")]
    [InlineData("inf,2\n-inf,4", 1, "'inf'")]
    [InlineData("7,2\n3,1e999", 2, "'1e999'")]
    [InlineData("7;1.5\n3;2,5", 2, "decimal comma")]
    [InlineData("7;2\n3;1,23,4", 2, "'1,23,4'")]
    [InlineData("7,2\n3,\"4\n5,6", 2, "never closed")]
    [InlineData("7,2\n3,\"4\"5", 2, "closing quote")]
    [InlineData("u,7,2\nSource: us", 2, "note")]
    public void BadCellsAreRefused(string text, int line, string cause) => AssertRefused(() => Csv(text), line, cause);

    [Fact]
    public void GamesThatAFormulaFillsAreNotRefused()
    {
        Func<int, int, int, int>[] formulas =
        [
            (i, j, _) => Math.Abs(i - j), (i, j, _) => j - i, (i, j, _) => (i + 1) * (j + 1), (i, j, _) => Math.Max(i, j),
            (i, j, n) => (n * i) + j + 1, (i, j, n) => n < 4 ? i + j : (i + j) % n,
        ];
        foreach (Func<int, int, int, int> formula in formulas)
        {
            for (int n = 2; n <= 8; n++)
            {
                IEnumerable<int> range = Enumerable.Range(0, n);
                string text = string.Join('\n', range.Select(i => string.Join(',', range.Select(j => formula(i, j, n)))));
                Assert.Equal(text.Replace(',', ' ').Replace("\n", " / ", StringComparison.Ordinal) + "||", Describe(Csv(text)));
            }
        }
    }

    [Fact]
    public void OneHeadingOverTwoWholeNumbersHintsAtDecimalCommas() =>
        Assert.Contains(Csv("Wert\n7,5\n2,25").Warnings, text => text.Contains("--delimiter ';'", StringComparison.Ordinal));

    [Fact]
    public void TheDelimiterCanBeChosen()
    {
        Assert.Equal("7.5 / 2.5||", Describe(Csv("7,5\n2,5", new() { Delimiter = ';' })));
        Assert.Throws<ArgumentException>(() => new ReadOptions { Delimiter = '"' });
    }

    [Fact]
    public void ALateCellSettlesTheDecimalMarkOfEarlierOnes()
    {
        var payoffs = (DenseMatrix<double>)Csv($"{string.Concat(Enumerable.Repeat("1.250;2\n", 500))}0,5;2").Game.Payoffs;
        Assert.Equal((1250, 0.5), (payoffs[0, 0], payoffs[500, 0]));
    }

    private static MatrixGameFile Csv(string text, ReadOptions options = null) => (MatrixGameFile)Read(text, FileFormat.Csv, options);
}
