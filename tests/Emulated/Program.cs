// Runs one assembly's tests in this process. The usual runner starts a host of its own, which an emulator cannot follow.
using System.Reflection;
using System.Runtime.InteropServices;
using Xunit.Abstractions;
using Xunit.Sdk;

var sink = new Sink();
using var framework = new XunitTestFramework(sink);
framework.GetExecutor(Assembly.Load(args[0]).GetName()).RunAll(sink, new Defaults(), new Defaults());
ITestAssemblyFinished end = sink.Finished.Task.Result;
Console.WriteLine($"{args[0]} on {RuntimeInformation.ProcessArchitecture} at {HpcSaddle.Kernels.Simd.VectorBits} bits: "
    + $"{end.TestsRun} tests, {end.TestsFailed} failed, {end.TestsSkipped} skipped, in {end.ExecutionTime:F0} s");
return end.TestsRun > 0 && !sink.HasFailed ? 0 : 1;

internal sealed class Sink : LongLivedMarshalByRefObject, IMessageSink
{
    public TaskCompletionSource<ITestAssemblyFinished> Finished { get; } = new();

    public bool HasFailed { get; private set; }

    public bool OnMessage(IMessageSinkMessage message)
    {
        if (message is IFailureInformation failure)
        {
            HasFailed = true;
            Console.WriteLine($"Failed {(message as ITestMessage)?.Test.DisplayName}\n{string.Join('\n', failure.Messages)}\n{failure.StackTraces[^1]}");
        }

        return message is not ITestAssemblyFinished finished || Finished.TrySetResult(finished);
    }
}

internal sealed class Defaults : ITestFrameworkDiscoveryOptions, ITestFrameworkExecutionOptions
{
    public TValue GetValue<TValue>(string name) => default;

    public void SetValue<TValue>(string name, TValue value) => throw new NotSupportedException();
}
