using System.Globalization;
using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace HpcSaddle.Docs.Tests;

/// <summary>A C# block of a page: a whole top-level program, and what the page says that it prints, if anything.</summary>
internal sealed record Example(string Page, int Line, string Code, string Output)
{
    // Those of a new console project, and the four libraries.
    private const string Usings = "System System.Collections.Generic System.IO System.Linq System.Net.Http System.Threading System.Threading.Tasks "
        + "HpcSaddle.Kernels HpcSaddle.Sparse HpcSaddle.Solvers HpcSaddle.Formats";

    private static readonly CSharpCompilation s_empty = CSharpCompilation.Create(
        "Example",
        [CSharpSyntaxTree.ParseText(string.Concat(Usings.Split(' ').Select(name => $"global using {name};")))],
        ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
            .Where(path => Path.GetFileName(path).Split('.') is ["System", ..] or ["CommunityToolkit", ..] or ["HpcSaddle", _, "dll"])
            .Select(path => MetadataReference.CreateFromFile(path)),
        new(OutputKind.ConsoleApplication, optimizationLevel: OptimizationLevel.Release, nullableContextOptions: NullableContextOptions.Enable));

    /// <summary>Asserts that the program compiles without a warning, succeeds, prints what it should, and leaves no file behind.</summary>
    public async Task Check()
    {
        MethodInfo main = Compile();
        Environment.CurrentDirectory = SharedData.ProjectRoot;
        string[] before = ProjectFiles();
        string printed = await Run(main);
        Assert.Empty(ProjectFiles().Except(before));
        if (Output is not null)
        {
            Assert.True(Output == printed, $"{Page}({Line}) prints\n{printed}but the page says\n{Output}");
        }
    }

    private static string[] ProjectFiles() =>
        [.. Directory.GetFileSystemEntries(SharedData.ProjectRoot), .. Directory.GetFiles("docs"), .. Directory.GetFiles("samples/data")];

    private static async Task<string> Run(MethodInfo main)
    {
        TextWriter console = Console.Out;
        using var printed = new StringWriter(CultureInfo.InvariantCulture) { NewLine = "\n" };
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        Console.SetOut(printed);
        try
        {
            object exitCode = await Task.Run(() => main.Invoke(null, [Array.Empty<string>()])).WaitAsync(TimeSpan.FromMinutes(1));
            Assert.Equal(0, exitCode ?? 0);
            return printed.ToString();
        }
        finally
        {
            Console.SetOut(console);
        }
    }

    private MethodInfo Compile()
    {
        using var image = new MemoryStream();
        Diagnostic[] faults =
        [
            .. s_empty.AddSyntaxTrees(CSharpSyntaxTree.ParseText($"#line {Line} \"{Page}\"\n{Code}")).Emit(image).Diagnostics
                .Where(fault => fault.Severity >= DiagnosticSeverity.Warning),
        ];
        Assert.True(faults.Length == 0, string.Join<Diagnostic>('\n', faults));
        return Assembly.Load(image.ToArray()).EntryPoint;
    }
}
