namespace HpcSaddle.Modeling;

/// <summary>All of a player's stored linear restrictions, as rows Av + b &lt;= 0 or == 0.</summary>
internal sealed class LinearRows
{
    public const string Place = "the constraints";

    private readonly int[] _owners;

    public LinearRows(Restatement from, Roles role)
    {
        Restrictions = [.. from.Restrictions(role).Where(restriction => restriction.IsLinear)];
        FirstRows = new int[Restrictions.Length + 1];
        for (int k = 0; k < Restrictions.Length; k++)
        {
            FirstRows[k + 1] = Guard.Fits((long)FirstRows[k] + Restrictions[k].Lesser.Length, "model", "rows");
        }

        _owners = new int[FirstRows[^1]];
        from.Extractor.Begin(role, _owners.Length);
        for (int k = 0; k < Restrictions.Length; k++)
        {
            _owners.AsSpan(FirstRows[k]..FirstRows[k + 1]).Fill(k);
            from.Extractor.Add(Restrictions[k].Lesser, FirstRows[k]);
            from.Extractor.Add(Restrictions[k].Greater!, FirstRows[k], factor: -1);
        }

        Expansion expansion = from.Extractor.End();
        Form = SparseForm.Of(expansion.Linear, expansion.Offsets, from.Recipe);
        IsTaken = new bool[Form.Rows];
    }

    public Restriction[] Restrictions { get; }

    public int[] FirstRows { get; }

    public SparseForm Form { get; }

    /// <summary>Which rows have become a bound or a block.</summary>
    public bool[] IsTaken { get; }

    public bool IsEqual(int row) => Restrictions[_owners[row]].IsEqual;

    /// <summary>The rows that are left, less those that an infinite side makes idle.</summary>
    public IEnumerable<int> Remaining() => Enumerable.Range(0, Form.Rows)
        .Where(row => !IsTaken[row] && (IsEqual(row) || Form.Offsets[row].Factor != double.NegativeInfinity));

    public void Report(int row, double multiplier, MultiplierSink sink) => sink(Restrictions[_owners[row]], row - FirstRows[_owners[row]], multiplier);
}
