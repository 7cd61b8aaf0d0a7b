using System.CommandLine;
using System.Text.Json;
using MarketDiscovery.Documents;
using MarketDiscovery.Runs;

namespace MarketDiscovery.Cli;

internal sealed class PriceCommand : ModelCommand
{
    private readonly Option<string> ladder = Flags.Value<string>(
        "--ladder",
        "FILE",
        "A table with the columns product and price, and perhaps cost.",
        required: true
    );
    private readonly Terminal terminal;

    public PriceCommand(Terminal terminal)
        : base("price", "Prints the prices from a ladder with the highest expected margin, as JSON.")
    {
        this.terminal = terminal;
        Add(ladder);
    }

    protected override void Answer(MarketModel model, FitOptions reading, ParseResult parsed)
    {
        BestPrices best = Questions.Price(model, parsed.GetRequiredValue(ladder), reading);
        terminal.Warn(best.Warnings);
        terminal.Output.WriteLine(JsonSerializer.Serialize(best, StoredJson.Conventions()));
    }
}
