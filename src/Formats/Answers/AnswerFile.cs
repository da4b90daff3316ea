namespace HpcSaddle.Formats;

/// <summary>An answer that the tool saved, as JSON or CSV. Every field is kept as a list, of which a scalar is the shortest.</summary>
internal sealed class AnswerFile
{
    private const int MostFields = 1000;

    private readonly Dictionary<string, AnswerField> _fields = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Null if the file has no such field.</summary>
    public AnswerField? this[string key] => _fields.GetValueOrDefault(key);

    /// <summary>Goes by the content, since what <c>--json</c> prints may be kept under any name.</summary>
    /// <exception cref="InputFormatException">The content is not an answer.</exception>
    public static AnswerFile Read(TextInput input)
    {
        var answer = new AnswerFile();
        if (FirstByte(input) is (byte)'{' or (byte)'[' or (byte)'/')
        {
            new AnswerJson(input, answer).Read();
        }
        else
        {
            AnswerCsv.Read(input, answer);
        }

        return answer;
    }

    /// <summary>The field of this name, which is added if it is new.</summary>
    public AnswerField Open(TextInput input, string key) =>
        CollectionsMarshal.GetValueRefOrAddDefault(_fields, key, out _) ??= _fields.Count <= MostFields
            ? new(input)
            : throw input.Error($"the answer passes the limit of {MostFields} fields");

    /// <summary>Skips a byte-order mark and blanks.</summary>
    private static byte FirstByte(TextInput input)
    {
        while (true)
        {
            ReadOnlySpan<byte> text = input.PeekFurther(out bool isAll);
            ReadOnlySpan<byte> rest = text[(text.StartsWith(Signature.Utf8Mark) ? Signature.Utf8Mark.Length : 0)..].TrimStart(" \t\r\n"u8);
            input.Skip(text.Length - rest.Length);
            if (isAll || rest.Length >= Signature.Utf8Mark.Length)
            {
                return rest.IsEmpty ? throw input.Error("the file is empty") : rest[0];
            }
        }
    }
}
