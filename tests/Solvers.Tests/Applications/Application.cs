using System.IO.Compression;
using System.Text.Json;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Applications;

/// <summary>A problem of the shared applications, with its reference. X holds the leading entries of x, if they are known.</summary>
internal sealed record Application(SaddleProblem<double> Problem, double Objective, double[] X = null)
{
    /// <summary>The relative errors of an answer's objective and of its x.</summary>
    public (double Objective, double X) Deviation(SaddleSolver<double> solver, Units units)
    {
        double[] x = [.. solver.X.ToArray().Select((value, j) => value / units.Of(j))];
        double distance = X is null ? 0 : Math.Sqrt(X.Select((value, j) => Math.Pow(value - x[j], 2)).Sum() / X.Sum(value => value * value));
        return (Math.Abs((solver.Result.Objective / units.Objective / Objective) - 1), distance);
    }
}

/// <summary>Factors on the objective, and on every second variable of the minimizer.</summary>
internal readonly record struct Units(double Objective, double Variables)
{
    public static Units Plain => new(1, 1);

    public double Of(int variable) => variable % 2 == 0 ? 1 : Variables;

    /// <summary>A point in these units.</summary>
    public double[] Point(IEnumerable<double> x) => Map(x, power: 1, 1);

    /// <summary>The objective's coefficients of x, or with a power of 2 those of its squares.</summary>
    public double[] Costs(IEnumerable<double> costs, int power = 1) => Map(costs, -power, Objective);

    /// <summary>A matrix that takes x, times a factor.</summary>
    public DenseMatrix<double> Matrix(IEnumerable<double[]> rows, double factor = 1)
    {
        Units units = this;
        return new(rows.Count(), rows.First().Length, [.. rows.SelectMany(row => units.Map(row, -1, factor))]);
    }

    private double[] Map(IEnumerable<double> values, int power, double factor)
    {
        Units units = this;
        return [.. values.Select((value, j) => factor * value * Math.Pow(units.Of(j), power))];
    }
}

/// <summary>One file of the shared applications.</summary>
internal sealed class ApplicationFile
{
    private readonly JsonElement _root;

    public ApplicationFile(string folder, string name)
    {
        string path = Path.Combine(folder, name + ".json");
        using Stream stream = File.Exists(path) ? File.OpenRead(path) : new GZipStream(File.OpenRead(path + ".gz"), CompressionMode.Decompress);
        _root = JsonSerializer.Deserialize<JsonElement>(stream);
    }

    public double Number(string key) => _root.GetProperty(key).GetDouble();

    public double[] Vector(string key) => _root.GetProperty(key).Deserialize<double[]>();

    public double[][] Rows(string key) => _root.GetProperty(key).Deserialize<double[][]>();

    /// <summary>Each column less its mean, over its population standard deviation.</summary>
    public static double[][] Standardised(double[][] rows)
    {
        double[] means = [.. rows[0].Select((_, j) => rows.Average(row => row[j]))];
        double[] spreads = [.. means.Select((mean, j) => Math.Sqrt(rows.Average(row => Math.Pow(row[j] - mean, 2))))];
        return [.. rows.Select(row => row.Select((value, j) => (value - means[j]) / spreads[j]).ToArray())];
    }
}
