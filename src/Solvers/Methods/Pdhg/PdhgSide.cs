namespace HpcSaddle.Solvers;

/// <summary>The vectors of one side of PDHG; <see cref="HalpernUpdate{T}"/> says what each holds.</summary>
internal sealed class PdhgSide<T>(int capacity, bool reflects, bool hasSteps)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _point = new(capacity, zeroed: false), _anchor = new(capacity, zeroed: false);
    private readonly Buffer<T> _proposal = new(capacity, zeroed: false), _move = new(capacity, zeroed: false);
    private readonly Buffer<T> _reflected = new(reflects ? capacity : 0, zeroed: false), _steps = new(hasSteps ? capacity : 0, zeroed: false);

    /// <summary>The entries in use.</summary>
    public int Length { get; set; } = capacity;

    public Span<T> Point => _point[..Length];

    public Span<T> Anchor => _anchor[..Length];

    public Span<T> Proposal => _proposal[..Length];

    public Span<T> Move => _move[..Length];

    public Span<T> Reflected => _reflected[..(reflects ? Length : 0)];

    /// <summary>A step size for each entry, in the forms that have them.</summary>
    public Span<T> Steps => _steps[..Length];

    /// <summary>Begins an epoch at the proposal.</summary>
    public void Restart()
    {
        Proposal.CopyTo(Point);
        Proposal.CopyTo(Anchor);
    }

    [MethodImpl(Compile.Inline)]
    public HalpernUpdate<T> Update(T weight, T relaxation, bool observed) => new()
    {
        Point = Point,
        Anchor = Anchor,
        Weight = weight,
        Relaxation = relaxation,
        Reflected = Reflected,
        Proposal = observed ? Proposal : default,
        Move = observed ? Move : default,
    };
}
