namespace HpcSaddle.Formats.Tests;

public class MpsReaderTests
{
    // Five lines.
    private const string Start = "ROWS\n N obj\n L r\nCOLUMNS\n x obj 1 r 2\n", Expected = "2|1|0|Infinity|-Infinity|3|False|0||r|x";

    [Fact]
    public void EveryPartOfTheExampleIsRead()
    {
        var model = (ProgramFile)Read(Examples.Of(FileFormat.Mps), FileFormat.Mps);
        Assert.Equal(
            "2 0 / 0 10 / 0 3|1.5 -1|0 -Infinity|9 Infinity|-Infinity 0 -2|4 Infinity 0|True|-7|-2 0.5 / 0.5 -2|café,floor,mix|x,y", Describe(model));
        Assert.Equal("small", model.Name);
        AssertWarned(model, "line 11: integer variables are relaxed");
    }

    [Theory]
    [InlineData(Start + "RHS\n rhs r 3")]
    [InlineData(Start + "RHS\n r 3")]
    [InlineData(Start + "RHS\n              r                    3")]
    [InlineData(Start + "RHS RHS1\n\n* note\n   * another note\n rhs r 0.3D1 $ why")]
    [InlineData("name\nrows\n n obj\n l r\ncolumns\n\tx\tobj\t1\tr\t2\nrhs\n\trhs\tr\t3")]
    [InlineData("ROWS\nN obj\nL r\nCOLUMNS\nx obj 1\nx r 2\nRHS\nRHS r 3")]
    [InlineData("  NAME a\n  ROWS\n   L r\n   N obj\n  COLUMNS\n   x r 2 obj 1\n  RHS\n   RHS r 3\n  RANGES\n  BOUNDS\n  QUADOBJ")]
    [InlineData("ROWS\n N  obj $ cost\n L  r\nCOLUMNS\n    x         obj                  1\n              r                    2\nRHS\n r 3")]
    [InlineData(Start + "RHS\n    RHS 1     r                    3                                    00000070")]
    public void EveryLayoutGivesTheSameProgram(string text)
    {
        ProgramFile model = Mps(text);
        Assert.Equal(Expected, Describe(model));
        Assert.Empty(model.Warnings);
    }

    [Fact]
    public void FixedColumnsAllowSpacesEvenInNamesThatLookLikeData()
    {
        ProgramFile model = Mps("""
            ROWS
             N  the cost
             L  1
             L  row 2
             L  3
            COLUMNS
                X 1 2     3                    5
                X 1 2     the cost             4   row 2                6
            BOUNDS
             UP           X 1 2                7
            """);
        Assert.Equal("0 / 6 / 5|4|0|7|-Infinity -Infinity -Infinity|0 0 0|False|0||1,row 2,3|X 1 2", Describe(model));
    }

    [Fact]
    public void NamesMayHoldStarsAndDollarsOrBeKeywords()
    {
        ProgramFile model = Mps("ROWS\n N $obj\n L $r\n G RHS\nCOLUMNS\n *x $obj 1 $r 2\n BOUNDS RHS 3\nRHS\n RHS RHS 4 $r 5\nBOUNDS\n UP b *x 6");
        Assert.Equal("2 0 / 0 3|1 0|0 0|6 Infinity|-Infinity 4|5 Infinity|False|0||$r,RHS|*x,BOUNDS", Describe(model));
    }

    [Theory]
    [InlineData("OBJSENSE\n    MAX\n", true)]
    [InlineData("OBJSENSE MAXIMIZE\n", true)]
    [InlineData("objsense\nmax\n", true)]
    [InlineData("OBJSENSE\n MIN\n", false)]
    public void TheSenseIsReadInBothSpellings(string sense, bool maximize) => Assert.Equal(maximize, Mps(sense + Start).LinearPart.Maximize);

    [Theory]
    [InlineData("L", "2", 8, 10)]
    [InlineData("L", "-2", 8, 10)]
    [InlineData("G", "2", 10, 12)]
    [InlineData("G", "-2", 10, 12)]
    [InlineData("E", "2", 10, 12)]
    [InlineData("E", "-2", 8, 10)]
    [InlineData("L", "0", 10, 10)]
    [InlineData("E", "-1e30", -Inf, 10)]
    public void RangesFollowTheRowTypeAndTheSign(string type, string range, double lower, double upper)
    {
        LinearProgram<double> program = Mps($"ROWS\n {type} r\nCOLUMNS\n x r 1\nRANGES\n s r {range}\nRHS\n s r 10").LinearPart;
        Assert.Equal((lower, upper), (program.RowLower[0], program.RowUpper[0]));
    }

