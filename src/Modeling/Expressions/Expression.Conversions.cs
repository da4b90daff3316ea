using CommunityToolkit.HighPerformance;

namespace HpcSaddle.Modeling;

public abstract partial class Expression
{
    /// <summary>A scalar.</summary>
    public static implicit operator Expression(double value) => Constant.Of(Shape.Scalar, [value]);

    /// <summary>A vector.</summary>
    public static implicit operator Expression(double[] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return new ReadOnlySpan<double>(values);
    }

    /// <summary>A vector.</summary>
    public static implicit operator Expression(ReadOnlySpan<double> values) => Constant.Of(Shape.Vector(values.Length), values);

    /// <summary>A vector.</summary>
    public static implicit operator Expression(Span<double> values) => (ReadOnlySpan<double>)values;

    /// <summary>A matrix.</summary>
    public static implicit operator Expression(double[,] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return new ReadOnlySpan2D<double>(values);
    }

    /// <summary>A matrix, from its rows.</summary>
    public static implicit operator Expression(double[][] rows)
    {
        int columns = Guard.Copy(rows) is [var first, ..] ? first.Length : 0;
        if (Array.FindIndex(rows, row => row.Length != columns) is >= 0 and int ragged)
        {
            Guard.Throw(nameof(rows), $"has {rows[ragged].Length} entries in row {ragged}, but {columns} in row 0");
        }

        return Constant.Of(Shape.Matrix(rows.Length, columns), 0, (_, values) =>
        {
            for (int i = 0; i < rows.Length; i++)
            {
                rows[i].CopyTo(values[(i * columns)..]);
            }
        });
    }

    /// <summary>A matrix.</summary>
    public static implicit operator Expression(ReadOnlySpan2D<double> values) =>
        Constant.Of(Shape.Matrix(values.Height, values.Width), values, static (from, to) => from.CopyTo(to));

    /// <summary>A matrix.</summary>
    public static implicit operator Expression(Span2D<double> values) => (ReadOnlySpan2D<double>)values;

    /// <summary>A vector or a matrix, by the tensor's rank.</summary>
    public static implicit operator Expression(ReadOnlyTensorSpan<double> values)
    {
        Shape shape = values.Lengths switch
        {
            [var length] => Shape.Vector(length),
            [var rows, var columns] => Shape.Matrix(Guard.Fits(rows, nameof(values)), Guard.Fits(columns, nameof(values))),
            _ => throw new ArgumentException($"The tensor has rank {values.Rank}, but must be a vector or a matrix.", nameof(values)),
        };
        return Constant.Of(shape, values, static (from, to) => from.FlattenTo(to));
    }

    /// <summary>A vector or a matrix, by the tensor's rank.</summary>
    public static implicit operator Expression(TensorSpan<double> values) => (ReadOnlyTensorSpan<double>)values;

    /// <summary>A vector or a matrix, by the tensor's rank.</summary>
    public static implicit operator Expression(Tensor<double> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return values.AsReadOnlyTensorSpan();
    }
}
