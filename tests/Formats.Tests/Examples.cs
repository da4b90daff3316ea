namespace HpcSaddle.Formats.Tests;

/// <summary>A small file of each format that uses most of its grammar.</summary>
internal static class Examples
{
    public static string Of(FileFormat format) => format switch
    {
        FileFormat.Mps => """
            * A comment
            NAME          small
            OBJSENSE
                MAX
            ROWS
             N  profit
             L  café
             G  floor
             E  mix
            COLUMNS
                MARKER    'MARKER'                 'INTORG'
                x         profit             1.5   café                2
                MARKER    'MARKER'                 'INTEND'
                y         profit              -1   floor            1D+1
                y         mix                  3
            RHS
                rhs       café                4   profit              7
            RANGES
                rng       mix                 -2
            BOUNDS
             UP bnd       x                    9
             FR bnd       y
            QUADOBJ
                x         x                   -2
                x         y                  0.5
                y         y                   -2
            ENDATA

            """,
        FileFormat.Csv => "Title;;\n;café;\"b;\"\"c\"\nup;1,5;-2\ndown;1.000,25;3e-2\n",
        FileFormat.MatrixMarket => "%%MatrixMarket matrix coordinate real symmetric\n% café\n3 3 3\n1 1 1.5\n3 1 -2e1\n3 2 4\n",
        FileFormat.LibSvm => "# café\n+1 1:0.5 3:-2\n-1\n2 qid:4 2:1e-3 1:7 # note\n",
        FileFormat.Nfg => """
            NFG 1 R "title" { "A" "B" } { { "café" "b" } { "l" "r" } } "note"
            { { "win" 3/2, -3/2 } { "" -1 1 } }
            1 2 0 1

            """,
        _ => """
            EFG 2 R "title" { "A" "B" } "note"
            c "" 1 "" { "h" 1/4 "t" 0.75 } 0
            p "" 1 1 "café" { "a" "b" } 1 "ante" { -1, 1 }
            t "" 2 "" { 4, -4 }
            p "" 2 1 "" { "l" "r" } 0
            t "" 2
            t "" 0
            p "" 2 1 0
            t "" 1
            t "" 3 "" { 8 -8 }

            """,
    };
}
