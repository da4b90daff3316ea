using System.Text.Json;

namespace HpcSaddle.Formats;

/// <summary>Reads an answer's JSON in pieces, since a vector is one line of any length.</summary>
internal sealed class AnswerJson(TextInput input, AnswerFile answer)
{
    private AnswerField? _field;
    private byte[] _text = [], _group = [];
    private bool _awaitsGroup;

    public void Read()
    {
        input.BeginLine();
        long firstLine = input.Line;
        var state = new JsonReaderState(new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
        try
        {
            for (bool isAll = false; !isAll;)
            {
                var reader = new Utf8JsonReader(input.PeekFurther(out isAll), isAll, state);
                long skipped = 0;
                while (Advance(ref reader, ref skipped))
                {
                    Take(ref reader);
                }

                state = reader.CurrentState;
            }
        }
        catch (JsonException e)
        {
            throw input.Error(firstLine + (e.LineNumber ?? 0), "the JSON is malformed or cut short");
        }
    }

    /// <summary>Keeps the input in step with the reader, which also consumes blanks where it finds no token.</summary>
    private bool Advance(ref Utf8JsonReader reader, ref long skipped)
    {
        bool hasToken = reader.Read();
        input.Skip((int)(reader.BytesConsumed - skipped));
        skipped = reader.BytesConsumed;
        return hasToken;
    }

    private void Take(ref Utf8JsonReader reader)
    {
        switch (reader.TokenType)
        {
            case not (JsonTokenType.StartObject or JsonTokenType.EndObject) when reader.CurrentDepth == 0:
                throw input.Error("this is not an answer: the JSON must be an object");
            case JsonTokenType.PropertyName when reader.CurrentDepth == 1:
                _field = answer.Open(input, TextInput.Decode(Text(ref reader)));
                break;
            case JsonTokenType.PropertyName:
                _awaitsGroup = reader.ValueSpan.SequenceEqual("information_set"u8);
                break;
            case JsonTokenType.String when _awaitsGroup:
                _group = Text(ref reader).ToArray();
                _awaitsGroup = false;
                break;
            case JsonTokenType.String:
                _field!.AddName(Text(ref reader));
                break;
            case JsonTokenType.Number or JsonTokenType.Null or JsonTokenType.True or JsonTokenType.False:
                _field!.AddValue(Number.TryParse(reader.ValueSpan, out double value) ? value : double.NaN);
                break;
            case JsonTokenType.EndObject when reader.CurrentDepth > 0:
                // Only now, since a tool that sorts keys puts the actions before their set.
                while (_field!.Groups.Count < _field.Names.Count)
                {
                    _field.AddGroup(_group);
                }

                _awaitsGroup = false;
                break;
        }
    }

    private ReadOnlySpan<byte> Text(ref Utf8JsonReader reader)
    {
        if (reader.ValueSpan.Length > 6 * Limits.NameBytes)
        {
            throw input.Error($"a name passes the limit of {Limits.NameBytes} bytes");
        }

        if (!reader.ValueIsEscaped)
        {
            return reader.ValueSpan;
        }

        _text = _text.Length < reader.ValueSpan.Length ? new byte[2 * reader.ValueSpan.Length] : _text;
        try
        {
            return _text.AsSpan(0, reader.CopyString(_text));
        }
        catch (InvalidOperationException)
        {
            throw input.Error("a name is not valid Unicode");
        }
    }
}
