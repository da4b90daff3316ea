using static HpcSaddle.Formats.TextInput;

namespace HpcSaddle.Formats;

/// <summary>Follows the sections of an MPS file, and hands their data lines to <see cref="MpsRecords"/>.</summary>
internal sealed class MpsParser
{
    private readonly TextInput _input;
    private readonly MpsBuilder _model;
    private readonly MpsRecords _records;
    private MpsSection _section;
    private bool _hasRows, _awaitsValue;
    private bool? _maximize;
    private long _senseCommentLine;
    private string _name = "";

    public MpsParser(TextInput input, Sieve? sieve = null)
    {
        _input = input;
        _model = new(input, sieve);
        _records = new(input, _model);
    }

    private bool InData => _section is >= MpsSection.Rows and < MpsSection.End;

    public ProgramFile Read()
    {
        while (_input.TryReadLine(out ReadOnlySpan<byte> line))
        {
            // The common case comes first. A header has one word, and so can never pass for data.
            if (line is [(byte)' ', ..] && InData && _records.Read(_section, line) is null)
            {
                continue;
            }

            ReadOnlySpan<byte> rest = line, first = Words.Next(ref rest);
            if (first.IsEmpty || line[0] == '*')
            {
                _senseCommentLine = first.Is("*SENSE:Maximize"u8) ? _input.Line : _senseCommentLine;
            }
            else if (!TryStartSection(first, Words.Trim(rest), indented: line[0] <= ' '))
            {
                ReadData(line, first, rest);
            }
        }

        if (_section != MpsSection.End)
        {
            throw _input.Error(_section == MpsSection.None ? "the file is empty" : "the file ends without ENDATA, so it may be cut short");
        }

        // PuLP marks the sense in no other way.
        if (_maximize is null && _senseCommentLine > 0)
        {
            _input.Warn("sense", "the objective is maximised, as this comment says; add OBJSENSE MIN to minimise it", _senseCommentLine);
        }

        return _model.Build(_name, _maximize ?? _senseCommentLine > 0);
    }

    private static MpsSection SectionOf(ReadOnlySpan<byte> word) => Words.Keyword(word) switch
    {
        "NAME" => MpsSection.Name,
        "OBJSENSE" or "OBJSENS" => MpsSection.Sense,
        "OBJNAME" => MpsSection.ObjectiveName,
        "ROWS" => MpsSection.Rows,
        "COLUMNS" => MpsSection.Columns,
        "RHS" => MpsSection.RightHandSides,
        "RANGES" => MpsSection.Ranges,
        "BOUNDS" => MpsSection.Bounds,
        "QUADOBJ" or "QSECTION" => MpsSection.HessianTriangle,
        "QMATRIX" => MpsSection.HessianMatrix,
        "ENDATA" => MpsSection.End,
        "SOS" or "SETS" or "QCMATRIX" or "CSECTION" or "INDICATORS" or "GENCONS" or "PWLOBJ" or "PWLNAM" or "PWLCON"
            or "LAZYCONS" or "USERCUTS" or "DELAYEDROWS" or "MODELCUTS" or "SCENARIOS" => MpsSection.Unsupported,
        _ => MpsSection.None,
    };

    private bool TryStartSection(ReadOnlySpan<byte> word, ReadOnlySpan<byte> argument, bool indented)
    {
        // Free files may indent a header or not indent data, and RHS is a common name for a set.
        if (indented && InData && !argument.IsEmpty)
        {
            return false;
        }

        MpsSection next = SectionOf(word);
        bool hasTwoArguments = argument.IndexOfAny((byte)' ', (byte)'\t') >= 0;
        if (next == MpsSection.None || (indented && _awaitsValue && _section == MpsSection.ObjectiveName)
            || (InData && next != MpsSection.Unsupported && (hasTwoArguments || (next == _section && !argument.IsEmpty))))
        {
            return false;
        }

        CheckOrder(next, word, argument);
        _model.EndSection(_section);
        _section = next;
        _hasRows |= next == MpsSection.Rows;
        _awaitsValue = next is MpsSection.Sense or MpsSection.ObjectiveName;
        if (next == MpsSection.Name)
        {
            _name = _input.Decode(argument, _input.Line);
        }
        else if (_awaitsValue && !argument.IsEmpty)
        {
            ReadValue(argument);
        }

        return true;
    }

    private void CheckOrder(MpsSection next, ReadOnlySpan<byte> word, ReadOnlySpan<byte> argument)
    {
        string? fault =
            next == MpsSection.Unsupported ? "is not supported: only linear constraints with a linear or quadratic objective can be solved"
            : _section == MpsSection.End ? "comes after ENDATA"
            : _awaitsValue ? "starts before OBJSENSE or OBJNAME has its value"
            : next > MpsSection.Rows && !_hasRows ? "comes before ROWS"
            : next is MpsSection.Rows or MpsSection.ObjectiveName && _hasRows ? "comes after ROWS"
            : next == MpsSection.Columns && (_section == next || _model.Columns.Count > 0) ? "comes twice"
            : next == MpsSection.HessianTriangle && !argument.IsEmpty && _model.FindRow(argument) != MpsBuilder.Objective
                ? $"is for row {Show(argument)}, but quadratic constraints are not supported"
            : null;
        if (fault is not null)
        {
            throw _input.Error($"section {Words.Keyword(word)} {fault}");
        }
    }

    private void ReadData(ReadOnlySpan<byte> line, ReadOnlySpan<byte> first, ReadOnlySpan<byte> rest)
    {
        if (_awaitsValue)
        {
            ReadValue(Words.Trim(line));
        }
        else if (_section == MpsSection.End)
        {
            _input.Warn("end", "the text after ENDATA is ignored");
        }
        else if ((_section < MpsSection.Rows ? "expected a section such as NAME or ROWS" : _records.Read(_section, line)) is { } fault
            && !first.SequenceEqual("*"u8))
        {
            if (_section == MpsSection.Bounds && _records.TryAddLateColumn(line) && _records.Read(_section, line) is null)
            {
                return;
            }

            bool looksLikeHeader = line[0] > ' ' && Words.Trim(rest).IsEmpty;
            throw _input.Error(
                looksLikeHeader ? $"section {Show(first)} is unknown, or the file is cut short"
                : _section < MpsSection.Rows ? $"{fault}, but found {Show(Words.Trim(line))}"
                : fault);
        }
    }

    private void ReadValue(ReadOnlySpan<byte> value)
    {
        _awaitsValue = false;
        if (_section == MpsSection.ObjectiveName)
        {
            _model.ObjectiveName = _input.Decode(value, _input.Line);
            return;
        }

        bool maximize = Words.Keyword(value) switch
        {
            "MAX" or "MAXIMIZE" or "MAXIMISE" => true,
            "MIN" or "MINIMIZE" or "MINIMISE" => false,
            _ => throw _input.Error($"OBJSENSE must be MAX or MIN, not {Show(value)}"),
        };
        _maximize = _maximize != !maximize ? maximize : throw _input.Error("OBJSENSE contradicts an earlier one");
    }
}
