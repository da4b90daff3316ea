using static HpcSaddle.Modeling.Expression;

namespace HpcSaddle.Modeling;

public static partial class Atoms
{
    private const string AffineArgument = "its vector must be affine, and its matrix data or affine in the other player's variables";

    /// <summary>The sum of x². Convex.</summary>
    public static Expression SumSquares(Expression x)
    {
        Expression sum = Total(Square(x));
        return x.Length == 0 ? sum : new Declared(nameof(SumSquares), [x], sum)
        {
            Rule = rules => rules.Of(sum),
            Demand = AtomCall.EvenRule,
            Expand = (_, conic) => conic ? Square(Norm2(x)) : sum,
            Root = () => x,
        }.Finish();
    }

    /// <summary>
    /// x'Px. Plain numbers must be symmetric and semidefinite, of either sign, which gives the curvature. Parameters must be positive
    /// semidefinite at each solve. If P holds the other player's variables, this is a saddle function, and keeps P positive semidefinite.
    /// </summary>
    public static Expression QuadForm(Expression x, Expression matrix)
    {
        x = Given(x).Flatten();
        if (Given(matrix).Matrix.Columns != x.Length || matrix.Rows != x.Length)
        {
            throw new ModelException($"In QuadForm({x}, {matrix}), {matrix.Shape} does not fit {x.Shape}.");
        }

        return x.Roles == Roles.None ? Composite.Of(nameof(QuadForm), [x, matrix], Value(x, matrix))
            : matrix is Constant plain ? Form(x, matrix, CsrMatrix.FromDense(MatrixProduct.Grid(plain.Values, x.Length, x.Length)), z => matrix * z)
            : Form(x, matrix);
    }

    /// <summary>x'Px for a sparse or dense P, which must be symmetric and semidefinite, of either sign.</summary>
    public static Expression QuadForm(Expression x, StoredMatrix<double> matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        return matrix is DenseMatrix<double> dense ? QuadForm(x, dense.AsSpan2D())
            : matrix is CsrMatrix<double> sparse && sparse.Rows == Given(x).Length ? Form(x.Flatten(), null, sparse, z => sparse * z)
            : throw new ModelException($"QuadForm({x}, ...) needs a square DenseMatrix or CsrMatrix with {x.Length} rows.");
    }

    /// <summary>x'Px + 2 x'Sy + y'Qy, with P positive and Q negative semidefinite. Convex in x and concave in y.</summary>
    public static Expression QuasidefiniteQuadForm(Expression x, Expression y, Expression p, Expression q, Expression s) =>
        Composite.Of(nameof(QuasidefiniteQuadForm), [x, y, p, q, s], QuadForm(x, p) - QuadForm(y, -q) + (2 * Dot(x, s * y)));

    private static Expression Form(Expression x, Expression? written, CsrMatrix<double> matrix, Func<Expression, Expression> multiply)
    {
        string pattern = written is null ? Invariant($"QuadForm({{0}}, [{x.Length} x {x.Length}])") : nameof(QuadForm);
        double sign = Enumerable.Range(0, matrix.Rows).Sum(i => matrix[i, i]) < 0 ? -1 : 1;
        var form = new Declared(pattern, written is null ? [x] : [x, written], ValueAt(x))
        {
            Rule = rules => new(rules.Of(x).Linear, Roles.All & ~x.Roles, Sign.NonNegative),
            Demand = AffineArgument,
            Expand = (into, conic) => conic ? SumSquares(Root()) : ValueAt(into.Narrow(x)),
            Root = Root,
        };
        try
        {
            Guard.Finite(matrix.Values, "its matrix");
            new ConvexityCheck<double>(matrix, maximize: sign < 0, new(new())).Require(matrix.Values, "its matrix", default);
        }
        catch (ArgumentException refusal)
        {
            throw new ModelException($"In {form}, {refusal.Message}", refusal);
        }

        return sign > 0 ? form.Finish() : Composite.Of(pattern, form.Arguments, -form.Finish());

        Expression ValueAt(Expression z) => sign * Dot(z, multiply(z));

        Expression Root()
        {
            CsrMatrix<double> positive = matrix.Copy<double>();
            Elementwise.Scale(sign, matrix.Values, positive.WritableValues);
            return Constraint.Quadratic(positive, new double[x.Length], -1).Matrix is { Rows: > 0 } factor ? factor * x : 0 * x;
        }
    }

    /// <summary>The form of a matrix that can change.</summary>
    private static Expression Form(Expression x, Expression matrix) => new Declared(nameof(QuadForm), [x, matrix], Value(x, matrix))
    {
        Rule = rules => new Facts(rules.Of(x).Linear & rules.Of(matrix).Linear, rules.Of(matrix).Linear & ~x.Roles, Sign.NonNegative)
            .Without(x.Roles & matrix.Roles),
        Demand = AffineArgument,
        Expand = (into, conic) => conic ? throw Unfactored(x, matrix) : Value(into.Narrow(x), into.Semidefinite(matrix)),
        Root = matrix.Roles == Roles.None ? () => throw Unfactored(x, matrix) : null,
    }.Finish();

    private static Expression Value(Expression x, Expression matrix) => Dot(x, matrix * x);

    private static ModelException Unfactored(Expression x, Expression matrix) =>
        new($"QuadForm({x}, {matrix}) must be a term of the objective, since its matrix can change. Elsewhere write SumSquares(F * {x}), with F'F = {matrix}.");
}
