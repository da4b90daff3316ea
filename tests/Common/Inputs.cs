using System.Runtime.CompilerServices;
using FsCheck;
using FsCheck.Fluent;

namespace HpcSaddle.Testing;

/// <summary>
/// The data of one case of a property, which takes it as its parameter and asks it for axes, numbers, vectors and matrices by
/// name. Each is drawn at the first request and recorded. After a failure the record shrinks, by dropping places along an axis,
/// dropping sparse entries and rounding numbers, and the smallest record that still fails is printed.
/// </summary>
/// <example><code>
/// [SeededProperty]
/// public void DotIsSymmetric(Inputs any)
/// {
///     Axis n = any.Axis("n", 0, 100);
///     double[] x = any.Vector("x", Numbers.Between(-1, 1), n), y = any.Vector("y", Numbers.Whole(0, 9), n);
///     Assert.Equal(Dot(x, y), Dot(y, x));
/// }
/// </code></example>
/// <remarks>Asking for a name again gives the same data. What steers a draw must come from here too, not from a second parameter.</remarks>
public sealed class Inputs
{
    /// <summary>The most smaller cases that one failure may try.</summary>
    private const int MostTries = 5000;

    private readonly int _seed;
    private readonly Random _random;
    private readonly OrderedDictionary<string, Axis> _axes = [];
    private readonly OrderedDictionary<string, DrawnArray> _arrays = [];

    /// <summary>Starts a fixed case, for a test that is not a property.</summary>
    public Inputs(int seed)
    {
        _seed = seed;
        _random = new(seed);
    }

    /// <summary>What the shrinker proposes. It is used wherever it fits the request.</summary>
    private Proposal Proposed { get; init; } = new([], [], 0, new(0));

    public static Arbitrary<Inputs> Arbitrary() =>
        Arb.From(Gen.Choose(0, int.MaxValue - 1).Select(seed => new Inputs(seed)), inputs => inputs.Shrink());

    /// <summary>Sets aside a case that the property does not speak of.</summary>
    public static void Assume(bool condition)
    {
        if (!condition)
        {
            FsCheck.FSharp.Prop.Discard<bool>();
        }
    }

    public override string ToString() =>
        string.Join('\n', _axes.Values.Select(axis => $"{axis.Name} = {axis.Length}").Concat(_arrays.Values.Select(array => $"{array}")));

    /// <summary>A length from least to most, both included.</summary>
    internal Axis Axis(string name, int least, int most)
    {
        Axis axis = Axis(name, least, random => random.Next(least, most + 1));
        Assume(axis.Length <= most);
        return axis;
    }

    /// <summary>A length that is drawn in some other way, and may shrink as far as least.</summary>
    internal Axis Axis(string name, int least, Func<Random, int> draw)
    {
        if (!_axes.TryGetValue(name, out Axis axis))
        {
            _axes[name] = axis = new(name, Array.Find(Proposed.Axes, proposed => proposed.Name == name)?.Length ?? draw(_random), least);
        }

        Assume(axis.Length >= least);
        return axis;
    }

    internal double Number(string name, Numbers kind) => Vector(name, kind)[0];

    internal int Whole(string name, int least, int most) => (int)Number(name, Numbers.Whole(least, most));

    /// <summary>One of the options, which shrinks towards the first.</summary>
    internal T Choice<T>(string name, params T[] options) =>
        options[(int)Number(name, Numbers.Whole(0, options.Length - 1) with { Show = index => $"{options[(int)index]}" })];

    internal bool Flag(string name) => Choice(name, false, true);

    /// <summary>A number for each place along the axes, in row-major order.</summary>
    internal double[] Vector(string name, Numbers kind, params Axis[] axes)
    {
        int length = axes.Aggregate(1, (product, axis) => product * axis.Length);
        DrawnArray Draw() => new(name, kind, axes, [.. Enumerable.Range(0, length).Select(_ => kind.Draw(_random))]);
        return [.. Record(name, kind, axes, Draw).Values];
    }

