using FsCheck;
using FsCheck.Fluent;

namespace HpcSaddle.Testing;

internal static class Counterexample
{
    /// <summary>The shrunk case that FsCheck prints for a property that is false.</summary>
    public static string Of(Action<Inputs> property)
    {
        Config config = Config.QuickThrowOnFailure.WithReplay(20261220, 1).WithQuietOnSuccess(true);
        string report = Assert.ThrowsAny<Exception>(() => Prop.ForAll(Inputs.Arbitrary(), property).Check(config)).Message;
        return report.ReplaceLineEndings("\n").Split("Shrunk:\n")[^1].Split("\nwith exception")[0].Trim();
    }
}
