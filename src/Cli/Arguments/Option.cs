using System.Globalization;
using System.Text;

namespace HpcSaddle.Cli;

/// <summary>An option's value as it was typed. Each reading of it either succeeds or says what the option takes.</summary>
internal sealed class Option(string name, string text)
{
    public double Positive() => Number() is > 0 and var value ? value : throw Wants("a number above 0");

    public double Fraction() => Number() is >= 0 and <= 1 and var value ? value : throw Wants("a number from 0 to 1");

    public TimeSpan Seconds() =>
        Number() is not (>= 0 and var seconds) ? throw Wants("a number of seconds, 0 or more")
        : seconds < TimeSpan.MaxValue.TotalSeconds / 2 ? TimeSpan.FromSeconds(seconds)
        : TimeSpan.MaxValue;

    /// <summary>A whole number, which may be written like 1e6.</summary>
    public long Count(long least) =>
        Number() is var value && value >= least && double.IsInteger(value)
            ? (long)value
            : throw Wants(Invariant($"a whole number, {least} or more"));

    public string Path() => text.Length > 0 ? text : throw Wants("a file name");

    public string Path(params string[] extensions) =>
        Array.IndexOf(extensions, System.IO.Path.GetExtension(text).ToLowerInvariant()) >= 0
            ? text
            : throw Wants($"a file name that ends in {string.Join(" or ", extensions)}");

    public bool YesOrNo() => text.ToLowerInvariant() switch
    {
        "yes" => true,
        "no" => false,
        _ => throw Wants("yes or no"),
    };

    public bool ZeroOrError() => text.ToLowerInvariant() switch
    {
        "zero" or "0" => true,
        "error" => false,
        _ => throw Wants("zero or error"),
    };

    public char Delimiter() => text.ToLowerInvariant() switch
    {
        "," or "comma" => ',',
        ";" or "semicolon" => ';',
        "\t" or "\\t" or "tab" => '\t',
        "|" or "bar" => '|',
        " " or "space" => ' ',
        _ => throw Wants("comma, semicolon, tab, bar or space"),
    };

    public char DecimalMark() => text.ToLowerInvariant() switch
    {
        "." or "point" => '.',
        "," or "comma" => ',',
        _ => throw Wants("point or comma"),
    };

    public FileFormat Format() => ProblemFile.FormatOf("." + text) ?? throw Wants("csv, mtx, nfg, efg, mps or qps");

    public LearningTask Model() => text.ToLowerInvariant() switch
    {
        "lasso" => LearningTask.Lasso,
        "ridge" => LearningTask.Ridge,
        "elastic-net" or "elasticnet" or "elastic_net" => LearningTask.ElasticNet,
        "svm" => LearningTask.Svm,
        "logistic" => LearningTask.Logistic,
        _ => throw Wants(Help.Models),
    };

    public OptimalityTest Test() => text.ToLowerInvariant() switch
    {
        "both" => OptimalityTest.Both,
        "norms" => OptimalityTest.Norms,
        "unit-free" => OptimalityTest.UnitFree,
        _ => throw Wants("both, norms or unit-free"),
    };

    public Method Method()
    {
        try
        {
            return Solvers.Method.FromName(text);
        }
        catch (ArgumentException)
        {
            throw Wants($"one of {string.Join(", ", Solvers.Method.All)}");
        }
    }

    public Encoding Encoding()
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(text) ?? System.Text.Encoding.GetEncoding(text);
        }
        catch (Exception e) when (e is ArgumentException or NotSupportedException)
        {
            throw Wants("the name of an encoding, such as utf-8, utf-16, windows-1251 or shift_jis");
        }
    }

    /// <summary>NaN, which fails every comparison, unless the text is a finite number.</summary>
    private double Number() =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : double.NaN;

    private UsageException Wants(string what) => new($"{name} takes {what}, not '{text}'");
}
