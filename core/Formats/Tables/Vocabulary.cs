using System.Text;
using System.Text.Unicode;
using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Formats.Tables;

/// <summary>Gives each distinct cell text a code. Texts that have the same canonical form share one.</summary>
internal sealed class Vocabulary
{
    public const int Missing = 0;

    private readonly SequenceTable<byte> texts = new();
    private readonly List<int> canonicalCodes = [];
    private readonly byte[] missingText;

    public Vocabulary(string? missingText)
    {
        this.missingText = Encoding.UTF8.GetBytes(missingText ?? "");
        Code([]);
    }

    public int Code(string text) => Code(Encoding.UTF8.GetBytes(text));

    public int Code(ReadOnlySpan<byte> text)
    {
        int number = texts.Number(text);
        return number < canonicalCodes.Count ? canonicalCodes[number] : Learn(text, number);
    }

    public string Text(int code) => Encoding.UTF8.GetString(texts[code]);

    /// <summary>Whether a text is what some tool writes where a value is missing or could not be worked out.</summary>
    public bool IsPlaceholder(int code) =>
        texts[code] is [] or [(byte)'#', .., (byte)'!' or (byte)'?'] or [(byte)'#', (byte)'N', (byte)'/', (byte)'A']
        || Ascii.EqualsIgnoreCase(texts[code], "nan"u8)
        || Ascii.EqualsIgnoreCase(texts[code], "nat"u8)
        || Ascii.EqualsIgnoreCase(texts[code], "null"u8)
        || Ascii.EqualsIgnoreCase(texts[code], "n/a"u8);

    public bool IsMissingText(ReadOnlySpan<byte> text) =>
        missingText.Length > 0 && text[Ascii.Trim(text)].SequenceEqual(missingText);

    private int Learn(ReadOnlySpan<byte> text, int number)
    {
        canonicalCodes.Add(number);
        if (text.Length > Limits.ValueBytes)
        {
            throw new CellException($"a value is longer than the limit of {Wording.Number(Limits.ValueBytes)} bytes");
        }

        if (texts.Count > Limits.DistinctValues || texts.TotalLength > Limits.DistinctValueBytes)
        {
            throw new CellException(
                $"the column passes the limit of {Wording.Number(Limits.DistinctValues)} distinct values or "
                    + $"{Limits.DistinctValueBytes >> 20} MB of them"
            );
        }

        if (!Utf8.IsValid(text))
        {
            throw new CellException("a value is not UTF-8 text");
        }

        ReadOnlySpan<byte> canonical =
            Ascii.IsValid(text) && !text.Contains((byte)0)
                ? text[Ascii.Trim(text)]
                : Encoding.UTF8.GetBytes(Names.Canonical(Encoding.UTF8.GetString(text)));
        if (canonical.SequenceEqual(missingText))
        {
            canonicalCodes[number] = Missing;
            return Missing;
        }

        int code = canonical.SequenceEqual(text) ? number : Code(canonical);
        canonicalCodes[number] = code;
        return code;
    }
}