    internal double[][] Rows(string name, Numbers kind, Axis rows, Axis columns)
    {
        double[] values = Vector(name, kind, rows, columns);
        return [.. Enumerable.Range(0, rows.Length).Select(i => values[(i * columns.Length)..((i + 1) * columns.Length)])];
    }

    internal double[,] Matrix(string name, Numbers kind, Axis rows, Axis columns)
    {
        double[,] matrix = new double[rows.Length, columns.Length];
        Buffer.BlockCopy(Vector(name, kind, rows, columns), 0, matrix, 0, matrix.Length * sizeof(double));
        return matrix;
    }

    /// <summary>A sparse matrix's entries, at the places that <paramref name="pattern"/> draws, in its order and with its repeats.</summary>
    internal (int[] I, int[] J, double[] V) Entries(
        string name, Numbers kind, Axis rows, Axis columns, Func<Random, IEnumerable<(int I, int J)>> pattern)
    {
        DrawnArray array = Record(name, kind, [rows, columns], () =>
        {
            long[] places = [.. pattern(_random).Select(at => ((long)at.I * columns.Length) + at.J)];
            return new(name, kind, [rows, columns], [.. places.Select(_ => kind.Draw(_random))], places);
        });
        int[] i = [.. array.Places.Select(place => (int)(place / columns.Length))];
        int[] j = [.. array.Places.Select(place => (int)(place % columns.Length))];
        return (i, j, [.. array.Values]);
    }

    private DrawnArray Record(string name, Numbers kind, Axis[] axes, Func<DrawnArray> draw)
    {
        if (!_arrays.TryGetValue(name, out DrawnArray array))
        {
            array = Array.Find(Proposed.Arrays, proposed => proposed.Name == name);
            bool fits = array is not null && HasShape(array, axes) && array.Values.All(kind.Allows);
            _arrays[name] = array = fits ? array with { Kind = kind, Axes = axes } : draw();
        }

        return HasShape(array, axes) ? array : throw new InvalidOperationException($"Two different inputs are named {name}.");
    }

    private static bool HasShape(DrawnArray array, Axis[] axes) =>
        array.Axes.Select(axis => axis.Length).SequenceEqual(axes.Select(axis => axis.Length));

    /// <summary>A stage for each axis and each array, in a ring that starts at the one that last made progress.</summary>
    private IEnumerable<Inputs> Shrink()
    {
        Axis[] axes = [.. _axes.Values];
        DrawnArray[] arrays = [.. _arrays.Values];
        IEnumerable<Proposal> Shorter(Axis axis) =>
            from cut in Testing.Axis.Cuts(axis.Length)
            where axis.Length - cut.Count >= axis.Least
            select Proposed with
            {
                Axes = [.. axes.Select(other => other == axis ? axis with { Length = axis.Length - cut.Count } : other)],
                Arrays = [.. arrays.Select(array => array.Without(axis, cut.Start, cut.Count))],
            };
        IEnumerable<Proposal> Simpler(int k) =>
            arrays[k].Simpler().Select(array => Proposed with { Axes = axes, Arrays = [.. arrays[..k], array, .. arrays[(k + 1)..]] });

        int stages = axes.Length + arrays.Length;
        foreach (int stage in Enumerable.Range(Proposed.Stage, stages).Select(stage => stage % stages))
        {
            foreach (Proposal proposal in stage < axes.Length ? Shorter(axes[stage]) : Simpler(stage - axes.Length))
            {
                if (++Proposed.Tries.Value > MostTries)
                {
                    yield break;
                }

                yield return new(_seed) { Proposed = proposal with { Stage = stage } };
            }
        }
    }

    private sealed record Proposal(Axis[] Axes, DrawnArray[] Arrays, int Stage, StrongBox<int> Tries);
}
