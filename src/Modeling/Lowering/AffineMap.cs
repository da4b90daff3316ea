namespace HpcSaddle.Modeling;

/// <summary>An affine expression of one role, with its coefficients unless it is matrix-free.</summary>
internal sealed class AffineMap
{
    private readonly Recipe _recipe;

    public AffineMap(Expression source, Extractor extractor)
    {
        (Source, _recipe) = (source, extractor.Recipe);
        if (source.IsMatrixFree)
        {
            Offsets = _recipe.NumbersOf(source).ToArray(source.Length);
            return;
        }

        Expansion expansion = extractor.Expand(source, source.Roles);
        Offsets = expansion.Offsets;
        Form = SparseForm.Of(expansion.Linear, Offsets, _recipe);
    }

    public Expression Source { get; }

    public SparseForm? Form { get; }

    public Number[] Offsets { get; }

    public bool HasOffsets => Array.Exists(Offsets, offset => offset.Factor != 0);

    public LinearOperator<double> ToOperator(int columns, object place) =>
        Form is null ? new TapeOperator(Source, _recipe, Source.Roles, columns)
        : Form.Rows == columns && Form.IdentityStart() == 0 ? new IdentityOperator<double>(columns)
        : Form.ToMatrix(columns, _recipe, place);
}
