namespace HpcSaddle.Modeling;

/// <summary>A sparse or matrix-free operator, or the transpose of the latter, times the entries of an operand.</summary>
internal sealed class OperatorProduct : Expression
{
    private readonly LinearOperator<double> _matrix;
    private readonly bool _isTransposed;

    private OperatorProduct(Shape shape, LinearOperator<double> matrix, Expression operand, bool isTransposed = false)
        : base(shape, operand)
    {
        _matrix = matrix;
        _isTransposed = isTransposed;
        IsMatrixFree = !IsStored;
    }

    public bool IsStored => _matrix is CsrMatrix<double>;

    internal override bool IsLinear => true;

    internal override int ScratchLength => IsStored ? 0 : Operands[0].Length;

    public static Expression Of(LinearOperator<double> left, Expression right)
    {
        ArgumentNullException.ThrowIfNull(left);
        return left.Columns != Given(right).Length ? throw new ModelException($"A {left.Rows} x {left.Columns} operator cannot multiply {right}, {right.Shape}.")
            : left is DenseMatrix<double> dense ? MatrixProduct.Of(dense.AsSpan2D(), right.Flatten())
            : new OperatorProduct(Shape.Vector(left.Rows), left, right).Finish();
    }

    /// <summary>Entry i of the result is the sum of the operand's entries place(i, 0), ..., place(i, count - 1), which must increase.</summary>
    public static Expression Sums(Shape shape, Expression operand, int count, Func<int, int, int> place)
    {
        int[] starts = new int[shape.Length + 1], places = new int[Guard.Fits((long)shape.Length * count, nameof(shape))];
        for (int i = 0; i < shape.Length; i++)
        {
            starts[i + 1] = starts[i] + count;
            for (int l = 0; l < count; l++)
            {
                places[starts[i] + l] = place(i, l);
            }
        }

        double[] ones = new double[places.Length];
        Array.Fill(ones, 1);
        return new OperatorProduct(shape, new CsrMatrix<double>(starts, places, ones, shape.Length, operand.Length), operand).Finish();
    }

    /// <summary>The transposed operator times weights.</summary>
    public Expression Transposed(Expression weights) => new OperatorProduct(Operands[0].Shape, _matrix, weights, isTransposed: true).Finish();

    internal override void Forward(in Frame frame)
    {
        if (_isTransposed)
        {
            _matrix.MultiplyTransposed(frame.Inputs[0], frame.Value);
        }
        else
        {
            _matrix.Multiply(frame.Inputs[0], frame.Value);
        }
    }

    internal override void Backward(in Frame frame, int operand, Span<double> sum)
    {
        if (_matrix is CsrMatrix<double> stored)
        {
            stored.MultiplyTransposed(1, frame.Adjoint, 1, sum);
            return;
        }

        _matrix.MultiplyTransposed(frame.Adjoint, frame.Scratch);
        TensorPrimitives.Add(sum, frame.Scratch.Span, sum);
    }

    internal override void Pull(Term[] terms, double factor, Extractor extractor)
    {
        var matrix = (CsrMatrix<double>)_matrix;
        ReadOnlySpan<int> starts = matrix.RowStarts, columns = matrix.ColumnIndices;
        ReadOnlySpan<double> values = matrix.Values;
        foreach (Term term in terms)
        {
            for (int k = starts[term.Index]; k < starts[term.Index + 1]; k++)
            {
                extractor.Collect(term.Row, columns[k], values[k] * term.Weight);
            }
        }

        extractor.PushCollected(Operands[0], factor);
    }

    internal override Sign SignOfFactor(int operand, Rules rules) => _matrix is CsrMatrix<double> stored ? Facts.SignOf(stored.Values) : Sign.Unknown;

    internal override string Complaint(Rules rules, Roles role) => "an operator on a nonlinear term must be stored, with entries of one sign";

    internal override Text Print(Printer printer) =>
        new(Invariant($"[{_matrix.Rows} x {_matrix.Columns}] * {printer.Print(Operands[0], Binding.Tight)}"), Binding.Product);
}
