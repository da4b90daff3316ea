using FsCheck.Xunit;

namespace HpcSaddle.Testing;

/// <summary>An FsCheck property that draws the same cases on every run. Its data comes from an <see cref="Inputs"/>.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class SeededPropertyAttribute : PropertyAttribute
{
    public SeededPropertyAttribute()
    {
        Replay = "(20261220,1)";
        Arbitrary = [typeof(Inputs)];
        QuietOnSuccess = true;
    }
}
