using BenchmarkDotNet.Attributes;

namespace HpcSaddle.Micro;

/// <summary>Every contest, at a length that fits in the cache and at one that does not.</summary>
public class KernelBenchmarks
{
    private Contest _contest = null!;
    private Data _data = null!;

    public static IEnumerable<string> Names => Contests.All.Select(contest => contest.Name);

    [ParamsSource(nameof(Names))]
    public string Name { get; set; } = "";

    [Params(1000, 4_000_000)]
    public int Length { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        _contest = Contests.All.Single(contest => contest.Name == Name);
        _data = _contest.Prepare(Length);
    }

    [Benchmark(Baseline = true)]
    public void Rival() => _contest.Rival(_data.Next());

    [Benchmark]
    public void Kernel() => _contest.Kernel(_data.Next());
}