    [Theory]
    [InlineData("UP b x 4", 0, 4, null)]
    [InlineData("UP x 0", 0, 0, null)]
    [InlineData("lo b x -4", -4, Inf, null)]
    [InlineData("FX b x -4", -4, -4, null)]
    [InlineData("FR b x", -Inf, Inf, null)]
    [InlineData("FR x", -Inf, Inf, null)]
    [InlineData("FR b x 0", -Inf, Inf, null)]
    [InlineData("MI b x", -Inf, Inf, null)]
    [InlineData("UP b x 4\n MI b x", -Inf, 4, null)]
    [InlineData("UP b x 4\n PL b x", 0, Inf, null)]
    [InlineData("LO b x -1e30\n UP b x 1E+30", -Inf, Inf, null)]
    [InlineData("LO b x -inf\n UP b x 1e19", -Inf, 1e19, null)]
    [InlineData("UP b x -4\n LO b x -9", -9, -4, null)]
    [InlineData("LO b x 0\n UP b x -4", 0, -4, null)]
    [InlineData("UP b x -4", -Inf, -4, "negative upper")]
    [InlineData("BV b x", 0, 1, "relaxed")]
    [InlineData("LI b x 2\n UI b x 5", 2, 5, "relaxed")]
    [InlineData("UP b x 4\n UP c x 5", 0, 4, "first BOUNDS set")]
    public void EveryBoundTypeIsRead(string bounds, double lower, double upper, string warning)
    {
        ProgramFile model = Mps($"{Start}BOUNDS\n {bounds}");
        Assert.Equal((lower, upper), (model.LinearPart.Lower[0], model.LinearPart.Upper[0]));
        Assert.Equal(warning is null ? 0 : 1, model.Warnings.Count);
        Assert.All(model.Warnings, text => Assert.Contains(warning, text, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("ROWS\n N obj\n N other\n L r\nCOLUMNS\n x obj 1 other 8\n x r 2\nRHS\n s r 3 other 9", "'other'")]
    [InlineData("OBJNAME\n obj\nROWS\n N other\n N obj\n L r\nCOLUMNS\n x obj 1 other 8\n x r 2\nRHS\n s r 3", "'other'")]
    [InlineData(Start + "RHS\n s r 3\n t r 4", "first RHS set")]
    [InlineData(Start + "RHS\n s r 3\nRANGES\n s obj 1", "range on N row")]
    public void WhatIsIgnoredIsReported(string text, string warning)
    {
        Assert.Equal(Expected, Describe(Mps(text)));
        AssertWarned(Mps(text), warning);
    }

    [Theory]
    [InlineData("QUADOBJ\n x x 2\n y x 3")]
    [InlineData("QUADOBJ\n x x 2 y 3")]
    [InlineData("QSECTION obj\n x x 2\n x y 3")]
    [InlineData("QMATRIX\n x x 2\n x y 3\n y x 3")]
    public void TheHessianGetsBothTriangles(string section) => Assert.Equal("2 3 / 3 0", Show(Mps($"{Start} y r 1\n{section}").Hessian));

    [Fact]
    public void NamesOfEveryLengthAreKeptApart()
    {
        var random = new Random(4);
        string[] names = [.. Enumerable.Range(0, 5_000).Select(_ => random.GetString("aaaaaab", random.Next(1, 26))).Distinct()];
        string rows = string.Concat(names.Select(name => $" E {name}\n"));
        ProgramFile model = Mps($"ROWS\n{rows}RHS\n{string.Concat(names.Index().Reverse().Select(row => $" s {row.Item} {row.Index}\n"))}");
        Assert.Equal(names, model.RowNames);
        Assert.Equal(Enumerable.Range(0, names.Length).Select(row => (double)row), model.LinearPart.RowLower.ToArray());
    }

    [Theory]
    [InlineData("", true, 1)]
    [InlineData("OBJSENSE MIN\n", false, 0)]
    public void PulpsCommentGivesTheSenseIfNothingElseDoes(string sense, bool maximize, int warnings)
    {
        ProgramFile model = Mps($"*SENSE:Maximize\n{sense}{Start}");
        Assert.Equal((maximize, warnings), (model.LinearPart.Maximize, model.Warnings.Count));
    }

    [Fact]
    public void AColumnMayFirstAppearInBounds()
    {
        ProgramFile model = Mps($"{Start}BOUNDS\n UP b z 4\n LO b z 1\n FR b w\n UP b x 3\nQUADOBJ\n w w 2");
        Assert.Equal("2 0 0|1 0 0|0 1 -Infinity|3 4 Infinity|-Infinity|0|False|0|0 0 0 / 0 0 0 / 0 0 2|r|x,z,w", Describe(model));
        AssertWarned(model, "only in BOUNDS");
    }

    [Theory]
    [InlineData("x", false)]
    [InlineData("x", true)]
    [InlineData("café", true)]
    public void ALargeProgramKeepsEveryEntryInAnyOrderOfNames(string prefix, bool shuffled)
    {
        const int Size = 20_000;
        var random = new Random(5);
        int[] order = [.. Enumerable.Range(0, Size)];
        random.Shuffle(order.AsSpan(0, shuffled ? Size : 0));
        double[] values = random.GetItems<double>([1, -1, 7, -250], Size);
        ProgramFile model = Mps(
            $"ROWS\n{string.Concat(order.Select(k => $" E  r{k}\n"))}COLUMNS\n"
            + string.Concat(order.Select(k => FormattableString.Invariant($"    {prefix + k,-8}  {"r" + order[k],-8}  {values[k],12}\n")))
            + $"BOUNDS\n{string.Concat(Enumerable.Range(0, Size).Select(k => $" UP b {prefix}{k} {k}\n"))}");
        Assert.Equal(order.Select(k => prefix + k), model.ColumnNames);
        Assert.Equal(order.Select(k => (double)k), model.LinearPart.Upper.ToArray());
        Assert.Equal(Size, model.LinearPart.Matrix.EntryCount);
        Assert.All(order.Index(), column => Assert.Equal(values[column.Item], model.LinearPart.Matrix[column.Item, column.Index]));
    }

    [Fact]
    public void AProgramMayBeEmpty() => Assert.Equal("||||||False|0|||", Describe(Mps("NAME\nROWS\nCOLUMNS")));

    [Theory]
    [InlineData("SOS\n S1 SOS s 1", 6, "section SOS is not supported")]
    [InlineData("QCMATRIX r\n x x 1", 6, "section QCMATRIX is not supported")]
    [InlineData("CSECTION k 0.0 QUAD\n x", 6, "section CSECTION is not supported")]
    [InlineData("QSECTION r\n x x 1", 6, "quadratic constraints")]
    [InlineData("FANCY\n x", 6, "section 'FANCY' is unknown")]
    [InlineData(" m 'MARKER' 'SOSORG'", 6, "SOSORG")]
    [InlineData("BOUNDS\n SC b x 4", 7, "semi-continuous")]
    [InlineData("BOUNDS\n UP z 4", 7, "not declared")]
    [InlineData("BOUNDS\n FR z 0", 7, "not declared")]
    [InlineData("BOUNDS\n UP x abc", 7, "'abc'")]
    [InlineData("BOUNDS\n XX b z 4", 7, "unknown")]
    [InlineData(" z r 1\n y r 1\n z obj 1", 8, "appears again")]
    [InlineData("BOUNDS\n UP b x", 7, "missing")]
    [InlineData("BOUNDS\n LO b x 1e30", 7, "plus infinity")]
    [InlineData(" y q 1", 6, "row 'q'")]
    [InlineData(" y r NaN", 6, "'NaN'")]
    [InlineData(" y r 1,5", 6, "need a point")]
    [InlineData(" y r 1e30", 6, "finite")]
    [InlineData(" y r 1 obj", 6, "missing")]
    [InlineData(" y r 1 obj 1 r 1", 6, "too many")]
    [InlineData(" x r 1", 6, "twice")]
    [InlineData(" y r 1\n x obj 1", 7, "appears again")]
    [InlineData("RHS\n s r 1\n s r 2", 8, "twice")]
    [InlineData("RHS\n r abc", 7, "'abc'")]
    [InlineData("RHS\n s r -1e30", 7, "infinite")]
    [InlineData("ROWS\n L r", 6, "after ROWS")]
    [InlineData("BOUNDS\n UP b x 1\nCOLUMNS", 8, "twice")]
    [InlineData("OBJSENSE\n UP", 7, "MAX or MIN")]
    [InlineData(" y r 1\nQUADOBJ\n x y 1\n y x 1", 9, "one triangle")]
    [InlineData(" y r 1\nQMATRIX\n x y 1", 8, "both triangles")]
    [InlineData("ENDATA\nQUADOBJ\n x x 1", 7, "after ENDATA")]
    public void WhatCannotBeHonouredIsRefused(string tail, int line, string cause) => AssertRefused(() => Mps(Start + tail), line, cause);

    private static ProgramFile Mps(string text) => (ProgramFile)Read(text + "\nENDATA\n", FileFormat.Mps);
}
