using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

/// <summary>The driver alone, with a method that plays back a list of errors and a certifier that reads them off.</summary>
public class DriverTests
{
    [Fact]
    public void ALimitGivesTheBestPointAndNotTheLast() => Assert.Equal(2, Run(Create(new(5, 2, 3, 4)), 4).Error);

    [Fact]
    public void APauseBetweenChecksLooksAtTheLatestPointButTheRunDoesNotLearnOfIt()
    {
        Driver<double> driver = Create(new(1, 5, 6, 7) { Interval = 2 });
        Assert.Equal((1, 5), (Run(driver, 1).Error, Run(driver, 3).Error));
    }

    [Fact]
    public void APointThatIsNotFiniteEndsTheRunWhateverTheCertifierWouldSay()
    {
        SolveResult result = Run(Create(new(5, double.NegativeInfinity)), 2);
        Assert.Equal((SolveStatus.NumericalError, 5), (result.Status, result.Error));
    }

    [Fact]
    public void WatchingARunDoesNotEndItSooner()
    {
        SolveResult result = Run(Create(new(0, 3, 2) { AsksForCertificates = false }, new() { Progress = _ => true }), 3);
        Assert.Equal((SolveStatus.IterationLimit, 3), (result.Status, result.Iterations));
    }

    [Fact]
    public void AfterACallbackThrewTheMethodIsPreparedAgain()
    {
        var method = new Playback(5, 4);
        int calls = 0;
        Driver<double> driver = Create(method, new() { Progress = _ => ++calls > 1 ? true : throw new TimeoutException() });
        Assert.Throws<TimeoutException>(() => Run(driver, 1));
        method.Seen = Changes.None;
        Assert.Equal((1, Changes.All), (Run(driver, 1).Iterations, method.Seen));
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(double.NaN, true)]
    public void OnlyARunThatFailedIsForgottenByTheNext(double last, bool isCold)
    {
        var method = new Playback(last);
        Driver<double> driver = Create(method);
        Run(driver, 1);
        driver.BeginRun(Changes.Vectors)[0] = 9;
        Run(driver, 1);
        Assert.Equal(isCold, method.Seen.HasFlag(Changes.Cold));
    }

    private static Driver<double> Create(Playback method, SolverOptions options = null)
    {
        // The problem only gives the point its one entry.
        var problem = new SaddleProblem<double>(
            new(Prox.Box(1, 0.0, 9.0)), new(Prox.Box(0, 0.0, 0.0)), new BilinearCoupling<double>(new CsrMatrix<double>(0, 1, [0], [], [])));
        var driver = new Driver<double>(problem, method, new Reader(), new(options ?? new()), createdAt: 0);
        driver.BeginRun(Changes.None)[0] = 9;
        return driver;
    }

    private static SolveResult Run(Driver<double> driver, long iterations) => driver.Run(iterations, TimeSpan.MaxValue, default);

    private sealed class Playback(params double[] errors) : Stepper<double>
    {
        private int _steps;

        public int Interval { get; init; } = 1;

        public bool AsksForCertificates { get; init; } = true;

        public Changes Seen { get; set; }

        public override int CheckInterval => Interval;

        public override RestartRule? Restarts => null;

        public override double CertificateCost => double.PositiveInfinity;

        public override (double Now, double AtEpochStart)? OwnError => AsksForCertificates ? null : (1, 1);

        public override void Prepare(Changes changes) => Seen = changes;

        public override void Start(ReadOnlySpan<double> z) => _steps = 0;

        public override void Step(bool observed) => _steps++;

        public override ReadOnlySpan<double> Current() => errors.AsSpan(_steps - 1, 1);
    }

    private sealed class Reader : Certifier<double>
    {
        public override void MoveIntoDomain(Span<double> z)
        {
        }

        public override Certificate Evaluate(ReadOnlySpan<double> z) => new(0, 0, 0, 0, Error: z[0]);
    }
}
