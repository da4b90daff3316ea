using CommunityToolkit.HighPerformance;

namespace HpcSaddle.Modeling;

/// <summary>A dense m x k times a k x n, of which one has no variables. A vector is a row on the left, and a column on the right.</summary>
internal sealed class MatrixProduct(Shape shape, Expression left, Expression right, int m, int k, int n) : Expression(shape, left, right)
{
    internal override bool IsLinear => true;

    private int Varying => Operands[1].Roles == Roles.None ? 0 : 1;

    public static Expression Of(Expression left, Expression right)
    {
        (int m, int k) = left.Shape.Rank == 2 ? (left.Rows, left.Columns) : (1, left.Length);
        int n = right.Columns;
        if (k != right.Rows)
        {
            throw new ModelException($"In {left} * {right}, {left.Shape} cannot multiply {right.Shape}.");
        }

        Shape shape = (left.Shape.Rank, right.Shape.Rank) switch
        {
            (2, 2) => Shape.Matrix(m, n),
            (2, _) or (_, 2) => Shape.Vector(m * n),
            _ => Shape.Scalar,
        };
        if (left.Roles == Roles.None || right.Roles == Roles.None)
        {
            return new MatrixProduct(shape, left, right, m, k, n).Finish();
        }

        // With variables on both sides it is a sum of plain products, which are all that lowering knows.
        Shape all = Shape.Vector((long)shape.Length * k);
        Expression first = n == 1 ? left.Flatten() : left.Pick(all, t => (t / k / n * k) + (t % k));
        Expression products = Product.Of(first, right.Pick(all, t => (t % k * n) + (t / k % n)));
        return Composite.Of("({0} * {1})", [left, right], OperatorProduct.Sums(shape, products, k, (i, l) => (i * k) + l));
    }

    internal override void Forward(in Frame frame)
    {
        if (n == 1)
        {
            DenseProduct.Multiply<double>(1, Grid(frame.Inputs[0], m, k), frame.Inputs[1], 0, frame.Value);
            return;
        }

        for (int i = 0; i < m; i++)
        {
            DenseProduct.MultiplyTransposed<double>(1, Grid(frame.Inputs[1], k, n), frame.Inputs[0].Slice(i * k, k), 0, frame.Value.Slice(i * n, n));
        }
    }

    internal override void Backward(in Frame frame, int operand, Span<double> sum)
    {
        if (operand == 1 && n == 1)
        {
            DenseProduct.MultiplyTransposed<double>(1, Grid(frame.Inputs[0], m, k), frame.Adjoint, 1, sum);
            return;
        }

        for (int i = 0; i < m; i++)
        {
            Span<double> adjoint = frame.Adjoint.Slice(i * n, n);
            if (operand == 0)
            {
                DenseProduct.Multiply<double>(1, Grid(frame.Inputs[1], k, n), adjoint, 1, sum.Slice(i * k, k));
                continue;
            }

            for (int l = 0; l < k; l++)
            {
                Elementwise.Combine<double>(1, sum.Slice(l * n, n), frame.Inputs[0][(i * k) + l], adjoint, sum.Slice(l * n, n));
            }
        }
    }

    internal override void Pull(Term[] terms, double factor, Extractor extractor)
    {
        int varying = Varying;
        Numbers entries = extractor.Recipe.NumbersOf(Operands[1 - varying]);
        extractor.Expect((long)terms.Length * k);
        foreach (Term term in terms)
        {
            (int i, int j) = Math.DivRem(term.Index, n);
            for (int l = 0; l < k; l++)
            {
                (int onLeft, int onRight) = ((i * k) + l, (l * n) + j);
                Number weight = extractor.Recipe.Times(term.Weight, entries[varying == 1 ? onLeft : onRight]);
                extractor.Collect(term.Row, varying == 1 ? onRight : onLeft, weight);
            }
        }

        extractor.PushCollected(Operands[varying], factor);
    }

    internal override Sign SignOfFactor(int operand, Rules rules) => rules.Of(Operands[1 - operand]).Sign;

    internal override string Complaint(Rules rules, Roles role) => Rules.NeedsSign(Operands[1 - Varying]);

    internal override Text Print(Printer printer) => printer.Infix(Operands[0], "*", Operands[1], Binding.Product);

    public static ReadOnlySpan2D<double> Grid(Buffer<double> values, int rows, int columns) =>
        ReadOnlySpan2D<double>.DangerousCreate(in MemoryMarshal.GetReference(values.Span), rows, columns, pitch: 0);
}
