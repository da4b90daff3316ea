using System.Diagnostics;

namespace HpcSaddle.Cli;

/// <summary>
/// Shows on standard error that a run is alive: one redrawn line on a terminal, and otherwise a plain line now and then.
/// It keeps its own time, so it also ticks through reading, set-up and slow iterations. A short run shows nothing.
/// </summary>
internal sealed class ProgressDisplay : IDisposable
{
    private const int FirstLiveMilliseconds = 250, LiveMilliseconds = 100, FirstPlainMilliseconds = 2000, PlainMilliseconds = 5000;

    private readonly Terminal _terminal;
    private readonly long _startedAt = Stopwatch.GetTimestamp();
    private readonly object _gate = new();
    private string _stage = "reading";
    private SolveResult _latest;
    private int _drawn;
    private bool _finished;

    public ProgressDisplay(Terminal terminal)
    {
        _terminal = terminal;
        new Thread(Tick) { IsBackground = true }.Start();
    }

    /// <summary>Names what is going on until the first report.</summary>
    public void Announce(string stage) => Volatile.Write(ref _stage, stage);

    public void Report(in SolveResult result)
    {
        lock (_gate)
        {
            _latest = result;
        }
    }

    public void Warn(string warning)
    {
        lock (_gate)
        {
            Erase();
            _terminal.Tell("hpcsaddle: warning: " + PlainText.Of(warning) + Environment.NewLine);
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _finished = true;
            Erase();
            Monitor.Pulse(_gate);
        }
    }

    private void Tick()
    {
        bool live = _terminal.LiveWidth is not null;
        int wait = live ? FirstLiveMilliseconds : FirstPlainMilliseconds;
        lock (_gate)
        {
            while (!_finished && !Monitor.Wait(_gate, wait) && !_finished)
            {
                Draw();
                wait = live ? LiveMilliseconds : PlainMilliseconds;
            }
        }
    }

    private void Draw()
    {
        string line = Invariant($"{Stopwatch.GetElapsedTime(_startedAt).TotalSeconds:0.0} s  ") + (_latest.Iterations == 0
            ? Volatile.Read(ref _stage)
            : Invariant($"iteration {_latest.Iterations:N0}  gap {_latest.Gap:0.0e+00}  error {_latest.Error:0.0e+00}  objective {_latest.Objective:g8}"));
        if (_terminal.LiveWidth is null)
        {
            _terminal.Tell(line + Environment.NewLine);
            return;
        }

        // A line that wrapped could not be redrawn. Spaces, unlike escape codes, erase on every terminal.
        int room = _terminal.LiveWidth() - 1;
        line = line.PadRight(_drawn);
        _drawn = Math.Min(line.Length, room);
        _terminal.Tell("\r" + line[.._drawn]);
    }

    private void Erase()
    {
        if (_drawn > 0)
        {
            // Two more cover the ^C that the terminal echoes.
            _terminal.Tell("\r" + new string(' ', Math.Min(_drawn + 2, _terminal.LiveWidth!() - 1)) + "\r");
            _drawn = 0;
        }
    }
}
