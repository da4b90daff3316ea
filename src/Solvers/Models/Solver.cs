using System.Diagnostics;

namespace HpcSaddle.Solvers;

/// <summary>
/// What every solver can do. Once it is created, no member allocates. One thread may use it at a time; separate solvers
/// may run at once. The spans that a solver returns are views of its answer, which the next call overwrites.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public abstract class Solver<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Idle = 0, Disposed = -1;

    private readonly long _createdAt = Stopwatch.GetTimestamp();
    private Driver<T> _driver = null!;
    private Method _method = null!;

    // Idle, Disposed, or the id of the thread inside a call.
    private int _user;

    /// <summary>With processes, call it inside <see cref="Processes.Together{TResult}"/>, and from here on use only the context's token.</summary>
    private protected Solver(SolverOptions? options, CancellationToken cancellation, Processes? processes = null)
    {
        Guard.FloatOrDouble<T>();
        Context = new(options ?? new()) { Processes = processes, Budget = Budget.Until(cancellation).SharedBy(processes) };
        cancellation.ThrowIfCancellationRequested();
        if (processes is not null)
        {
            // The order of a sum follows the registers' width, and replicated sums must agree to the last bit.
            processes.RequireSame("the bits in a vector register (DOTNET_EnableAVX512=0 lowers 512 to 256)", Simd.VectorBits);
            processes.RequireSame("the precision", typeof(T) == typeof(float) ? "float" : "double");
            Context.Options.RequireSame(processes);
        }

        if (Context.Options.Tolerance < Precision.Epsilon<T>() / 2)
        {
            Guard.Throw(nameof(options), FormattableString.Invariant(
                $"ask for a tolerance of {Context.Options.Tolerance}, but {(typeof(T) == typeof(float) ? "float" : "double")} resolves only {Precision.Epsilon<T>():G2}"));
        }
    }

    /// <summary>What an argument's entries must be.</summary>
    private protected enum Entries
    {
        Finite,
        FiniteOrNone,
        LowerBounds,
        UpperBounds,
    }

    /// <summary>The method that runs, whether it was named or picked. Where two take turns, the one that ran last.</summary>
    public Method Method => _driver.Method ?? _method;

    /// <summary>The most threads that the solver uses: those asked for, up to the processor count. Small work stays on one.</summary>
    public int Threads => Math.Min(Context.Options.Threads, Environment.ProcessorCount);

    /// <summary>What the last call of this run returned.</summary>
    public SolveResult Result => Readable(_driver).Result;

    /// <summary>
    /// Why the run ended in <see cref="SolveStatus.NumericalError"/>, in words for a person; null under any other status. Unlike the
    /// other members, it allocates.
    /// </summary>
    public string? Cause => Readable(_driver).Cause;

    internal SolveContext Context { get; }

    /// <summary>The reported point, laid out as in <see cref="SaddleProblem{T}"/>.</summary>
    private protected ReadOnlySpan<T> Point => Readable(_driver).Point;

    /// <summary>
    /// Runs until the tolerance or a limit is reached. It resumes a run that a limit paused, starts warm after a change of
    /// data, and returns at once if the run has ended.
    /// </summary>
    public SolveResult Solve(CancellationToken cancellationToken = default) => Run(long.MaxValue, TimeSpan.MaxValue, cancellationToken);

    /// <summary>Like <see cref="Solve"/>, for at most so many iterations. Pausing changes no bit of the final answer.</summary>
    public SolveResult Advance(long iterations, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(iterations);
        return Run(iterations, TimeSpan.MaxValue, cancellationToken);
    }

    /// <summary>
    /// Like <see cref="Solve"/>, for a time slice. The call overruns it by a few passes over the data, and the first
    /// call of a run also finishes preparing the data. Pausing changes no bit of the final answer.
    /// </summary>
    public SolveResult Advance(TimeSpan time, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(time, TimeSpan.Zero);
        return Run(long.MaxValue, time, cancellationToken);
    }

    /// <summary>Forgets the present point, so that the next run is that of a new solver on the present data.</summary>
    public void Reset()
    {
        using Use use = Enter();
        BeginRun(Changes.All | Changes.Cold).Clear();
    }

    /// <summary>Stops the solver's threads. Spans taken earlier stay valid.</summary>
    /// <exception cref="InvalidOperationException">A call is in progress.</exception>
    public void Dispose()
    {
        int user = Interlocked.CompareExchange(ref _user, Disposed, Idle);
        if (user > Idle)
        {
            ThrowInUse(user);
        }

        Context.Team?.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected void CheckStart(
        ReadOnlySpan<T> part, int length, Spread spread = default, [CallerArgumentExpression(nameof(part))] string name = "") =>
        Accept(part, length, spread, Entries.FiniteOrNone, name);

    /// <summary>Checks an argument. Among processes, all refuse it if one does, or if it is replicated and their copies differ.</summary>
    private protected void Accept<TEntry>(
        ReadOnlySpan<TEntry> values, int length, Spread side, Entries entries, [CallerArgumentExpression(nameof(values))] string name = "")
        where TEntry : unmanaged, IFloatingPointIeee754<TEntry>
    {
        try
        {
            if (entries is Entries.LowerBounds or Entries.UpperBounds)
            {
                TEntry impossible = entries == Entries.LowerBounds ? TEntry.PositiveInfinity : TEntry.NegativeInfinity;
                LinearProgram<TEntry>.CheckSide(values, length, impossible, name);
            }
            else
            {
                Guard.Length(values, entries == Entries.FiniteOrNone && values.IsEmpty ? 0 : length, name);
                Guard.Finite(values, name);
            }
        }
        catch (ArgumentException failure) when (Context.Processes is { } processes)
        {
            throw processes.Share(failure);
        }

        Context.Processes?.RequireSameEntries(name, side.IsSplit ? default : values);
    }

    /// <summary>The last act of every constructor. The team starts here, after all that can throw, so no thread is left behind.</summary>
    private protected void Initialize(SaddleProblem<T> problem, Certifier<T> certifier, Method? preferred = null)
    {
        _method = MethodCatalog.Choose(Context.Options, preferred, method => OwnStepper(method) is null ? method.Lacks(problem, Context) : null);
        Stepper<T> stepper = OwnStepper(_method)?.Invoke() ?? _method.CreateStepper(problem, Context);
        Context.Cancellation.ThrowIfCancellationRequested();
        _driver = new(problem, stepper, certifier, Context, _createdAt);
        Context.Processes?.Meet();
        Context.Cancellation.ThrowIfCancellationRequested();
        Context.Budget = Budget.Until(default).SharedBy(Context.Processes);
        Context.Team = Threads > 1 && stepper.HasWorkToShare ? new WorkerTeam(Threads) : null;
        _driver.EndSetUp();
    }

    /// <summary>What builds the model's own stepper for a method; null if it has none.</summary>
    private protected virtual Func<Stepper<T>>? OwnStepper(Method method) => null;

    /// <summary>Ends the present run, and gives the next one's starting point for editing. Call it inside <see cref="Enter"/>.</summary>
    private protected Span<T> BeginRun(Changes changes) => _driver.BeginRun(changes);

    /// <summary>A copy of the point, in which a start can be put together from spans of the point itself.</summary>
    private protected Span<T> Draft() => _driver.Draft();

    /// <summary>Claims the solver for a call that changes it.</summary>
    private protected Use Enter()
    {
        int user = Interlocked.CompareExchange(ref _user, Environment.CurrentManagedThreadId, Idle);
        if (user != Idle)
        {
            ThrowInUse(user);
        }

        return new(this);
    }

    /// <summary>Passes on a part of the answer, unless the solver is disposed or another thread is inside it.</summary>
    private protected TPart Readable<TPart>(TPart part)
    {
        int user = Volatile.Read(ref _user);
        if (user != Idle && user != Environment.CurrentManagedThreadId)
        {
            ThrowInUse(user);
        }

        return part;
    }

    internal SolveResult Run(long iterations, TimeSpan time, CancellationToken cancellation)
    {
        using Use use = Enter();
        SolverOptions options = Context.Options;
        return _driver.Run(Math.Min(iterations, options.MaxIterations), time < options.TimeLimit ? time : options.TimeLimit, cancellation);
    }

    private void ThrowInUse(int user)
    {
        ObjectDisposedException.ThrowIf(user == Disposed, this);
        throw new InvalidOperationException("The solver is in use. One solver serves one call at a time; create one for each thread.");
    }

    private protected readonly ref struct Use(Solver<T> solver)
    {
        public void Dispose() => Volatile.Write(ref solver._user, Idle);
    }
}
