namespace HpcSaddle.Samples.Tests;

public class InstanceTests
{
    private static readonly Instance s_instance = Instance.From(new
    {
        beta = 0.2,
        word = "text",
        list = new[] { 1.5, 2 },
        rows = new double[][] { [1, 2], [3, 4] },
        ragged = new double[][] { [1, 2], [3] },
        sparse = new { rows = 2, cols = 3, i = new[] { 1 }, j = new[] { 2 }, v = new[] { 7.0 } },
    });

    [Fact]
    public void ReadsEachKindOfField()
    {
        Assert.Equal("0.2", s_instance.Text("beta"));
        Assert.Equal([1.5, 2], s_instance.Vector("list"));
        Assert.Equal(3, s_instance.Dense("rows")[1, 0]);
        Assert.Equal(7, s_instance.Sparse("sparse", 2, 3)[1, 2]);
    }

    [Fact]
    public void NamesAMisshapenField()
    {
        Refuses("absent", name => s_instance.Number(name));
        Refuses("word", name => s_instance.Number(name));
        Refuses("list", name => s_instance.Counts(name));
        Refuses("list", name => s_instance.Vector(name, 3));
        Refuses("list", name => s_instance.Children(name));
        Refuses("ragged", name => s_instance.Dense(name));
        Refuses("sparse", name => s_instance.Sparse(name, 3, 3));

        static void Refuses(string name, Func<string, object> read) =>
            Assert.Contains($"'{name}'", Assert.Throws<InvalidDataException>(() => read(name)).Message, StringComparison.Ordinal);
    }
}
