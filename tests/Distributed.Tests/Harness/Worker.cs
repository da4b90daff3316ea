using System.Reflection;

namespace HpcSaddle.Distributed.Tests;

/// <summary>What each process under mpirun runs: one static method of this assembly, whose assertions decide the exit code.</summary>
internal static class Worker
{
    /// <summary>The command that calls a static method. Its parameters are an optional <see cref="MpiWorld"/>, then strings.</summary>
    public static string[] Command(Delegate body, params string[] arguments)
    {
        Assert.True(body.Method.IsStatic, "Another process can run only a static method, not a lambda.");
        return [Mpirun.Dotnet, typeof(Worker).Assembly.Location, body.Method.DeclaringType.FullName, body.Method.Name, .. arguments];
    }

    private static int Main(string[] args)
    {
        // Open MPI gives each process a terminal, to which .NET would first write a control sequence.
        Environment.SetEnvironmentVariable("TERM", "dumb");
        MethodInfo body = Type.GetType(args[0]).GetMethod(args[1], BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic);
        using MpiWorld world = body.GetParameters().FirstOrDefault()?.ParameterType == typeof(MpiWorld) ? MpiWorld.Join() : null;
        try
        {
            object[] arguments = world is null ? [.. args[2..]] : [world, .. args[2..]];
            body.Invoke(null, BindingFlags.DoNotWrapExceptions, null, arguments, null);
            return 0;
        }
        catch (Exception failure)
        {
            Console.Error.WriteLine($"On process {world?.Rank}: {failure}");
            return 1;
        }
    }
}
