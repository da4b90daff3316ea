namespace HpcSaddle.Kernels.Tests;

public sealed class PiecesTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(65536)]
    [InlineData(65537)]
    [InlineData(int.MaxValue)]
    public void TheyCoverTheVectorInOrder(int length)
    {
        int end = 0;
        foreach (Range piece in new Pieces(length, default))
        {
            Assert.Equal(end, piece.Start.Value);
            Assert.InRange(piece.End.Value - end, 1, 1 << 16);
            end = piece.End.Value;
        }

        Assert.Equal(length, end);
    }

    [Fact]
    public void ACancelledTokenStopsTheNextPiece()
    {
        using var source = new CancellationTokenSource();
        var pieces = new Pieces(1 << 20, source.Token);
        Assert.True(pieces.MoveNext());
        source.Cancel();
        Assert.Throws<OperationCanceledException>(() => pieces.MoveNext());
    }
}
