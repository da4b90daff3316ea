namespace HpcSaddle.Modeling;

/// <summary>
/// A scalar, vector or matrix that depends on a model's variables and parameters. It never changes, so it may be used any number of
/// times. Numbers, arrays, spans and tensors convert to it, and are copied. A matrix is stored row by row.
/// </summary>
public abstract partial class Expression
{
    private bool _isUsed;

    private protected Expression(Shape shape, params Expression[] operands) => (Shape, Operands) = (shape, operands);

    /// <summary>The number of entries.</summary>
    public int Length => Shape.Length;

    /// <summary>The rows of a matrix, or the entries of a vector.</summary>
    public int Rows => Shape.Rows;

    /// <summary>The columns of a matrix; 1 for a vector.</summary>
    public int Columns => Shape.Columns;

    internal Shape Shape { get; }

    internal Expression[] Operands { get; private set; }

    /// <summary>The model of its variables and parameters; null for plain numbers.</summary>
    internal Model? Owner { get; private protected set; }

    /// <summary>Whose variables it depends on.</summary>
    internal Roles Roles { get; private protected set; }

    internal Degree Degree { get; private set; }

    internal bool IsMatrixFree { get; private protected set; }

    /// <summary>More than the height of any operand.</summary>
    internal int Height { get; private set; }

    /// <summary>Whether it is an operand more than once. That only saves work, so a race on it does no harm.</summary>
    internal bool IsShared { get; private set; }

    /// <summary>Whether it is a linear function of those operands that have variables, so that it can <see cref="Pull"/>.</summary>
    internal virtual bool IsLinear => false;

    /// <summary>What it was written with, where that differs from what it is computed from.</summary>
    internal virtual Expression[] Arguments => Operands;

    internal virtual int ScratchLength => 0;

    /// <summary>The expression as it was written, by its names. The inside of a very long one is left out.</summary>
    public sealed override string ToString() => new Printer().Print(this).Value;

    /// <summary>Whether the two are one object. The operator == makes a constraint.</summary>
    public sealed override bool Equals(object? obj) => ReferenceEquals(this, obj);

    /// <inheritdoc/>
    public sealed override int GetHashCode() => RuntimeHelpers.GetHashCode(this);

    /// <summary>The last step in making any node. A function of plain numbers becomes its value.</summary>
    internal Expression Finish()
    {
        Degree most = Degree.Affine;
        bool arePlain = true;
        Roles = Roles.None;
        foreach (Expression operand in Operands)
        {
            Owner = Model.Common(Owner, operand);
            Roles |= operand.Roles;
            IsMatrixFree |= operand.IsMatrixFree;
            Height = Math.Max(Height, operand.Height + 1);
            most = operand.Degree > most ? operand.Degree : most;
            arePlain &= operand is Constant;
            operand.IsShared = operand._isUsed;
            operand._isUsed = true;
        }

        IsMatrixFree &= Roles != Roles.None;
        Degree = Roles == Roles.None ? Degree.Affine : IsLinear ? most : Raise(most);
        return arePlain ? Constant.ValueOf(this) : this;
    }

    /// <summary>The same function of other operands.</summary>
    internal Expression With(Expression[] operands)
    {
        var copy = (Expression)MemberwiseClone();
        copy.Operands = operands;
        return copy.Finish();
    }

    /// <summary>Computes the frame's value from its inputs.</summary>
    internal virtual void Forward(in Frame frame)
    {
    }

    /// <summary>sum += the transposed derivative by an operand, times the frame's adjoint.</summary>
    internal virtual void Backward(in Frame frame, int operand, Span<double> sum) => throw new System.Diagnostics.UnreachableException();

    /// <summary>Of a linear node: turns factor times terms in its entries into terms in those of its operands.</summary>
    internal virtual void Pull(Term[] terms, double factor, Extractor extractor) => throw new System.Diagnostics.UnreachableException();

    /// <summary>Of a linear node: the sign of all that multiplies an operand.</summary>
    internal virtual Sign SignOfFactor(int operand, Rules rules) => Sign.NonNegative;

    /// <summary>Its curvature and sign, from those of its operands.</summary>
    internal virtual Facts Infer(Rules rules)
    {
        Facts facts = Facts.Affine(Sign.Zero);
        for (int k = 0; k < Operands.Length; k++)
        {
            facts &= rules.Of(Operands[k]).Times(SignOfFactor(k, rules));
        }

        return facts;
    }

    /// <summary>The rule that it breaks, if it has no curvature although its arguments have.</summary>
    internal virtual string Complaint(Rules rules, Roles role) => "a factor of a nonlinear term must have a known sign";

    internal abstract Text Print(Printer printer);

    /// <summary>The degree of a nonlinear node, given the highest among its operands.</summary>
    private protected virtual Degree Raise(Degree most) => Degree.General;
}

[Flags]
internal enum Roles : byte
{
    None = 0,
    Minimizer = 1,
    Maximizer = 2,
    Uncertain = 4,
    All = 7,
}

/// <summary>The most special kind of problem that can hold an expression.</summary>
internal enum Degree : byte
{
    Affine,
    Polyhedral,
    Quadratic,
    General,
}
