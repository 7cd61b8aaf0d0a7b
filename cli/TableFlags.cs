using System.CommandLine;
using MarketDiscovery.Options;

namespace MarketDiscovery.Cli;

/// <summary>The flags that say how to read a table, whichever command reads it.</summary>
internal sealed class TableFlags
{
    private readonly Option<string[]> columns = Flags.Value<string[]>("--column", "ROLE=NAME", "The name of the column that plays a role. Repeatable.");
    private readonly Option<string?> noPurchase = Flags.Value<string?>("--no-purchase", "NAME", "A product name that stands for \"no purchase\", such as 0.");
    private readonly Option<string?> encoding = Flags.Value<string?>("--encoding", "NAME", "The code page of a CSV file, such as windows-1252.");
    private readonly Option<string?> decimalMark = Flags.Value<string?>("--decimal-mark", ".|,", "The decimal mark of a CSV file whose numbers can be read either way.");
    private readonly Option<string?> missing = Flags.Value<string?>("--missing", "TEXT", "The text of a missing value in a CSV file. Default: NA.");

    public IEnumerable<Option> All => [columns, noPurchase, encoding, decimalMark, missing];

    public FitOptions Read(ParseResult parsed)
    {
        Dictionary<string, string> named = [];
        foreach (string pair in parsed.GetValue(columns) ?? [])
        {
            if (pair.Split('=', 2) is not [var role, { Length: > 0 } name] || !named.TryAdd(role.Trim().ToLowerInvariant(), name))
            {
                throw new InputException($"--column has {Wording.Quote(pair)}. Write ROLE=NAME, such as period=Booking_ID, once for each role.");
            }
        }

        return new FitOptions
        {
            Columns = named,
            NoPurchase = parsed.GetValue(noPurchase),
            Encoding = parsed.GetValue(encoding),
            DecimalMark = parsed.GetValue(decimalMark),
            Missing = parsed.GetValue(missing),
        }.Checked();
    }
}
