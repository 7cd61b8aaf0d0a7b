using MarketDiscovery.Documents;
using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Files;
using MarketDiscovery.Formats.Output;
using MarketDiscovery.Reading;

namespace MarketDiscovery.Runs;

/// <summary>Questions to a stored model that come as tables on a disk.</summary>
internal static class Questions
{
    /// <summary>The model in a result folder or a model.json, or that of one segment of a run by segments.</summary>
    public static MarketModel Load(string path, string? segment)
    {
        if (segment is null)
        {
            return MarketModel.Load(path);
        }

        ResultFolder.FinishInterruptedMove(path);
        string model = Path.Combine(path, SegmentSummary.Folder(segment), ResultFiles.Model);
        return File.Exists(model)
            ? MarketModel.Load(model)
            : throw new InputException(
                $"{path} has no model for the segment {Wording.Quote(segment)}. "
                    + $"{ResultFiles.Segments} lists the segments, and why any failed."
            );
    }

    /// <summary>
    /// The whole answer as CSV. It is made before any is printed, so that a bad row leaves no partial one behind.
    /// </summary>
    public static string Predict(
        MarketModel model,
        string offers,
        FitOptions reading,
        Predictor predictor,
        bool guardFormulas,
        ICollection<string> warnings
    )
    {
        IEnumerable<(string? Offer, PredictedChoice Choice)> rows =
            from offer in DecisionTables.Offers(Disk.Find(offers), reading, model.Products, model.PriceLevels).Index()
            let chances = model.PredictAt(offer.Item.Place, offer.Item.Products, predictor, warnings)
            from choice in PredictedChoice.All(model, offer.Index + 1, chances)
            select (offer.Item.Name, choice);
        using var text = new StringWriter();
        new OutputTable<(string? Offer, PredictedChoice Choice)>(rows)
            .Whole("row", row => row.Choice.Row)
            .Text("product", row => row.Choice.Product)
            .Number("probability", row => row.Choice.Probability)
            .Number("units", row => row.Choice.Units)
            .Text("offer", row => row.Offer)
            .WriteCsv(text, guardFormulas);
        return text.ToString();
    }

    public static BestOffer Assort(MarketModel model, string revenues, FitOptions reading, AssortmentRules rules) =>
        model.AssortAt(DecisionTables.Revenues(Disk.Find(revenues), reading), rules);

    public static BestPrices Price(MarketModel model, string ladder, FitOptions reading) =>
        model.PriceAt([.. DecisionTables.Ladder(Disk.Find(ladder), reading)]);
}
