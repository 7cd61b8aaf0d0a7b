using System.CommandLine;
using MarketDiscovery.Data;
using MarketDiscovery.Data.Tables;
using MarketDiscovery.Results;

namespace MarketDiscovery.Cli;

internal sealed class PredictCommand : ModelCommand
{
    private readonly Option<string> offers = Flags.Value<string>("--offers", "FILE", "A table with an offered column.", required: true);
    private readonly Option<Predictor?> predictor = Flags.Choice<Predictor>("--model", "The model to predict with. Default: forecast.");
    private readonly Option<bool> raw = Flags.Switch("--raw", "Leaves names that a spreadsheet would run as a formula without a leading apostrophe.");
    private readonly Terminal terminal;

    public PredictCommand(Terminal terminal)
        : base("predict", "Prints the choice probabilities for offer sets, as CSV.")
    {
        this.terminal = terminal;
        this.AddAll(offers, predictor, raw);
    }

    protected override void Answer(MarketModel model, FitOptions reading, ParseResult parsed)
    {
        Predictor chosen = parsed.GetValue(predictor) ?? Predictor.Forecast;
        IEnumerable<(int Row, string? Product, double Probability)> rows = DecisionTables.Offers(Input.FromPath(parsed.GetRequiredValue(offers)), reading)
            .SelectMany((offer, index) => model.PredictAt(offer.Place, offer.Products, chosen).Select(choice => (index + 1, choice.Product, choice.Probability)));

        // The whole answer is made first, so that a bad row leaves no partial one behind.
        using var text = new StringWriter();
        new OutputTable<(int Row, string? Product, double Probability)>(rows)
            .Whole("row", row => row.Row)
            .Text("product", row => row.Product)
            .Number("probability", row => row.Probability)
            .WriteCsv(text, guardFormulas: !parsed.GetValue(raw));
        terminal.Output.Write(text.GetStringBuilder());
    }
}
