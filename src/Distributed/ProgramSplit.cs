namespace HpcSaddle.Distributed;

/// <summary>How a linear program is divided. Every iteration sends a vector as long as the other side, so split the longer one.</summary>
public enum ProgramSplit
{
    /// <summary>Each process has some variables, with their costs, bounds and columns. All have every row's bounds.</summary>
    Columns,

    /// <summary>Each process has some rows, with their bounds. All have every variable's cost and bounds.</summary>
    Rows,
}
