using static HpcSaddle.Formats.TextInput;

namespace HpcSaddle.Formats;

/// <summary>
/// Reads data lines. Nothing marks a file as fixed or free, so a line is cut by position if that gives known names and
/// numbers, and at blanks otherwise. Each method returns why the fields make no sense, or stores them and returns null.
/// </summary>
internal sealed class MpsRecords(TextInput input, MpsBuilder model)
{
    private const string TooManyFields = "the line has too many fields; a name with spaces must keep to the fixed columns";

    private readonly SetFilter _rightHandSides = new(input, "RHS"), _ranges = new(input, "RANGES"), _bounds = new(input, "BOUNDS");

    [MethodImpl(Compile.Hot)]
    public string? Read(MpsSection section, ReadOnlySpan<byte> line)
    {
        bool hasType = section is MpsSection.Rows or MpsSection.Bounds;
        string? fixedFault = null;
        return MpsCard.TryFixed(line, out MpsCard card) && card.Type.IsEmpty != hasType && (section == MpsSection.Rows || !card.Name.IsEmpty)
            && (fixedFault = Read(section, card)) is null ? null : ReadFree(section, line, hasType, card, fixedFault);
    }

    /// <summary>Declares the column of a BOUNDS line that is sound but for naming a new one.</summary>
    public bool TryAddLateColumn(ReadOnlySpan<byte> line)
    {
        // "UP x 4" and "FR x 0" have no set name, and do not declare a column named by their number.
        MpsCard card = MpsCard.Free(line, hasType: true, hasOwner: true);
        bool isNew = !card.Name.IsEmpty && model.Columns.Find(card.Name) < 0 && model.Columns.Find(card.Owner) < 0
            && card.EndsAfterValue && !Number.TryParse(card.Name, out _);
        if (isNew)
        {
            model.AddLateColumn(card.Name);
        }

        return isNew;
    }

    [MethodImpl(Compile.Hot)]
    private string? ReadFree(MpsSection section, ReadOnlySpan<byte> line, bool hasType, in MpsCard card, string? fixedFault)
    {
        string? fault = Read(section, MpsCard.Free(line, hasType, hasOwner: true));
        if (fault is not null && section is MpsSection.RightHandSides or MpsSection.Ranges or MpsSection.Bounds)
        {
            MpsCard unnamed = MpsCard.Free(line, hasType, hasOwner: false);
            string? unnamedFault = Read(section, unnamed);
            bool startsWithKnownName = hasType ? model.Columns.Find(unnamed.Name) >= 0 : model.FindRow(unnamed.Name) != MpsBuilder.Unknown;
            fault = unnamedFault is null || startsWithKnownName ? unnamedFault : fault;
        }

        bool looksFixed = fault is not null && (card.Owner.IsEmpty || card.Owner.Contains((byte)' ') || card.Name.Contains((byte)' '));
        return looksFixed ? fixedFault ?? fault : fault;
    }

    [MethodImpl(Compile.Inline)]
    private string? Read(MpsSection section, in MpsCard card) => section switch
    {
        MpsSection.Rows => ReadRow(card),
        MpsSection.Columns when IsMarker(card.Name) || IsMarker(card.Value) => ReadMarker(card),
        MpsSection.Bounds => ReadBound(card),
        _ => ReadPairs(section, card),
    };

    [MethodImpl(Compile.Hot)]
    private string? ReadRow(in MpsCard card)
    {
        char type = card.Type.Length == 1 ? Capital(card.Type[0]) : '?';
        if (type is not ('N' or 'L' or 'G' or 'E'))
        {
            return "the row type must be N, L, G or E, not " + Show(card.Type);
        }

        if (card.Owner.IsEmpty)
        {
            return "the row has no name";
        }

        if (!MpsCard.Ends(card.Name, card.Value.Length + card.SecondName.Length + card.SecondValue.Length))
        {
            return TooManyFields;
        }

        int comment = card.Owner.IndexOf(" $ "u8);
        model.AddRow(type, comment < 0 ? card.Owner : Words.Trim(card.Owner[..comment]));
        return null;
    }

    private string? ReadMarker(in MpsCard card)
    {
        ReadOnlySpan<byte> kind = card.SecondName.IsEmpty ? card.Value : card.SecondName;
        if (!kind.Is("'INTORG'"u8) && !kind.Is("'INTEND'"u8))
        {
            return $"marker {Show(kind.Trim((byte)'\''))} is not supported; only INTORG and INTEND are";
        }

        WarnOfIntegers();
        return null;
    }

    [MethodImpl(Compile.Hot)]
    private string? ReadPairs(MpsSection section, in MpsCard card)
    {
        if (ReadPair(section, card.Name, card.Value, out int index, out double value) is { } fault)
        {
            return fault;
        }

        // A second name that starts with $ is a comment, unless something has that name.
        int secondIndex = 0;
        double secondValue = 0;
        bool hasSecond = !card.EndsAfterValue || (!card.SecondName.IsEmpty && Find(section, card.SecondName) != MpsBuilder.Unknown);
        if (hasSecond && ReadPair(section, card.SecondName, card.SecondValue, out secondIndex, out secondValue) is { } secondFault)
        {
            return secondFault;
        }

        if (hasSecond && !MpsCard.Ends(card.Surplus))
        {
            return TooManyFields;
        }

        int column = 0;
        if (section == MpsSection.Columns)
        {
            model.StartColumn(card.Owner);
        }
        else if (section >= MpsSection.HessianTriangle)
        {
            column = model.Columns.Find(card.Owner);
            if (column < 0)
            {
                return UnknownColumn(card.Owner);
            }
        }
        else if (!(section == MpsSection.Ranges ? _ranges : _rightHandSides).Accepts(card.Owner))
        {
            return null;
        }

        Store(section, column, index, card.Name, value);
        if (hasSecond)
        {
            Store(section, column, secondIndex, card.SecondName, secondValue);
        }

        return null;
    }

