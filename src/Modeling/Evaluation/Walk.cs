namespace HpcSaddle.Modeling;

internal static class Walk
{
    /// <summary>Visits a root and all below it, operands first, without recursion. A visit must make its node done.</summary>
    /// <param name="root">The last to be visited.</param>
    /// <param name="isDone">Whether a node, and what is below it, needs no visit.</param>
    /// <param name="visit">What to do with a node.</param>
    /// <param name="isLeaf">Whether to visit a node without its operands.</param>
    public static void Up(Expression root, Func<Expression, bool> isDone, Action<Expression> visit, Func<Expression, bool>? isLeaf = null)
    {
        var path = new Stack<(Expression Node, int Next)>([(root, 0)]);
        while (path.TryPop(out (Expression Node, int Next) top))
        {
            if (top.Next == 0 && isDone(top.Node))
            {
                continue;
            }

            if (top.Next == top.Node.Operands.Length || isLeaf?.Invoke(top.Node) == true)
            {
                visit(top.Node);
                continue;
            }

            path.Push((top.Node, top.Next + 1));
            path.Push((top.Node.Operands[top.Next], 0));
        }
    }
}
