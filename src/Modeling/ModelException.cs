namespace HpcSaddle.Modeling;

/// <summary>A model, or a part of one, that breaks a rule. The message prints the term by its names, and says which rule.</summary>
public sealed class ModelException : ArgumentException
{
    internal ModelException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}
