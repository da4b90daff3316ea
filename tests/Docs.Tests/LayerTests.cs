using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace HpcSaddle.Docs.Tests;

/// <summary>The layers of docs/architecture.md: each folder of src/Solvers compiles with only those below it.</summary>
public class LayerTests
{
    private const string Usings = """
        global using System;
        global using System.Collections.Generic;
        global using System.Linq;
        global using System.Numerics;
        global using System.Runtime.CompilerServices;
        global using System.Runtime.InteropServices;
        global using System.Threading;
        global using HpcSaddle.Kernels;
        global using HpcSaddle.Sparse;
        """;

    private static readonly string[] s_layers = ["Functions", "Problems", "Driving", "Methods", "Models"];
    private static readonly string s_root = Path.Combine(SharedData.ProjectRoot, "src", "Solvers");

    [Theory]
    [InlineData("Functions")]
    [InlineData("Problems")]
    [InlineData("Driving")]
    [InlineData("Methods")]
    public void AFolderUsesNoneAboveIt(string layer) => Assert.Empty(Errors(layer, s_layers[..Array.IndexOf(s_layers, layer)]));

    [Fact]
    public void AMissingLayerIsNoticed() => Assert.NotEmpty(Errors("Problems", below: []));

    [Fact]
    public void AllSourceIsInALayer() => Assert.All(
        Directory.GetFiles(s_root, "*.cs", SearchOption.AllDirectories),
        file => Assert.Contains(Path.GetRelativePath(s_root, file).Split(Path.DirectorySeparatorChar)[0], (string[])[.. s_layers, "bin", "obj"]));

    private static IEnumerable<string> Errors(string layer, string[] below)
    {
        SyntaxTree[] own = Parse(layer);
        var compilation = CSharpCompilation.Create(
            "HpcSaddle.Solvers",
            [CSharpSyntaxTree.ParseText(Usings), .. own, .. below.SelectMany(Parse)],
            ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
                .Where(path => Path.GetFileName(path) != "HpcSaddle.Solvers.dll")
                .Select(path => MetadataReference.CreateFromFile(path)),
            new(OutputKind.DynamicallyLinkedLibrary));
        return own.SelectMany(tree => compilation.GetSemanticModel(tree).GetDiagnostics())
            .Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)
            .Select(diagnostic => diagnostic.ToString());
    }

    private static SyntaxTree[] Parse(string layer) =>
    [
        .. Directory.GetFiles(Path.Combine(s_root, layer), "*.cs", SearchOption.AllDirectories)
            .Select(file => CSharpSyntaxTree.ParseText(File.ReadAllText(file), path: file)),
    ];
}
