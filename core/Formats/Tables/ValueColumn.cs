using MarketDiscovery.Domain;

namespace MarketDiscovery.Formats.Tables;

/// <summary>A column of flags or counts. Each distinct text is parsed once.</summary>
internal sealed class ValueColumn
{
    private readonly Column column;
    private readonly Func<string, (int Value, string? Fault)> parse;
    private int[] valuesPlusOne = new int[16];

    private ValueColumn(Column column, Func<string, (int Value, string? Fault)> parse)
    {
        this.column = column;
        this.parse = parse;
    }

    public string Name => column.Name;

    public bool IsMissing => column.Code == Vocabulary.Missing;

    public static ValueColumn Flags(Table table, int index) =>
        new(table.Select(index, table.NewVocabulary()), text => ParseFlag(text, table.Numbers));

    public static ValueColumn Counts(Table table, int index) =>
        new(table.Select(index, table.NewVocabulary()), text => ParseCount(text, table.Numbers));

    /// <summary>
    /// The current row's value. Where it has none, gives 0, and sets the fault unless the row has one already.
    /// </summary>
    public int Read(ref RowFault? fault)
    {
        int code = column.Code;
        return code < valuesPlusOne.Length && valuesPlusOne[code] > 0
            ? valuesPlusOne[code] - 1
            : Learn(code, ref fault);
    }

    private static (int Value, string? Fault) ParseFlag(string text, NumberStyle numbers) =>
        text.ToUpperInvariant() switch
        {
            "1" or "TRUE" or "T" or "YES" or "Y" => (1, null),
            "0" or "FALSE" or "F" or "NO" or "N" => (0, null),
            "" => (0, "the flag is missing. Write 1 or 0."),
            _ when numbers.Parse(text) is (0 or 1, null) and var (value, _) => ((int)value, null),
            _ => (0, $"{Wording.Quote(text)} is not a flag. Write 1 or 0, true or false, or yes or no."),
        };

    private static (int Value, string? Fault) ParseCount(string text, NumberStyle numbers) =>
        numbers.Parse(text) switch
        {
            _ when text.Length == 0 => (0, "the count is missing. Write 0 for none."),
            (_, { } fault) => (0, fault),
            (< 0, _) => (
                0,
                $"the count {Wording.Quote(text)} is negative. "
                    + "Leave out returns, or net them off so that no count is below 0."
            ),
            (> Limits.LargestCount, _) => (
                0,
                $"the count {Wording.Quote(text)} is above the limit of "
                    + $"{Wording.Number(Limits.LargestCount)}. Check the column, or split the row."
            ),
            var (value, _) when !double.IsInteger(value) => (
                0,
                $"the count {Wording.Quote(text)} is not a whole number. "
                    + "Round it, or count purchases instead of amounts."
            ),
            var (value, _) => ((int)value, null),
        };

    private int Learn(int code, ref RowFault? fault)
    {
        (int value, string? problem) = parse(column.Text);
        if (problem is not null)
        {
            fault ??= new RowFault($"a bad value in {Wording.Quote(Name)}", Name, problem);
            return 0;
        }

        if (code >= valuesPlusOne.Length)
        {
            Array.Resize(ref valuesPlusOne, 2 * code);
        }

        valuesPlusOne[code] = value + 1;
        return value;
    }
}
