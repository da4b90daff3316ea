using FsCheck.Xunit;

namespace HpcSaddle.Testing;

/// <summary>An FsCheck property that draws the same cases on every run.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class SeededPropertyAttribute : PropertyAttribute
{
    public SeededPropertyAttribute()
    {
        Replay = "(20261220,1)";
        QuietOnSuccess = true;
    }
}
