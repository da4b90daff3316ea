using static System.FormattableString;

namespace HpcSaddle.Formats;

/// <summary>The two players' payoffs, with a bound on what rounding has done to their sum.</summary>
internal readonly record struct Outcome(double First, double Second, double Rounding)
{
    private const double RelativeRounding = 1e-15;

    public Outcome(double first, double second)
        : this(first, second, (RelativeRounding * Math.Abs(first)) + (RelativeRounding * Math.Abs(second)))
    {
    }

    public Outcome Plus(Outcome other)
    {
        var sum = new Outcome(First + other.First, Second + other.Second);
        return other == default ? this : sum with { Rounding = sum.Rounding + Rounding + other.Rounding };
    }

    /// <summary>Refuses the game unless the payoffs have the same sum as those of <paramref name="first"/>, which is set by the first call.</summary>
    public void CheckConstantSum(TextInput input, ref Outcome? first)
    {
        Outcome other = first ??= this;
        double sum = First + Second, otherSum = other.First + other.Second;
        if (!double.IsFinite(sum))
        {
            throw input.Error("the payoffs overflow when they are added up");
        }

        if (Math.Abs(sum - otherSum) > Rounding + other.Rounding)
        {
            throw input.Error(Invariant($"the game is not constant-sum: the payoffs add up to {sum:G15} here, but to {otherSum:G15} in the first outcome"));
        }
    }
}
