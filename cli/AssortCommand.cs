using System.CommandLine;
using MarketDiscovery.Runs;

namespace MarketDiscovery.Cli;

internal sealed class AssortCommand : DecisionCommand<BestOffer>
{
    private readonly Option<string> revenues = Flags.Value<string>(
        "--revenues",
        "FILE",
        "A table with the columns product and revenue.",
        required: true
    );
    private readonly Option<int?> maxProducts = Flags.Value<int?>("--max-products", "K", "The most products to offer.");
    private readonly Option<string[]> include = Flags.Value<string[]>(
        "--include",
        "PRODUCT",
        "A product that must be offered. Repeatable."
    );
    private readonly Option<string[]> exclude = Flags.Value<string[]>(
        "--exclude",
        "PRODUCT",
        "A product that must not be offered. Repeatable."
    );

    public AssortCommand(Terminal terminal)
        : base("assort", "Prints the offer set with the highest expected revenue, as JSON.", terminal)
    {
        this.AddAll(revenues, maxProducts, include, exclude);
    }

    protected override IEnumerable<string> WarningsOf(BestOffer decision) => decision.Warnings;

    protected override Func<MarketModel, BestOffer> Question(FitOptions reading, ParseResult parsed)
    {
        var rules = new AssortmentRules
        {
            MaxProducts = parsed.GetValue(maxProducts),
            Include = parsed.GetValue(include) ?? [],
            Exclude = parsed.GetValue(exclude) ?? [],
        };
        return Questions.Assort(parsed.GetRequiredValue(revenues), reading, rules);
    }
}
