namespace HpcSaddle.Cli;

/// <summary>Turns Ctrl-C and SIGTERM into a cancellation. Asking again, a second or more later, ends the process at once.</summary>
internal sealed class Interruption : IDisposable
{
    // Wrappers such as timeout and dotnet run can deliver one Ctrl-C twice.
    private const int EchoMilliseconds = 1000;

    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration _interrupt, _terminate;
    private long _firstAt;

    public Interruption()
    {
        _interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle);
        _terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle);
    }

    public CancellationToken Token => _source.Token;

    /// <summary>Leaves the source alone, since a handler may still be running.</summary>
    public void Dispose()
    {
        _interrupt.Dispose();
        _terminate.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        Interlocked.CompareExchange(ref _firstAt, Environment.TickCount64, 0);
        signal.Cancel = Environment.TickCount64 - _firstAt < EchoMilliseconds;
        _source.Cancel();
    }
}