    [MethodImpl(Compile.Inline)]
    private int Find(MpsSection section, ReadOnlySpan<byte> name) =>
        section >= MpsSection.HessianTriangle ? model.Columns.Find(name) : model.FindRow(name);

    [MethodImpl(Compile.Inline)]
    private string? ReadPair(MpsSection section, ReadOnlySpan<byte> name, ReadOnlySpan<byte> text, out int index, out double value)
    {
        index = Find(section, name);
        return Number.TryParse(text, out value) && index != MpsBuilder.Unknown ? null : DescribePair(section, name, text, index);
    }

    private static string DescribePair(MpsSection section, ReadOnlySpan<byte> name, ReadOnlySpan<byte> text, int index) =>
        name.IsEmpty ? "the line needs a name and a value"
        : index != MpsBuilder.Unknown ? Number.NotFinite(text, $"the value for {Show(name)}")
        : section >= MpsSection.HessianTriangle ? UnknownColumn(name)
        : $"row {Show(name)} is not declared in ROWS";

    [MethodImpl(Compile.Inline)]
    private void Store(MpsSection section, int column, int index, ReadOnlySpan<byte> name, double value)
    {
        switch (section)
        {
            case MpsSection.Columns:
                model.AddCoefficient(index, name, value);
                break;
            case MpsSection.RightHandSides:
                model.SetRightHandSide(index, name, value);
                break;
            case MpsSection.Ranges:
                model.SetRange(index, name, value);
                break;
            default:
                model.AddQuadratic(column, index, value, mirror: section == MpsSection.HessianTriangle);
                break;
        }
    }

    [MethodImpl(Compile.Hot)]
    private string? ReadBound(in MpsCard card)
    {
        (char, char) type = card.Type is [byte first, byte second] ? (Capital(first), Capital(second)) : default;
        bool lower = type is ('L', 'O' or 'I'), upper = type is ('U', 'P' or 'I'), fixes = type is ('F', 'X'), binary = type is ('B', 'V');
        bool needsValue = lower || upper || fixes, openBelow = type is ('F', 'R') or ('M', 'I'), openAbove = type is ('F', 'R') or ('P', 'L');
        if (!needsValue && !binary && !openBelow && !openAbove)
        {
            return "bound type " + Show(card.Type) + (type is ('S', 'C' or 'I') ? " is semi-continuous, which is not supported" : " is unknown");
        }

        int column = model.Columns.Find(card.Name);
        if (column < 0)
        {
            return card.Name.IsEmpty ? "the bound names no column" : UnknownColumn(card.Name);
        }

        bool parsed = Number.TryParse(card.Value, out double value), comment = card.Value is [(byte)'$', ..];
        if (!parsed && (needsValue || !MpsCard.Ends(card.Value)))
        {
            return Number.NotFinite(card.Value, $"the bound on {Show(card.Name)}");
        }

        if (!comment && !card.EndsAfterValue)
        {
            return TooManyFields;
        }

        if (!_bounds.Accepts(card.Owner))
        {
            return null;
        }

        if (lower || fixes || binary || openBelow)
        {
            model.SetLower(column, needsValue ? value : binary ? 0 : double.NegativeInfinity);
        }

        if (upper || fixes || binary || openAbove)
        {
            model.SetUpper(column, needsValue ? value : binary ? 1 : double.PositiveInfinity);
        }

        if (binary || type is ('L' or 'U', 'I'))
        {
            WarnOfIntegers();
        }

        return null;
    }

    [MethodImpl(Compile.Inline)]
    private static bool IsMarker(ReadOnlySpan<byte> field) => field is [(byte)'\'', ..] && field.Is("'MARKER'"u8);

    private static char Capital(byte letter) => (char)(letter & ~0x20);

    private static string UnknownColumn(ReadOnlySpan<byte> name) => $"column {Show(name)} is not declared in COLUMNS";

    private void WarnOfIntegers() => input.Warn("integer", "integer variables are relaxed to continuous ones within their bounds");

    /// <summary>Lets the first set of a section through. A blank name continues the set of the line before.</summary>
    private sealed class SetFilter(TextInput input, string section)
    {
        private byte[]? _first;
        private bool _inFirst = true;

        [MethodImpl(Compile.Hot)]
        public bool Accepts(ReadOnlySpan<byte> name)
        {
            if (!name.IsEmpty)
            {
                _first ??= name.ToArray();
                _inFirst = name.SequenceEqual(_first);
                if (!_inFirst)
                {
                    WarnOf(name);
                }
            }

            return _inFirst;
        }

        private void WarnOf(ReadOnlySpan<byte> name) => input.Warn(section, $"only the first {section} set, {Show(_first)}, is used; {Show(name)} is ignored");
    }
}
