using System.CommandLine;
using MarketDiscovery.Runs;

namespace MarketDiscovery.Cli;

internal sealed class PriceCommand : DecisionCommand<BestPrices>
{
    private readonly Option<string> ladder = Flags.Value<string>(
        "--ladder",
        "FILE",
        "A table with the columns product and price, and perhaps cost.",
        required: true
    );

    public PriceCommand(Terminal terminal)
        : base("price", "Prints the prices from a ladder with the highest expected margin, as JSON.", terminal)
    {
        Add(ladder);
    }

    protected override IEnumerable<string> WarningsOf(BestPrices decision) => decision.Warnings;

    protected override Func<MarketModel, BestPrices> Question(FitOptions reading, ParseResult parsed) =>
        Questions.Price(parsed.GetRequiredValue(ladder), reading);
}
