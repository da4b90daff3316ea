using System.Numerics;

namespace HpcSaddle.Kernels.Tests;

/// <summary>A sample laid out in guarded memory, with NaN in the destination and the scratch.</summary>
internal readonly ref struct Call<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public readonly ReadOnlySpan<T> Point, Other, Positive, Labels, Lower, Upper, OpenLower, OpenUpper, Center, Normal;
    public readonly Span<T> Result, Scratch;
    public readonly T Weight, Step, Level, Cap;
    public readonly int Block;
    public readonly WorkerTeam Team;

    public Call(Sample sample, bool inPlace = false, int gap = 0, WorkerTeam team = null)
    {
        int slot = 0;
        Span<T> Place(double[] values)
        {
            Span<T> span = GuardedMemory.Slot<T>(slot++, sample.Length, gap);
            for (int i = 0; i < span.Length; i++)
            {
                span[i] = values is null ? T.NaN : T.CreateTruncating(values[i]);
            }

            return span;
        }

        Span<T> point = Place(sample.Point);
        Point = point;
        Other = Place(sample.Other);
        Positive = Place(sample.Positive);
        Labels = Place(sample.Labels);
        Lower = Place(sample.Lower);
        Upper = Place(sample.Upper);
        OpenLower = Place(sample.OpenLower);
        OpenUpper = Place(sample.OpenUpper);
        Center = Place(sample.Center);
        Normal = Place(sample.Normal);
        Scratch = Place(null);
        Result = inPlace ? point : Place(null);
        (Weight, Step) = (T.CreateTruncating(sample.Weight), T.CreateTruncating(sample.Step));
        (Level, Cap) = (T.CreateTruncating(sample.Level), T.CreateTruncating(sample.Cap));
        (Block, Team) = (sample.Block, team);
    }

    public double[] Output() => [.. Result.ToArray().Select(double.CreateTruncating)];
}
